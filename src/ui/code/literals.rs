//! Changing the literals in the text without typing: a number by a drag or the arrow keys, and a colour by its swatch.

use std::ops::Range;

use egui::{Id, Key, KeyboardShortcut, Modifiers, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use shaderkiln_ide::colors::ColorLiteral;
use shaderkiln_ide::refactor;
use shaderkiln_scene::preset::OutputFormat;
use shaderkiln_shader::source::map::{self, Edit};

use super::buffer::{Scroll, TextBuffer};
use super::layout::{Row, TextLayout};
use crate::ui::widgets::{self, theme};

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
        Some(Self { suffix: suffix_of(&buffer.text[bytes.clone()]), bytes, value })
    }

    fn rect(&self, ui: &Ui, layout: &TextLayout, buffer: &TextBuffer) -> Rect {
        layout.span(ui, buffer, self.bytes.clone())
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
            buffer.scroll = Scroll::Stay;
            self.bytes.end = self.bytes.start + text.len();
        }
    }
}

/// `offset` is the nearest to the pointer, which may be far beyond the end of the line.
pub fn number_under_pointer(ui: &Ui, layout: &TextLayout, buffer: &TextBuffer, offset: usize) -> Option<Number> {
    Number::at(buffer, offset).filter(|number| ui.rect_contains_pointer(number.rect(ui, layout, buffer).expand(1.0)))
}

/// Moves the number at the cursor, if there is one, by so many key presses.
pub fn nudge(buffer: &mut TextBuffer, presses: f64, fineness: Fineness) {
    if let Some(mut number) = Number::at(buffer, buffer.cursor) {
        number.write(buffer, presses * POINTS_IN_A_PRESS, fineness);
    }
}

impl Scrubber {
    /// Returns whether the pointer is scrubbing, or could.
    pub fn update(&mut self, ui: &Ui, layout: &TextLayout, buffer: &mut TextBuffer, hovered: Option<Number>) -> bool {
        let (pointer, modifiers) = ui.input(|input| (input.pointer.clone(), input.modifiers));
        let x = pointer.latest_pos().map_or(0.0, |at| at.x);
        if let Some(number) = &hovered
            && !pointer.any_down()
        {
            show_hint(ui, number.rect(ui, layout, buffer));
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

/// A swatch before each colour, which opens a picker. It shows the colour as a picture in this `format` will.
pub fn show_swatches(ui: &Ui, layout: &TextLayout, rows: &[Row], buffer: &mut TextBuffer, format: OutputFormat) {
    let mut edits = Vec::new();

    for row in rows {
        let line = buffer.line(row.line);
        for color in &row.colors {
            let letter = row.span(buffer, color.start..color.start);
            let side = (layout.letter_width * 1.4).round();
            let rect =
                Rect::from_center_size(pos2(letter.left() - layout.letter_width, letter.center().y), vec2(side, side));

            // A colour keeps its id while its own numbers change, since they come after its start.
            let id = ui.scope_id().with(("swatch", row.line, color.start - line.start));
            edits.extend(swatch(ui, id, rect, color, &buffer.text, format));
        }
    }

    if !edits.is_empty() {
        buffer.follow(map::apply(&buffer.text, edits).into());
    }
}

fn swatch(ui: &Ui, id: egui::Id, rect: Rect, color: &ColorLiteral, text: &str, format: OutputFormat) -> Vec<Edit> {
    let rgb = [0, 1, 2].map(|at| widgets::shown_channel(color.channels[at].1, format));
    let response = ui.interact(rect.expand(2.0), id, Sense::CLICK).on_hover_cursor(egui::CursorIcon::PointingHand);
    response.widget_info(|| WidgetInfo::labeled(Role::ColorWell, true, "Colour"));

    widgets::paint_swatch(ui, rect, Some([0, 1, 2].map(|at| color.channels[at].1 as f32)), format);

    let Some(picked) = widgets::color_popup(&response, rgb) else { return Vec::new() };
    let mut edits = Vec::new();
    for ((bytes, _), linear) in color.channels.iter().zip(picked) {
        let suffix = suffix_of(&text[bytes.clone()]);
        edits.push((bytes.clone(), format!("{:?}{suffix}", widgets::picked_channel(linear, format))));
    }
    edits
}

/// The letter that gives a literal its type, which a new value keeps.
fn suffix_of(literal: &str) -> String {
    literal.matches(['f', 'h']).collect()
}
