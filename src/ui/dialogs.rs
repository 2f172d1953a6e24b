//! The questions that stop the window until they are answered.

use std::path::PathBuf;

use egui::{Align, Key, Layout, Modal, RichText, Ui};

use super::actions::Action;
use super::picker::Purpose;
use super::{Cx, code, exporting, palette};
use crate::base::paths;
use crate::live::journal::RecoveredJournal;

pub enum Dialog {
    Failure(String),
    Unsaved(Action),
    Recover(RecoveredJournal),
    /// Our text against the disk's.
    Difference(PathBuf),
    Ask(Question, String),
    Export(exporting::Form),
    /// The query, and the chosen row.
    Palette(String, usize),
}

pub enum Question {
    Path(Purpose),
    VariantName,
    UniformName,
}

/// Returns the one that was clicked. The first is the main one.
pub fn buttons<'a>(ui: &mut Ui, labels: &[&'a str]) -> Option<&'a str> {
    ui.add_space(8.0);
    let row = ui.allocate_ui_with_layout(
        egui::vec2(ui.available_width(), 26.0),
        Layout::right_to_left(Align::Center),
        |ui| {
            let mut add = |(index, label): (usize, &&'a str)| {
                ui.add(egui::Button::new(*label).selected(index == 0).min_size(egui::vec2(0.0, 26.0)))
                    .clicked()
                    .then_some(*label)
            };
            labels.iter().enumerate().fold(None, |clicked, each| add(each).or(clicked))
        },
    );
    row.inner
}

pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>) {
    let Some(mut dialog) = cx.state.dialog.take() else { return };
    let frame = egui::Frame::popup(ui.style()).inner_margin(16);
    let modal = Modal::new(egui::Id::unique("dialog")).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(if matches!(dialog, Dialog::Difference(_)) { 600.0 } else { 420.0 });
        content(ui, cx, &mut dialog)
    });
    if modal.inner || modal.should_close() {
        ui.ctx().request_repaint();
    } else {
        cx.state.dialog = Some(dialog);
    }
}

/// Returns whether it is done with.
fn content(ui: &mut Ui, cx: &mut Cx<'_>, dialog: &mut Dialog) -> bool {
    let name = paths::file_name(&cx.document.path);
    let answer = match dialog {
        Dialog::Palette(query, chosen) => return palette::show(ui, cx, query, chosen),
        Dialog::Export(form) => return exporting::form(ui, cx, form),
        Dialog::Ask(question, text) => return ask(ui, cx, question, text),
        Dialog::Failure(error) => {
            ui.heading("That did not work");
            ui.label(format!("{error}. Your work is still here."));
            buttons(ui, &["OK"])
        }
        Dialog::Unsaved(_) => {
            ui.heading("Save your changes?");
            ui.label(format!("{name} has changes that are not saved."));
            buttons(ui, &["Save changes", "Cancel", "Discard"])
        }
        Dialog::Recover(journal) => {
            ui.heading("Unsaved work was found");
            ui.label(format!(
                "Shaderkiln did not close properly while you were working on {}.",
                paths::file_name(&journal.entry.path)
            ));
            buttons(ui, &["Restore", "Later", "Discard"])
        }
        Dialog::Difference(path) => {
            let ours = cx.document.text(path).unwrap_or_default();
            let Some(theirs) = cx.document.buffers.get(path).and_then(|buffer| buffer.conflict.clone()) else {
                return true;
            };
            ui.heading(format!("{}: yours (−) and the disk's (+)", paths::file_name(path)));
            let difference = similar::TextDiff::from_lines(&*ours, &*theirs.text).unified_diff().to_string();
            egui::ScrollArea::both().max_height(360.0).show(ui, |ui| {
                for line in difference.lines().take(2000) {
                    let colors =
                        [("-", ui.visuals().error_fg_color), ("+", super::theme::pick(ui, [0x8fd18a, 0x1f7a2a]))];
                    let color = colors
                        .iter()
                        .find(|(sign, _)| line.starts_with(sign))
                        .map_or(ui.visuals().weak_text_color(), |found| found.1);
                    ui.add(egui::Label::new(RichText::new(line).monospace().color(color)).extend());
                }
            });
            buttons(ui, &["Keep my text", "Take the disk's", "Close"])
        }
    };
    match (&*dialog, answer) {
        (Dialog::Unsaved(next), Some("Save changes")) => cx.act(Action::SaveThen(Box::new(next.clone()))),
        (Dialog::Unsaved(next), Some("Discard")) => cx.act(Action::Regardless(Box::new(next.clone()))),
        (Dialog::Recover(journal), Some("Restore")) => cx.act(Action::Restore(Box::new(journal.clone()))),
        (Dialog::Recover(journal), Some("Discard")) => journal.discard(),
        (Dialog::Difference(path), Some(choice)) if choice != "Close" => {
            cx.document.settle(path, choice == "Keep my text")
        }
        _ => {}
    }
    answer.is_some()
}

fn ask(ui: &mut Ui, cx: &mut Cx<'_>, question: &Question, text: &mut String) -> bool {
    let title = match question {
        Question::Path(purpose) => purpose.title(),
        Question::VariantName => "Name the variant",
        Question::UniformName => "Name the slider",
    };
    ui.heading(title);
    let mut field = egui::TextEdit::singleline(text).desired_width(f32::INFINITY).show(ui);
    let response = egui::Response::clone(&field.response).accessible_name("Answer");
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter)) && response.lost_focus();
    if ui.memory(|memory| memory.focused().is_none()) && !is_entered {
        response.request_focus();
        let all =
            egui::text::CCursorRange::two(egui::text::CCursor::new(0), egui::text::CCursor::new(text.chars().count()));
        field.state.cursor.set_char_range(Some(all));
        field.state.store(ui.ctx(), response.id);
    }
    let answer = text.trim();
    let replaces =
        matches!(question, Question::Path(purpose) if purpose.writes() && std::path::Path::new(answer).exists());
    let accept = if replaces { "Replace the file" } else { "OK" };
    let clicked = buttons(ui, &[accept, "Cancel"]).or((is_entered && !replaces).then_some(accept));
    if clicked == Some(accept) && !answer.is_empty() {
        match question {
            Question::Path(purpose) => cx.act(Action::Picked(purpose.clone(), answer.into())),
            Question::VariantName => cx.document.store_variant(answer),
            Question::UniformName => cx.state.dialog = code::make_uniform(cx, answer).err().map(Dialog::Failure),
        }
    }
    clicked.is_some()
}
