//! Paints the debugger's values beside their lines, or under a line that leaves no room.

use std::collections::BTreeMap;

use egui::{Align2, CursorIcon, FontId, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use shaderkiln_scene::preset::OutputFormat;

use super::buffer::TextBuffer;
use super::layout::{Row, TextLayout};
use crate::ui::debugger::Note;
use crate::ui::widgets::{self, theme};

/// A note's letters are this much smaller than the code's.
const SCALE: f32 = 0.9;

/// Between the code and its note, with room for a swatch.
const GAP_COLUMNS: f32 = 4.0;

/// The rows after which a note needs one of its own.
pub fn crowded_rows(buffer: &TextBuffer, notes: &BTreeMap<usize, Note>, columns: usize) -> Vec<usize> {
    let mut crowded = Vec::new();
    for (&line, note) in notes {
        let bytes = buffer.line(line - 1);
        let row = buffer.rows.row_of(bytes.end);
        let used = buffer.rows.indent(row, &buffer.text[bytes]) + buffer.text[buffer.rows.bytes(row)].chars().count();
        if note.width > 0 && used as f32 + GAP_COLUMNS + note.width as f32 * SCALE > columns as f32 {
            crowded.push(row);
        }
    }
    crowded
}

/// Returns the step of a note that was clicked.
pub fn paint(
    ui: &Ui,
    layout: &TextLayout,
    rows: &[Row],
    buffer: &TextBuffer,
    notes: &BTreeMap<usize, Note>,
    format: OutputFormat,
) -> Option<usize> {
    let mut clicked = None;

    for row in rows {
        let Some((&line, note)) = notes.range(..=row.line + 1).next_back() else { continue };
        let text = row.span(buffer, row.bytes.clone());
        let strip = Rect::from_x_y_ranges(ui.clip_rect().x_range(), text.y_range());

        if note.runs.is_empty() && row.line < note.last_line {
            ui.painter().rect_filled(strip, 0, ui.visuals().panel_fill.gamma_multiply(0.62));
        } else if line == row.line + 1 && note.is_current {
            ui.painter().add(theme::pointer(strip));
        }
        if line == row.line + 1 && row.bytes.end == buffer.line(row.line).end && !note.text.is_empty() {
            let start = if layout.has_note_under(row.index) {
                pos2(layout.origin.x + 8.0 * layout.letter_width, text.center().y + layout.row_height - 2.0)
            } else {
                pos2(text.right() + GAP_COLUMNS * layout.letter_width, text.center().y)
            };
            if value(ui, layout, start, line, note, format) {
                clicked = Some(note.step);
            }
        }
    }
    clicked
}

/// Returns whether it was clicked.
fn value(ui: &Ui, layout: &TextLayout, start: egui::Pos2, line: usize, note: &Note, format: OutputFormat) -> bool {
    let color = if note.has_fault { ui.visuals().error_fg_color } else { theme::pick(ui, [0x7fd6c8, 0x0a7068]) };
    let color = if note.is_ahead { color.gamma_multiply(0.45) } else { color };
    let rect =
        ui.painter().text(start, Align2::LEFT_CENTER, &note.text, FontId::monospace(layout.font.size * SCALE), color);

    if let Some(rgb) = note.color {
        let square = Rect::from_center_size(start - vec2(9.0, 0.0), vec2(10.0, 10.0));
        widgets::paint_swatch(ui, square, Some(rgb), format);
    }

    let response = ui.interact(rect, ui.scope_id().with(("note", line)), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Line {line}: {}", note.text)));
    response.on_hover_cursor(CursorIcon::PointingHand).clicked()
}
