//! Dragging a number in the text, with Alt held.

use std::ops::Range;
use std::path::Path;

use egui::Ui;

use super::buffer::TextBuffer;
use crate::live::ViewRequest;
use crate::shader::dialect::LiteralSite;
use crate::shader::editing::refactor;

#[derive(Default)]
pub struct Scrubber {
    drag: Option<Drag>,
}

struct Drag {
    /// Where the literal is in the text as it is now.
    bytes: Range<usize>,
    suffix: String,
    start_value: f64,
    start_x: f32,
    /// Until the pointer moves, the literal stays as it was written.
    has_moved: bool,
}

impl Scrubber {
    /// Returns whether the pointer is scrubbing, or could.
    ///
    /// `offset` is where the pointer is while Alt is held. A literal in a shader is also fed to the running program.
    pub fn update(
        &mut self,
        ui: &Ui,
        buffer: &mut TextBuffer,
        offset: Option<usize>,
        shader_path: Option<&Path>,
        request: &mut ViewRequest,
    ) -> bool {
        let pointer = ui.input(|input| input.pointer.clone());
        let x = pointer.latest_pos().map_or(0.0, |at| at.x);
        let literal = offset.and_then(|offset| refactor::float_literal_at(&buffer.text, offset));

        if let Some((bytes, value)) = literal.clone().filter(|_| pointer.primary_pressed()) {
            request.debug.live_literal =
                shader_path.map(|path| LiteralSite { path: path.into(), bytes: bytes.clone() });
            request.text_before_scrub = Some(buffer.text.clone());
            request.live_literal_value = value as f32;

            let suffix = buffer.text[bytes.clone()].matches(['f', 'h']).collect();
            self.drag = Some(Drag { bytes, suffix, start_value: value, start_x: x, has_moved: false });
        }

        match &mut self.drag {
            Some(drag) if pointer.primary_down() && buffer.text.get(drag.bytes.clone()).is_some() => {
                drag.has_moved |= x != drag.start_x;
                if drag.has_moved {
                    // Shift gives one more digit.
                    let power = step_power(drag.start_value) - i32::from(ui.input(|input| input.modifiers.shift));
                    request.live_literal_value = drag.write(buffer, x, power);
                }
                true
            }
            _ => {
                request.debug.live_literal = None;
                request.text_before_scrub = None;
                self.drag.take().is_some() || literal.is_some()
            }
        }
    }
}

impl Drag {
    /// Puts the value for a pointer at `x` into the text, and returns it. Each point is a step of ten to the `power`.
    fn write(&mut self, buffer: &mut TextBuffer, x: f32, power: i32) -> f32 {
        let value = self.start_value + f64::from((x - self.start_x).round()) * 10_f64.powi(power);
        let digits = format!("{value:.*}", (-power).max(1) as usize);

        // Two minus signs in a row would be a decrement.
        let gap = if value < 0.0 && buffer.text[..self.bytes.start].ends_with('-') { " " } else { "" };
        let text = format!("{gap}{digits}{}", self.suffix);

        if buffer.text[self.bytes.clone()] != text {
            buffer.replace(self.bytes.clone(), &text);
            buffer.should_scroll = false;
            self.bytes.end = self.bytes.start + text.len();
        }
        digits.parse().unwrap_or(0.0)
    }
}

/// A step is a hundredth of the number's order of magnitude. Zero and numbers from 0.1 up to 1 move as 1 does.
fn step_power(value: f64) -> i32 {
    let magnitude = value.abs().log10().floor().clamp(-9.0, 9.0) as i32;
    if value == 0.0 || magnitude == -1 { -2 } else { magnitude - 2 }
}
