//! The list of errors and warnings under the text.

use egui::{Button, CursorIcon, Label, RichText, ScrollArea, Ui};
use shaderkiln_base::{Diagnostic, SourceLocation, paths};

use crate::ui::actions::{Actions, Command};
use crate::ui::widgets;

const LIST_HEIGHT: f32 = 170.0;

/// About the width of a letter in an excerpt.
const LETTER_WIDTH: f32 = 7.0;

/// An excerpt that is too long is scrolled until this many letters from the fault on are in sight.
const LETTERS_AFTER_FAULT: usize = 16;

/// Returns the place of the problem that was clicked.
pub fn show<'a>(ui: &mut Ui, problems: &'a [Diagnostic], actions: &mut Actions) -> Option<&'a SourceLocation> {
    let mut clicked = None;

    ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).show(ui, |ui| {
        for problem in problems {
            let color = if problem.is_error() { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };
            let text = match &problem.location {
                Some(at) => format!("{}:{}:{}  {}", paths::file_name(&at.path), at.line, at.column, problem.message),
                None => problem.message.clone(),
            };
            let response = ui.add(Button::new(RichText::new(text).color(color)).frame(false).wrap());

            if let Some(location) = &problem.location {
                excerpt(ui, location);
                if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                    clicked = Some(&**location);
                }
            }
            if let Some(help) = &problem.help {
                ui.add(Label::new(widgets::with_code(ui, help)).wrap());
            }

            let button = Button::new("Apply").shortcut_text(Command::ApplyCure.shortcut_text(ui.ctx())).selected(true);
            if problem.cure.is_some() && ui.add(button).accessible_name("Apply the cure").clicked() {
                actions.push(Command::ApplyCure);
            }
        }
    });
    clicked
}

fn excerpt(ui: &mut Ui, location: &SourceLocation) {
    let (line, carets) = location.excerpt();
    let room = (ui.available_width() / LETTER_WIDTH) as usize;
    let skipped = (carets.find('^').unwrap_or(0) + LETTERS_AFTER_FAULT).saturating_sub(room);

    let lines = [line, carets].map(|text| text.chars().skip(skipped).take(room).collect::<String>());
    ui.add(Label::new(RichText::new(lines.join("\n")).monospace()).extend());
}
