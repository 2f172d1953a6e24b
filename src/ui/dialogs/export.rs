//! The form for exporting a picture or a video, the questions before a file is written, and the warnings after it.

use std::path::PathBuf;

use egui::{ScrollArea, Ui};
use shaderkiln_base::diagnostic::printable;
use shaderkiln_base::{Diagnostic, paths};

use crate::live::Export;
use crate::ui::actions::{Action, Actions, ExportKind, ExportSettings, Purpose};
use crate::ui::widgets;

/// Returns whether it was answered.
pub fn show(
    ui: &mut Ui,
    settings: &mut ExportSettings,
    max_side: u32,
    duration: Option<f64>,
    actions: &mut Actions,
) -> bool {
    ui.heading("Export a picture or video");
    widgets::choice(ui, "Kind", &mut settings.kind);
    widgets::whole(ui, "Width", &mut settings.size[0], 1..=max_side);
    widgets::whole(ui, "Height", &mut settings.size[1], 1..=max_side);
    if !settings.kind.is_still() {
        if let Some(seconds) = duration {
            widgets::toggle(ui, &format!("One loop, {seconds} s"), &mut settings.is_one_loop);
        }
        if duration.is_none() || !settings.is_one_loop {
            widgets::whole(ui, "Frames", &mut settings.frames, 1..=1_000_000);
        }
        widgets::whole(ui, "Frames a second", &mut settings.fps, 1..=240);
    }

    let has_alpha = settings.kind != ExportKind::Mp4;
    settings.is_transparent &= has_alpha;
    ui.add_enabled_ui(has_alpha, |ui| widgets::toggle(ui, "Transparent", &mut settings.is_transparent));

    let is_accepted = widgets::buttons(ui, &[("Export…", true), ("Cancel", false)]);
    if is_accepted == Some(true) {
        actions.push(Action::Pick(Purpose::Export(settings.clone())));
    }
    is_accepted.is_some()
}

/// Returns whether it was answered.
pub fn page_warnings(ui: &mut Ui, warnings: &[Diagnostic]) -> bool {
    ui.heading("The page is written, with warnings");
    ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
        for Diagnostic { location, message, .. } in warnings {
            let place = location.as_ref().map(|at| format!("{}:{}: ", paths::file_name(&at.path), at.line));
            widgets::warning(ui, format!("{}{message}.", place.unwrap_or_default()));
        }
    });
    widgets::buttons(ui, &[("OK", ())]).is_some()
}

/// A question about some files, which takes a click to answer.
pub struct Confirmation {
    heading: &'static str,
    explanation: &'static str,
    files: Vec<String>,
    yes: &'static str,
    if_yes: Action,
}

impl Confirmation {
    pub fn replacing(files: &[PathBuf], if_yes: Action) -> Self {
        // A sequence may replace thousands.
        const MAX_NAMED: usize = 10;
        let mut names: Vec<String> = files.iter().take(MAX_NAMED).map(|path| path.display().to_string()).collect();
        if files.len() > MAX_NAMED {
            names.push(format!("and {} more", files.len() - MAX_NAMED));
        }

        let is_one = files.len() == 1;
        Self {
            heading: if is_one { "Replace this file?" } else { "Replace these files?" },
            explanation: if is_one { "It exists already." } else { "They exist already." },
            files: names,
            yes: "Replace",
            if_yes,
        }
    }

    /// Asks about the files that `export` counts as agreed.
    pub fn outside_files(export: Export) -> Self {
        Self {
            heading: "Take along files from elsewhere?",
            explanation: "These lie outside the preset's folder. Whoever gets the result can get what they hold.",
            files: export.agreed.iter().map(ToString::to_string).collect(),
            yes: "Take them along",
            if_yes: Action::Export(Box::new(export)),
        }
    }

    /// Returns whether it was answered.
    pub fn show(&self, ui: &mut Ui, actions: &mut Actions) -> bool {
        ui.heading(self.heading);
        ui.label(self.explanation);
        ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
            for file in &self.files {
                ui.monospace(printable(file));
            }
        });

        let is_accepted = widgets::buttons(ui, &[(self.yes, true), ("Cancel", false)]);
        if is_accepted == Some(true) {
            actions.push(self.if_yes.clone());
        }
        is_accepted.is_some()
    }
}
