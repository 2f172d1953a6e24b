//! Find and replace. Case matters, as it does in WGSL.

use std::ops::Range;

use egui::{Key, TextEdit, Ui};

use super::buffer::{Direction, TextBuffer};
use crate::ui::widgets::{icon_button, icons};

#[derive(Default)]
pub struct Find {
    query: String,
    replacement: String,
    wants_focus: bool,
}

impl Find {
    /// Without a query it keeps the last one.
    pub fn open(&mut self, query: Option<String>) {
        if let Some(query) = query {
            self.query = query;
        }
        self.wants_focus = true;
    }

    pub fn matches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        // An empty query would match everywhere.
        let searched = if self.query.is_empty() { None } else { Some(text.match_indices(&self.query)) };
        searched.into_iter().flatten().map(|(at, found)| at..at + found.len())
    }

    /// Returns whether it was closed.
    pub fn show(&mut self, ui: &mut Ui, buffer: &mut TextBuffer) -> bool {
        let field_width = (ui.available_width() - 150.0).max(60.0);

        let close_button = ui.horizontal(|ui| {
            self.find_row(ui, buffer, field_width);
            icon_button(ui, icons::CLOSE, "Close find")
        });
        ui.horizontal(|ui| self.replace_row(ui, buffer, field_width));

        close_button.inner.clicked() || ui.input(|input| input.key_pressed(Key::Escape))
    }

    fn find_row(&mut self, ui: &mut Ui, buffer: &mut TextBuffer, field_width: f32) {
        let field = TextEdit::singleline(&mut self.query).hint_text("Find").desired_width(field_width);
        let field = ui.add(field).accessible_name("Find");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if self.wants_focus || is_entered {
            self.wants_focus = false;
            field.request_focus();
        }

        ui.weak(self.matches(&buffer.text).count().to_string());
        let previous = icon_button(ui, icons::UP, "Previous match");
        let next = icon_button(ui, icons::DOWN, "Next match");

        let selection = buffer.selection();
        if previous.clicked() || (is_entered && ui.input(|input| input.modifiers.shift)) {
            self.select_match(buffer, selection.start, Direction::Backward);
        } else if field.changed() {
            // The match that is selected may still fit the longer query.
            self.select_match(buffer, selection.start, Direction::Forward);
        } else if next.clicked() || is_entered {
            self.select_match(buffer, selection.end, Direction::Forward);
        }
    }

    fn replace_row(&mut self, ui: &mut Ui, buffer: &mut TextBuffer, field_width: f32) {
        let field = TextEdit::singleline(&mut self.replacement).hint_text("Replace with").desired_width(field_width);
        ui.add(field).accessible_name("Replace with");

        if ui.button("Replace").clicked() && !self.query.is_empty() {
            if buffer.text[buffer.selection()] == self.query {
                buffer.replace(buffer.selection(), &self.replacement);
            }
            self.select_match(buffer, buffer.cursor, Direction::Forward);
        }
        if ui.button("All").accessible_name("Replace all").clicked() && !self.query.is_empty() {
            buffer.follow(buffer.text.replace(&self.query, &self.replacement).into());
        }
    }

    /// The search wraps around at either end.
    fn select_match(&self, buffer: &mut TextBuffer, from: usize, direction: Direction) {
        let all: Vec<Range<usize>> = self.matches(&buffer.text).collect();
        let (before, after) = all.split_at(all.partition_point(|found| found.start < from));

        let found = match direction {
            Direction::Forward => after.first().or(before.first()),
            Direction::Backward => before.last().or(after.last()),
        };
        if let Some(found) = found {
            buffer.select(found.clone());
        }
    }
}
