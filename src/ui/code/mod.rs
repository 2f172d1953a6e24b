//! The code pane: tabs, the text, and the list of problems.

mod buffer;
mod complete;
mod find;
pub(super) mod highlight;
mod keys;
mod paint;
mod tools;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use buffer::TextBuffer;
use egui::{RichText, Ui};
pub(super) use tools::{make_uniform, perform, undo, write_defaults};

use super::Cx;
use crate::base::{Diagnostic, paths};
use crate::live::Document;

#[derive(Default)]
pub struct Pane {
    chosen: Option<PathBuf>,
    pub buffers: HashMap<PathBuf, TextBuffer>,
    pub has_focus: bool,
    wants_focus: bool,
    /// Whether the viewport shows the value under the cursor.
    pub follows_cursor: bool,
    find: Option<find::Find>,
    completion: Option<complete::Popup>,
    scrub: Option<tools::Scrub>,
}

impl Pane {
    /// At first, the shader that bears the document's name.
    pub fn path(&self, document: &Document) -> Option<PathBuf> {
        let namesake = document
            .tabs
            .iter()
            .find(|tab| tab.file_stem() == document.path.file_stem() && !document.is_preset_file(tab));
        let first = namesake
            .or(document.shown.passes.first().map(|pass| &pass.shader))
            .filter(|path| document.buffers.contains_key(*path));
        let fallback =
            if document.preset_error.is_some() { Some(&document.path) } else { first.or(document.tabs.first()) };
        self.chosen.as_ref().filter(|path| document.tabs.contains(path)).or(fallback).cloned()
    }

    /// The file's sheet, brought up to date with the document.
    fn buffer(&mut self, document: &mut Document, path: &Path) -> Option<&mut TextBuffer> {
        let (text, buffer) = (document.text(path)?, self.buffers.entry(path.to_owned()).or_default());
        buffer.follow(text);
        Some(buffer)
    }

    fn go_to(&mut self, document: &mut Document, path: &Path, offset: impl FnOnce(&TextBuffer) -> usize) {
        if let Some(buffer) = self.buffer(document, path) {
            buffer.move_to(offset(buffer), false);
            (self.chosen, self.wants_focus) = (Some(path.to_owned()), true);
        }
    }
}

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let frame = egui::Frame::new().inner_margin(egui::Margin::symmetric(8, 5));
    egui::Panel::top("tabs").frame(frame).show(ui, |ui| tabs(ui, cx));
    if !cx.problems.is_empty() {
        egui::Panel::bottom("problems").frame(frame).show(ui, |ui| {
            egui::ScrollArea::vertical()
                .max_height(170.0)
                .min_scrolled_height(170.0)
                .show(ui, |ui| cx.problems.iter().for_each(|found| problem(ui, cx, found)));
        });
    }
    let Some(path) = cx.state.code.path(cx.document) else { return };
    let Some(mut buffer) = cx.state.code.buffer(cx.document, &path).map(std::mem::take) else { return };
    let before = buffer.text.clone();
    if let Some(find) = &mut cx.state.code.find {
        let is_done = egui::Panel::top("find").frame(frame).show(ui, |ui| find.show(ui, &mut buffer)).inner;
        cx.state.code.wants_focus |= cx.state.code.find.take_if(|_| is_done).is_some();
    }

    paint::show(ui, cx, &path, &mut buffer);
    if !std::sync::Arc::ptr_eq(&before, &buffer.text) {
        if Document::is_read_only(&path) {
            cx.say("The kiln library is read-only. Copy what you want to change into your own file.");
        }
        cx.state.code.chosen = Some(path.clone());
        cx.document.set_text(&path, buffer.text.clone(), cx.gesture);
    }
    tools::watch_cursor(cx, &path, &buffer);
    cx.state.code.buffers.insert(path, buffer);
}

fn tabs(ui: &mut Ui, cx: &mut Cx<'_>) {
    let chosen = cx.state.code.path(cx.document);
    let (library, own): (Vec<PathBuf>, Vec<PathBuf>) =
        cx.document.tabs.iter().cloned().partition(|path| Document::is_read_only(path));
    let mut tab = |ui: &mut Ui, path: &PathBuf| {
        let has_error = cx
            .problems
            .iter()
            .any(|found| found.is_error() && found.location.as_ref().is_some_and(|location| location.path == *path));
        let text = RichText::new(paths::file_name(path) + if cx.document.is_unsaved(path) { " •" } else { "" });
        let text =
            if has_error && chosen.as_ref() != Some(path) { text.color(ui.visuals().error_fg_color) } else { text };
        if ui
            .selectable_label(chosen.as_ref() == Some(path), text)
            .accessible_name(format!("Tab {}", paths::file_name(path)))
            .on_hover_text(path.display().to_string())
            .clicked()
        {
            cx.state.code.chosen = Some(path.clone());
        }
    };
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        own.iter().chain(library.iter().filter(|&path| chosen.as_ref() == Some(path))).for_each(|path| tab(ui, path));
        if !library.is_empty() {
            let button = egui::Button::new(RichText::new("Library").weak()).frame_when_inactive(false);
            egui::containers::menu::MenuButton::from_button(button)
                .ui(ui, |ui| library.iter().for_each(|path| tab(ui, path)));
        }
    });
}

fn problem(ui: &mut Ui, cx: &mut Cx<'_>, found: &Diagnostic) {
    let color = if found.is_error() { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };
    let location = found.location.as_ref().map_or(String::new(), |location| {
        format!("{}:{}:{}  ", paths::file_name(&location.path), location.line, location.column)
    });
    let response = ui.add(egui::Button::new(RichText::new(location + &found.message).color(color)).frame(false).wrap());
    if let Some(location) = &found.location {
        let (line, carets) = location.excerpt();
        let skip = (carets.find('^').unwrap_or(0) + 16).saturating_sub((ui.available_width() / 7.0) as usize);
        let lines = [line, carets]
            .map(|text| text.chars().skip(skip).take((ui.available_width() / 7.0) as usize).collect::<String>());
        ui.add(egui::Label::new(RichText::new(lines.join("\n")).monospace()).extend());
        if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
            cx.state
                .code
                .go_to(cx.document, &location.path, |buffer| buffer.offset(location.line - 1, location.column - 1));
        }
    }
    found.help.iter().for_each(|help| super::widgets::note(ui, help, false));
}
