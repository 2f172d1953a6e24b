//! What keys do to the text.

use egui::{Event, ImeEvent, Key, Modifiers, Ui};
use shaderkiln_base::text;

use super::buffer::{Direction, Stride, TextBuffer};
use super::scrub::{self, Fineness};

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
            scrub::nudge(buffer, steps, Fineness::of(modifiers));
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
