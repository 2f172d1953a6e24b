//! The menu bar, and the banner under it.

use std::path::{Path, PathBuf};

use egui::{Button, Frame, Margin, MenuBar, Panel, RichText, Ui};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{embedded, paths};
use shaderkiln_export::code::Language;

use super::gallery;
use crate::document::{Resolution, Snapshot};
use crate::ui::actions::{Action, Actions, Command, CommandStates, MENU_GROUPS};
use crate::ui::widgets::theme;

pub fn show(ui: &mut Ui, document: &Snapshot, commands: &CommandStates, recent: &[PathBuf], actions: &mut Actions) {
    let mut group_items = |ui: &mut Ui, group: &[Command]| {
        for &command in group {
            item(ui, command, commands, actions);
            if command == Command::Open {
                ui.menu_button("Open recent", |ui| gallery::recent_files(ui, recent, actions));
            } else if command == Command::ExportPage && !document.is_empty() {
                ui.menu_button("Copy as", |ui| languages(ui, actions));
            }
        }
    };

    let wants_save = MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for groups in MENU_GROUPS.chunk_by(|a, b| a.0 == b.0) {
            ui.menu_button(groups[0].0, |ui| {
                for (index, (_, group)) in groups.iter().enumerate() {
                    if index > 0 {
                        ui.separator();
                    }
                    group_items(ui, group);
                }
            });
        }
        !document.is_empty() && document_title(ui, document)
    });

    if wants_save.inner {
        actions.push(Command::Save);
    }
}

fn item(ui: &mut Ui, command: Command, commands: &CommandStates, actions: &mut Actions) {
    let button =
        Button::new(command.label()).shortcut_text(command.shortcut_text(ui.ctx())).selected(commands.is_on(command));
    if ui.add_enabled(commands.is_available(command), button).accessible_name(command.label()).clicked() {
        actions.push(command);
    }
}

/// SPIR-V is not text, so it cannot go on the clipboard.
fn languages(ui: &mut Ui, actions: &mut Actions) {
    for &language in Language::ALL.iter().filter(|&&language| language != Language::Spirv) {
        if ui.button(language.word()).clicked() {
            actions.push(Action::CopyAs(language));
        }
    }
}

/// Returns whether its button for saving was clicked.
fn document_title(ui: &mut Ui, document: &Snapshot) -> bool {
    let is_built_in = embedded::contains(&document.path);
    ui.separator();
    ui.label(RichText::new(document.shown.title(&document.path)).strong());

    if document.has_unsaved_work() {
        ui.label(RichText::new("• Unsaved").color(theme::ACCENT));
        return ui.button(if is_built_in { "Save a copy…" } else { "Save now" }).clicked();
    }
    if is_built_in {
        ui.weak("built in");
    }
    false
}

/// A strip under the menu bar.
pub fn banner(ui: &mut Ui, name: impl std::hash::Hash + std::fmt::Debug, add: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(theme::pick(ui, [0x453818, 0xfbeec4])).inner_margin(Margin::symmetric(10, 5));
    Panel::top(ui.scope_id().with(name)).frame(frame).show(ui, |ui| ui.horizontal_wrapped(add));
}

pub fn conflict_banner(ui: &mut Ui, path: &Path, actions: &mut Actions) {
    banner(ui, "conflict", |ui| {
        ui.label(format!("{} changed on disk, and you have unsaved edits to it.", paths::file_name(path)));
        for (label, resolution) in [("Keep mine", Resolution::KeepMine), ("Reload", Resolution::TakeDisk)] {
            if ui.button(label).clicked() {
                actions.push(Action::ResolveConflict(path.to_owned(), resolution));
            }
        }
        if ui.button("Compare them").clicked() {
            actions.push(Action::ShowDifference(path.to_owned()));
        }
    });
}
