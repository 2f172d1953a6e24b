//! What keys do to the text.

use egui::{Event, Key, Modifiers, Ui};

use super::sheet::{INDENT, Sheet};

/// Returns whether a character was typed or deleted, which keeps completion going.
pub fn handle(ui: &Ui, sheet: &mut Sheet, event: &Event, page: usize) -> bool {
    match event {
        Event::Text(typed) | Event::Ime(egui::ImeEvent::Commit(typed)) if !typed.contains('\n') => {
            sheet.type_text(typed);
            return true;
        }
        Event::Paste(pasted) => {
            sheet.replace(sheet.selection(), &crate::base::text::plain_line_ends(pasted).replace('\0', ""))
        }
        Event::Copy | Event::Cut => {
            let line = sheet.line(sheet.line_of(sheet.cursor));
            let range = if sheet.cursor == sheet.anchor {
                line.start..(line.end + 1).min(sheet.text.len())
            } else {
                sheet.selection()
            };
            ui.ctx().copy_text(sheet.text[range.clone()].to_owned());
            if matches!(event, Event::Cut) {
                sheet.replace(range, "");
            }
        }
        Event::Key { key, pressed: true, modifiers, .. } => {
            press(sheet, *key, *modifiers, page);
            return *key == Key::Backspace;
        }
        _ => {}
    }
    false
}

fn press(sheet: &mut Sheet, key: Key, modifiers: Modifiers, page: usize) {
    let (line, selects, by_word, selection) =
        (sheet.line_of(sheet.cursor), modifiers.shift, modifiers.ctrl || modifiers.alt, sheet.selection());
    let key = match key {
        Key::ArrowLeft if modifiers.mac_cmd => Key::Home,
        Key::ArrowRight if modifiers.mac_cmd => Key::End,
        key => key,
    };
    match key {
        Key::ArrowLeft if !selection.is_empty() && !selects => sheet.move_to(selection.start, false),
        Key::ArrowRight if !selection.is_empty() && !selects => sheet.move_to(selection.end, false),
        Key::ArrowLeft | Key::ArrowRight => sheet.move_to(sheet.step(key == Key::ArrowRight, by_word), selects),
        Key::ArrowUp | Key::ArrowDown | Key::PageUp | Key::PageDown => {
            let (lines, column) = (
                if matches!(key, Key::PageUp | Key::PageDown) { page } else { 1 },
                sheet.wanted_column.unwrap_or(sheet.column(sheet.cursor)),
            );
            sheet.move_to(
                sheet.offset(
                    if matches!(key, Key::ArrowUp | Key::PageUp) { line.saturating_sub(lines) } else { line + lines },
                    column,
                ),
                selects,
            );
            sheet.wanted_column = Some(column);
        }
        Key::Home if modifiers.ctrl => sheet.move_to(0, selects),
        Key::End if modifiers.ctrl => sheet.move_to(sheet.text.len(), selects),
        Key::Home => {
            let first = sheet.line(line).start + sheet.indentation(line).len();
            sheet.move_to(if sheet.cursor == first { sheet.line(line).start } else { first }, selects);
        }
        Key::End => sheet.move_to(sheet.line(line).end, selects),
        Key::A if modifiers.command => sheet.select(0..sheet.text.len()),
        Key::Backspace | Key::Delete if !selection.is_empty() => sheet.replace(selection, ""),
        Key::Backspace => {
            let before = &sheet.text[sheet.line(line).start..sheet.cursor];
            let start = if before.ends_with(INDENT) && before.trim().is_empty() {
                sheet.cursor - INDENT.len()
            } else {
                sheet.step(false, by_word)
            };
            sheet.replace(start..sheet.cursor, "");
        }
        Key::Delete => sheet.replace(sheet.cursor..sheet.step(true, by_word), ""),
        Key::Enter => sheet.new_line(),
        Key::Tab => sheet.indent(selects),
        _ => {}
    }
}
