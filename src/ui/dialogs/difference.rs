//! The user's unsaved text against what the disk holds now.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Label, RichText, ScrollArea, Ui};
use shaderkiln_base::paths;

use crate::document::{Resolution, Snapshot};
use crate::ui::actions::{Action, Actions};
use crate::ui::widgets::{self, theme};

const MAX_LINES: usize = 2000;

pub struct Difference {
    pub path: PathBuf,
    pub ours: Arc<str>,
}

impl Difference {
    /// Returns whether it was answered, or the conflict has gone.
    pub fn show(&self, ui: &mut Ui, document: &Snapshot, actions: &mut Actions) -> bool {
        let Some(theirs) = document.buffers.get(&self.path).and_then(|buffer| buffer.conflict.as_ref()) else {
            return true;
        };
        ui.heading(format!("{}: yours (−) and the disk's (+)", paths::file_name(&self.path)));

        let difference = similar::TextDiff::from_lines(&*self.ours, &*theirs.text).unified_diff().to_string();
        ScrollArea::both().max_height(360.0).show(ui, |ui| {
            for line in difference.lines().take(MAX_LINES) {
                let color = match line.chars().next() {
                    Some('-') => ui.visuals().error_fg_color,
                    Some('+') => theme::pick(ui, [0x8fd18a, 0x1f7a2a]),
                    _ => ui.visuals().weak_text_color(),
                };
                ui.add(Label::new(RichText::new(line).monospace().color(color)).extend());
            }
        });

        let choices = [
            ("Keep my text", Some(Resolution::KeepMine)),
            ("Take the disk's", Some(Resolution::TakeDisk)),
            ("Close", None),
        ];
        let answer = widgets::buttons(ui, &choices);
        if let Some(Some(resolution)) = answer {
            actions.push(Action::ResolveConflict(self.path.clone(), resolution));
        }
        answer.is_some()
    }
}
