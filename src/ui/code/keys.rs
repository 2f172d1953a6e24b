//! What keys do to the text.

use egui::{Event, Key, Modifiers, Ui};

use super::buffer::{INDENT, TextBuffer};

/// Returns whether a character was typed or deleted, which keeps completion going.
pub fn handle(ui: &Ui, buffer: &mut TextBuffer, event: &Event, page: usize) -> bool {
    match event {
        Event::Text(typed) | Event::Ime(egui::ImeEvent::Commit(typed)) if !typed.contains('\n') => {
            buffer.type_text(typed);
            return true;
        }
        Event::Paste(pasted) => {
            buffer.replace(buffer.selection(), &crate::base::text::plain_line_ends(pasted).replace('\0', ""))
        }
        Event::Copy | Event::Cut => {
            let line = buffer.line(buffer.line_of(buffer.cursor));
            let range = if buffer.cursor == buffer.anchor {
                line.start..(line.end + 1).min(buffer.text.len())
            } else {
                buffer.selection()
            };
            ui.ctx().copy_text(buffer.text[range.clone()].to_owned());
            if matches!(event, Event::Cut) {
                buffer.replace(range, "");
            }
        }
        Event::Key { key, pressed: true, modifiers, .. } => {
            press(buffer, *key, *modifiers, page);
            return *key == Key::Backspace;
        }
        _ => {}
    }
    false
}

fn press(buffer: &mut TextBuffer, key: Key, modifiers: Modifiers, page: usize) {
    let (line, selects, by_word, selection) =
        (buffer.line_of(buffer.cursor), modifiers.shift, modifiers.ctrl || modifiers.alt, buffer.selection());
    let key = match key {
        Key::ArrowLeft if modifiers.mac_cmd => Key::Home,
        Key::ArrowRight if modifiers.mac_cmd => Key::End,
        key => key,
    };
    match key {
        Key::ArrowLeft if !selection.is_empty() && !selects => buffer.move_to(selection.start, false),
        Key::ArrowRight if !selection.is_empty() && !selects => buffer.move_to(selection.end, false),
        Key::ArrowLeft | Key::ArrowRight => buffer.move_to(buffer.step(key == Key::ArrowRight, by_word), selects),
        Key::ArrowUp | Key::ArrowDown | Key::PageUp | Key::PageDown => {
            let (lines, column) = (
                if matches!(key, Key::PageUp | Key::PageDown) { page } else { 1 },
                buffer.wanted_column.unwrap_or(buffer.column(buffer.cursor)),
            );
            buffer.move_to(
                buffer.offset(
                    if matches!(key, Key::ArrowUp | Key::PageUp) { line.saturating_sub(lines) } else { line + lines },
                    column,
                ),
                selects,
            );
            buffer.wanted_column = Some(column);
        }
        Key::Home if modifiers.ctrl => buffer.move_to(0, selects),
        Key::End if modifiers.ctrl => buffer.move_to(buffer.text.len(), selects),
        Key::Home => {
            let first = buffer.line(line).start + buffer.indentation(line).len();
            buffer.move_to(if buffer.cursor == first { buffer.line(line).start } else { first }, selects);
        }
        Key::End => buffer.move_to(buffer.line(line).end, selects),
        Key::A if modifiers.command => buffer.select(0..buffer.text.len()),
        Key::Backspace | Key::Delete if !selection.is_empty() => buffer.replace(selection, ""),
        Key::Backspace => {
            let before = &buffer.text[buffer.line(line).start..buffer.cursor];
            let start = if before.ends_with(INDENT) && before.trim().is_empty() {
                buffer.cursor - INDENT.len()
            } else {
                buffer.step(false, by_word)
            };
            buffer.replace(start..buffer.cursor, "");
        }
        Key::Delete => buffer.replace(buffer.cursor..buffer.step(true, by_word), ""),
        Key::Enter => buffer.new_line(),
        Key::Tab => buffer.indent(selects),
        _ => {}
    }
}
