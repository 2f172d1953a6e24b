//! The one dialog that is open, and those that are only a sentence and some buttons.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use egui::{Frame, Id, Modal, ScrollArea, Ui};
use shaderkiln_base::{Diagnostic, paths};

use super::difference::Difference;
use super::doctor::Doctor;
use super::export::{self, Confirmation};
use super::palette::Palette;
use super::prompt::Prompt;
use crate::document::{RecoveredJournal, Snapshot};
use crate::ui::actions::{Action, Actions, CommandStates, ExportSettings, Purpose};
use crate::ui::widgets;

pub enum Dialog {
    Failure(String),
    /// With the action that would lose the work.
    Unsaved(Action),
    Recover(RecoveredJournal),
    Difference(Difference),
    Prompt(Prompt),
    Export(ExportSettings),
    Confirmation(Confirmation),
    PageWarnings(Vec<Diagnostic>),
    Palette(Palette),
    Doctor(Doctor),
    /// For a dropped image, with the title of each texture that could take it.
    WhichTexture(PathBuf, Vec<(String, Purpose)>),
}

pub struct DialogContext<'a> {
    pub document: &'a Snapshot,
    pub commands: &'a CommandStates,
    /// The longest side of a picture that this GPU can export.
    pub max_side: u32,
    pub actions: &'a mut Actions,
}

impl Dialog {
    /// Breaks when the dialog is done with.
    pub fn show(&mut self, ui: &Ui, cx: DialogContext<'_>) -> ControlFlow<()> {
        let frame = Frame::popup(ui.style()).inner_margin(16);
        let modal = Modal::new(Id::unique("dialog")).frame(frame).show(ui.ctx(), |ui| {
            ui.set_width(if matches!(self, Self::Difference(_) | Self::Doctor(_)) { 600.0 } else { 420.0 });
            match self {
                Self::Failure(error) => failure(ui, error),
                Self::Unsaved(next) => unsaved(ui, cx.document, next, cx.actions),
                Self::Recover(journal) => recover(ui, journal, cx.actions),
                Self::Difference(difference) => difference.show(ui, cx.document, cx.actions),
                Self::Prompt(prompt) => prompt.show(ui, cx.actions),
                Self::Export(settings) => {
                    export::show(ui, settings, cx.max_side, cx.document.shown.duration, cx.actions)
                }
                Self::Confirmation(confirmation) => confirmation.show(ui, cx.actions),
                Self::PageWarnings(warnings) => export::page_warnings(ui, warnings),
                Self::Doctor(doctor) => doctor.show(ui, cx.actions),
                Self::WhichTexture(path, choices) => which_texture(ui, path, choices, cx.actions),
                Self::Palette(palette) => palette.show(ui, cx.commands, cx.actions),
            }
        });

        if modal.inner || modal.should_close() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[derive(Clone, Copy)]
enum Answer {
    Keep,
    NotNow,
    Discard,
}

// Like the other dialogs, each of these returns whether it was answered.

fn failure(ui: &mut Ui, error: &str) -> bool {
    ui.heading("That did not work");
    ui.label(format!("{error}. Your work is still here."));
    widgets::buttons(ui, &[("OK", ())]).is_some()
}

fn unsaved(ui: &mut Ui, document: &Snapshot, next: &Action, actions: &mut Actions) -> bool {
    ui.heading("Save your changes?");
    ui.label(format!("{} has changes that are not saved.", paths::file_name(&document.path)));

    let answer = widgets::buttons(
        ui,
        &[("Save changes", Answer::Keep), ("Cancel", Answer::NotNow), ("Discard", Answer::Discard)],
    );
    match answer {
        Some(Answer::Keep) => actions.push(Action::SaveThen(Box::new(next.clone()))),
        Some(Answer::Discard) => actions.push(Action::Regardless(Box::new(next.clone()))),
        Some(Answer::NotNow) | None => {}
    }
    answer.is_some()
}

fn recover(ui: &mut Ui, journal: &RecoveredJournal, actions: &mut Actions) -> bool {
    let name = paths::file_name(&journal.entry.path);
    ui.heading("Unsaved work was found");
    ui.label(if journal.has_quit {
        format!("Shaderkiln was told to quit while {name} had unsaved changes, and kept them for you.")
    } else {
        format!("Shaderkiln did not close properly while you were working on {name}.")
    });

    let answer =
        widgets::buttons(ui, &[("Restore", Answer::Keep), ("Later", Answer::NotNow), ("Discard", Answer::Discard)]);
    match answer {
        Some(Answer::Keep) => actions.push(Action::Restore(Box::new(journal.clone()))),
        Some(Answer::Discard) => journal.discard(),
        Some(Answer::NotNow) | None => {}
    }
    answer.is_some()
}

fn which_texture(ui: &mut Ui, path: &Path, choices: &[(String, Purpose)], actions: &mut Actions) -> bool {
    ui.heading(format!("Which texture gets {}?", paths::file_name(path)));

    let list = ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
        let buttons =
            ui.vertical_centered_justified(|ui| choices.iter().filter(|(title, _)| ui.button(title).clicked()).last());
        buttons.inner
    });
    if let Some((_, purpose)) = list.inner {
        actions.push(Action::Picked(purpose.clone(), path.to_owned()));
    }
    widgets::buttons(ui, &[("Cancel", ())]).is_some() || list.inner.is_some()
}
