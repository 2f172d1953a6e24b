//! Find and replace. Case matters, as it does in WGSL.

use std::ops::Range;

use egui::{Key, TextEdit, Ui};

use super::TextBuffer;
use crate::ui::widgets::{self, icon_button};

#[derive(Default)]
pub struct Find {
    pub query: String,
    replacement: String,
    pub has_had_focus: bool,
}

impl Find {
    pub fn matches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        text.match_indices(&self.query).take_while(|_| !self.query.is_empty()).map(|(at, found)| at..at + found.len())
    }

    fn go(&self, buffer: &mut TextBuffer, from: usize, forwards: bool) {
        let all: Vec<Range<usize>> = self.matches(&buffer.text).collect();
        let next =
            all.partition_point(|found| found.start < from) + if forwards { 0 } else { all.len().saturating_sub(1) };
        if !all.is_empty() {
            buffer.select(all[next % all.len()].clone());
        }
    }

    /// Returns whether it was closed.
    pub fn show(&mut self, ui: &mut Ui, buffer: &mut TextBuffer) -> bool {
        let (width, mut is_done) =
            ((ui.available_width() - 150.0).max(60.0), ui.input(|input| input.key_pressed(Key::Escape)));
        ui.horizontal(|ui| {
            let field = ui
                .add(TextEdit::singleline(&mut self.query).hint_text("Find").desired_width(width))
                .accessible_name("Find");
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if !std::mem::replace(&mut self.has_had_focus, true) || is_entered {
                field.request_focus();
            }
            ui.weak(self.matches(&buffer.text).count().to_string());
            let (back, on, selection) = (
                icon_button(ui, widgets::UP, "Previous match").clicked(),
                icon_button(ui, widgets::DOWN, "Next match").clicked(),
                buffer.selection(),
            );
            let back = back || (is_entered && ui.input(|input| input.modifiers.shift));
            if back || on || is_entered || field.changed() {
                self.go(buffer, if back || field.changed() { selection.start } else { selection.end }, !back);
            }
            is_done |= icon_button(ui, widgets::CLOSE, "Close find").clicked();
        });
        ui.horizontal(|ui| {
            ui.add(TextEdit::singleline(&mut self.replacement).hint_text("Replace with").desired_width(width))
                .accessible_name("Replace with");
            if ui.button("Replace").clicked() && !self.query.is_empty() {
                if buffer.text[buffer.selection()] == self.query {
                    buffer.replace(buffer.selection(), &self.replacement);
                }
                self.go(buffer, buffer.cursor, true);
            }
            if ui.button("All").accessible_name("Replace all").clicked() && !self.query.is_empty() {
                buffer.follow(buffer.text.replace(&self.query, &self.replacement).into());
            }
        });
        is_done
    }
}
