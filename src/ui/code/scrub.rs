//! Changing a number in the text by dragging it, or with the arrow keys.

use std::ops::Range;

use egui::{Id, Key, KeyboardShortcut, Modifiers, Rect, Sense, Shape, Stroke, Ui};
use shaderkiln_ide::refactor;

use super::buffer::TextBuffer;
use super::page::Page;
use crate::ui::widgets::theme;

/// A key press is worth this many points of a drag.
const POINTS_IN_A_PRESS: f64 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Fineness {
    Usual,
    /// One more digit.
    Fine,
}

impl Fineness {
    pub fn of(modifiers: Modifiers) -> Self {
        if modifiers.shift { Self::Fine } else { Self::Usual }
    }
}

/// A literal in the text.
pub struct Number {
    bytes: Range<usize>,
    value: f64,
    suffix: String,
}

#[derive(Default)]
pub struct Scrubber {
    drag: Option<Drag>,
}

struct Drag {
    /// Its place is that in the text as it is now, and its value that at the start.
    number: Number,
    start_x: f32,
    /// Until the pointer moves, the literal stays as it was written.
    has_moved: bool,
}

impl Number {
    fn at(buffer: &TextBuffer, offset: usize) -> Option<Self> {
        let (bytes, value) = refactor::float_literal_at(&buffer.text, offset)?;
        Some(Self { suffix: buffer.text[bytes.clone()].matches(['f', 'h']).collect(), bytes, value })
    }

    fn rect(&self, ui: &Ui, page: &Page, buffer: &TextBuffer) -> Rect {
        page.span(ui, buffer, self.bytes.clone())
    }

    /// Writes the value that lies so many points of a drag away.
    fn write(&mut self, buffer: &mut TextBuffer, points: f64, fineness: Fineness) {
        let power = step_power(self.value) - i32::from(fineness == Fineness::Fine);
        let value = self.value + points * 10_f64.powi(power);
        let digits = format!("{value:.*}", (-power).max(1) as usize);

        // Two minus signs in a row would be a decrement.
        let gap = if digits.starts_with('-') && buffer.text[..self.bytes.start].ends_with('-') { " " } else { "" };
        let text = format!("{gap}{digits}{}", self.suffix);

        if buffer.text[self.bytes.clone()] != text {
            buffer.replace(self.bytes.clone(), &text);
            buffer.should_scroll = false;
            self.bytes.end = self.bytes.start + text.len();
        }
    }
}

/// `offset` is the nearest to the pointer, which may be far beyond the end of the line.
pub fn number_under_pointer(ui: &Ui, page: &Page, buffer: &TextBuffer, offset: usize) -> Option<Number> {
    Number::at(buffer, offset).filter(|number| ui.rect_contains_pointer(number.rect(ui, page, buffer).expand(1.0)))
}

/// Moves the number at the cursor, if there is one, by so many key presses.
pub fn nudge(buffer: &mut TextBuffer, presses: f64, fineness: Fineness) {
    if let Some(mut number) = Number::at(buffer, buffer.cursor) {
        number.write(buffer, presses * POINTS_IN_A_PRESS, fineness);
    }
}

impl Scrubber {
    /// Returns whether the pointer is scrubbing, or could.
    pub fn update(&mut self, ui: &Ui, page: &Page, buffer: &mut TextBuffer, hovered: Option<Number>) -> bool {
        let (pointer, modifiers) = ui.input(|input| (input.pointer.clone(), input.modifiers));
        let x = pointer.latest_pos().map_or(0.0, |at| at.x);
        if let Some(number) = &hovered
            && !pointer.any_down()
        {
            show_hint(ui, number.rect(ui, page, buffer));
        }

        // Many Linux desktops take Alt-drag to move the window, and none takes Ctrl-drag.
        let can_start = hovered.is_some() && (modifiers.command || modifiers.alt);
        if let Some(number) = hovered
            && can_start
            && pointer.primary_pressed()
        {
            self.drag = Some(Drag { number, start_x: x, has_moved: false });
        }

        match &mut self.drag {
            Some(drag) if pointer.primary_down() && buffer.text.get(drag.number.bytes.clone()).is_some() => {
                drag.has_moved |= x != drag.start_x;
                if drag.has_moved {
                    let points = f64::from((x - drag.start_x).round());
                    drag.number.write(buffer, points, Fineness::of(modifiers));
                }
                true
            }
            _ => self.drag.take().is_some() || can_start,
        }
    }
}

/// Dots under the number, and a tooltip that says how.
fn show_hint(ui: &Ui, rect: Rect) {
    let ends = [rect.left_bottom(), rect.right_bottom()];
    ui.painter().extend(Shape::dashed_line(&ends, Stroke::new(1.5, theme::ACCENT), 2.0, 2.0));

    let up = ui.ctx().format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, Key::ArrowUp));
    let modifier = if ui.ctx().os().is_mac() { "Cmd" } else { "Ctrl" };
    let how = format!("{modifier}-drag to change it, or press {up} and Down. Shift is finer.");
    ui.interact(rect, Id::unique("number under the pointer"), Sense::hover()).on_hover_text(how);
}

/// A step is a hundredth of the number's order of magnitude. Zero and numbers from 0.1 up to 1 move as 1 does.
fn step_power(value: f64) -> i32 {
    let magnitude = value.abs().log10().floor().clamp(-9.0, 9.0) as i32;
    if value == 0.0 || magnitude == -1 { -2 } else { magnitude - 2 }
}
