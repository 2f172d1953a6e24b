//! What keys do to the text, directly or through an input method.

use egui::output::IMEOutput;
use egui::{Event, IMEPurpose, Id, ImeEvent, Key, Modifiers, Rect, Stroke, Ui, pos2};
use shaderkiln_base::text;

use super::buffer::{Direction, Stride, TextBuffer};
use super::layout::TextLayout;
use super::literals::{self, Fineness};
use crate::ui::widgets::theme;

/// Whether the event adds or removes a letter at the cursor.
pub fn is_typing(event: &Event) -> bool {
    matches!(
        event,
        Event::Text(_) | Event::Ime(ImeEvent::Commit(_)) | Event::Key { key: Key::Backspace, pressed: true, .. }
    )
}

/// `page_rows` is how far Page Up and Page Down go.
pub fn handle(ui: &Ui, buffer: &mut TextBuffer, event: &Event, page_rows: usize) {
    match event {
        Event::Text(typed) | Event::Ime(ImeEvent::Commit(typed)) if !typed.contains('\n') => buffer.type_text(typed),
        Event::Paste(pasted) => buffer.replace(buffer.selection(), &text::plain_line_ends(pasted).replace('\0', "")),
        Event::Copy | Event::Cut => {
            let bytes = buffer.selection_or_line();
            ui.ctx().copy_text(buffer.text[bytes.clone()].to_owned());
            if matches!(event, Event::Cut) {
                buffer.replace(bytes, "");
            }
        }
        Event::Key { key, pressed: true, modifiers, .. } => press(buffer, *key, *modifiers, page_rows),
        _ => {}
    }
}

fn press(buffer: &mut TextBuffer, key: Key, modifiers: Modifiers, page_rows: usize) {
    let stride = if modifiers.ctrl || modifiers.alt { Stride::Word } else { Stride::Letter };
    let selection = buffer.selection();
    let line = buffer.line_of(buffer.cursor);
    let row = buffer.rows.row_of(buffer.cursor);

    let go = |buffer: &mut TextBuffer, offset: usize| {
        if modifiers.shift { buffer.extend_to(offset) } else { buffer.move_to(offset) }
    };
    // The cursor comes back to its column after a short line.
    let go_to_row = |buffer: &mut TextBuffer, row: usize| {
        let column = buffer.wanted_column.unwrap_or(buffer.drawn_column(buffer.cursor));
        go(buffer, buffer.offset_on_row(row, column));
        buffer.wanted_column = Some(column);
    };

    let key = match key {
        Key::ArrowLeft if modifiers.mac_cmd => Key::Home,
        Key::ArrowRight if modifiers.mac_cmd => Key::End,
        key => key,
    };
    match key {
        Key::ArrowLeft if !selection.is_empty() && !modifiers.shift => buffer.move_to(selection.start),
        Key::ArrowRight if !selection.is_empty() && !modifiers.shift => buffer.move_to(selection.end),
        Key::ArrowLeft => go(buffer, buffer.step(Direction::Backward, stride)),
        Key::ArrowRight => go(buffer, buffer.step(Direction::Forward, stride)),
        Key::ArrowUp | Key::ArrowDown if modifiers.command => {
            let steps = if key == Key::ArrowUp { 1.0 } else { -1.0 };
            literals::nudge(buffer, steps, Fineness::of(modifiers));
        }
        Key::ArrowUp => go_to_row(buffer, row.saturating_sub(1)),
        Key::ArrowDown => go_to_row(buffer, row + 1),
        Key::PageUp => go_to_row(buffer, row.saturating_sub(page_rows)),
        Key::PageDown => go_to_row(buffer, row + page_rows),

        Key::Home if modifiers.ctrl => go(buffer, 0),
        Key::End if modifiers.ctrl => go(buffer, buffer.text.len()),
        // First to the code, and on a second press to the margin.
        Key::Home => {
            let margin = buffer.line(line).start;
            let code = margin + buffer.indentation(line).len();
            go(buffer, if buffer.cursor == code { margin } else { code });
        }
        Key::End => go(buffer, buffer.line(line).end),
        Key::A if modifiers.command => buffer.select(0..buffer.text.len()),

        Key::Backspace => buffer.delete(Direction::Backward, stride),
        Key::Delete => buffer.delete(Direction::Forward, stride),
        Key::Enter => buffer.new_line(),
        Key::Tab if modifiers.shift => buffer.outdent(),
        Key::Tab => buffer.indent(),
        _ => {}
    }
}

/// The system's input method, which composes Chinese, Japanese and Korean, and on macOS accents too.
///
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
    pub fn show(&self, ui: &Ui, id: Id, layout: &TextLayout, caret: Rect) {
        if !ui.memory(|memory| memory.owns_ime_events(id)) {
            return;
        }

        let mut area = caret;
        if !self.composing.is_empty() {
            let color = ui.visuals().strong_text_color();
            let galley = ui.painter().layout_no_wrap(self.composing.clone(), layout.font.clone(), color);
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
