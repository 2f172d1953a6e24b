//! The system's input method, which composes Chinese, Japanese and Korean, and on macOS accents too.

use egui::output::IMEOutput;
use egui::{Event, IMEPurpose, Id, ImeEvent, Rect, Stroke, Ui, pos2};

use super::buffer::TextBuffer;
use super::page::Page;
use crate::ui::widgets::theme;

/// What is being composed floats over the code, so that nothing is built until it is committed.
#[derive(Default)]
pub struct InputMethod {
    composing: String,
}

impl InputMethod {
    /// Returns whether the event is used up.
    pub fn take_event(&mut self, buffer: &mut TextBuffer, event: &Event) -> bool {
        match event {
            Event::Ime(ImeEvent::Preedit { text, .. }) => self.composing.clone_from(text),
            Event::Ime(ImeEvent::Commit(text)) => {
                self.composing.clear();
                return text.is_empty();
            }
            Event::Ime(ImeEvent::DeleteSurrounding { before_chars, after_chars }) => {
                let (before, after) = buffer.text.split_at(buffer.cursor);
                let back: usize = before.chars().rev().take(*before_chars).map(char::len_utf8).sum();
                let forward: usize = after.chars().take(*after_chars).map(char::len_utf8).sum();
                buffer.replace(buffer.cursor - back..buffer.cursor + forward, "");
            }
            // Some systems also pass on the keys that choose among the candidates.
            Event::Key { .. } => return !self.composing.is_empty(),
            _ => return false,
        }
        true
    }

    pub fn cancel(&mut self) {
        self.composing.clear();
    }

    /// Turns it on for the widget `id`, which has the focus, and tells it where to put its list of candidates.
    pub fn show(&self, ui: &Ui, id: Id, page: &Page, caret: Rect) {
        if !ui.memory(|memory| memory.owns_ime_events(id)) {
            return;
        }

        let mut area = caret;
        if !self.composing.is_empty() {
            let color = ui.visuals().strong_text_color();
            let galley = ui.painter().layout_no_wrap(self.composing.clone(), page.font.clone(), color);
            area.set_width(galley.size().x);

            ui.painter().rect_filled(area, 0, ui.visuals().window_fill);
            ui.painter().galley(pos2(area.left(), area.center().y - galley.size().y / 2.0), galley, color);
            ui.painter().hline(area.x_range(), area.bottom() - 1.0, Stroke::new(1.5, theme::ACCENT));
        }

        let purpose = IMEPurpose::Normal;
        let output = IMEOutput { purpose, rect: area, cursor_rect: caret, should_interrupt_composition: false };
        ui.output_mut(|platform| platform.ime = Some(output));
    }
}
