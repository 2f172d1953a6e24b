//! A tab for each of the user's files, and a menu for those of the library.

use std::path::{Path, PathBuf};

use egui::containers::menu::MenuButton;
use egui::{Button, RichText, Ui};
use shaderkiln_base::{Diagnostic, paths};

use crate::document::Snapshot;

/// Returns the tab that was clicked.
pub fn show(ui: &mut Ui, document: &Snapshot, showing: Option<&Path>, problems: &[Diagnostic]) -> Option<PathBuf> {
    let mut clicked = None;
    let mut tab = |ui: &mut Ui, path: &Path| {
        let name = paths::file_name(path);
        let is_showing = showing == Some(path);
        let has_error = problems.iter().any(|problem| {
            problem.is_error() && problem.location.as_ref().is_some_and(|location| location.path == path)
        });

        let mut text = RichText::new(if document.is_unsaved(path) { format!("{name} •") } else { name.clone() });
        if has_error && !is_showing {
            text = text.color(ui.visuals().error_fg_color);
        }

        let response = ui.selectable_label(is_showing, text).accessible_name(format!("Tab {name}"));
        if response.on_hover_text(path.display().to_string()).clicked() {
            clicked = Some(path.to_owned());
        }
    };

    let (library, own): (Vec<&Path>, Vec<&Path>) =
        document.tabs.iter().map(PathBuf::as_path).partition(|path| Snapshot::is_read_only(path));

    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for path in own.iter().chain(library.iter().filter(|&&path| showing == Some(path))) {
            tab(ui, path);
        }

        if !library.is_empty() {
            let button = Button::new(RichText::new("Library").weak()).frame_when_inactive(false);
            MenuButton::from_button(button).ui(ui, |ui| library.iter().for_each(|path| tab(ui, path)));
        }
    });
    clicked
}
