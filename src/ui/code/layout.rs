//! Where each row and letter of a text lies on the screen.

use std::ops::Range;
use std::sync::Arc;

use egui::text::CCursor;
use egui::{FontId, Galley, Pos2, Rect, Ui, Vec2, pos2, vec2};
use shaderkiln_ide::colors::{self, ColorLiteral};

use super::buffer::TextBuffer;
use super::highlight::{self, Part, Syntax};
use super::wrap::{MAX_BYTES_WITH_SWATCHES, SWATCH_COLUMNS};

/// With no wrapping, the rest of a longer line is not drawn. With it, each of its rows is coloured by itself.
const MAX_BYTES_SHOWN: usize = 4000;

/// Kept free on the right, for the scroll bar.
const RIGHT_MARGIN: f32 = 8.0;

const MIN_COLUMNS: usize = 12;

pub struct TextLayout {
    /// The top left of the first letter.
    pub origin: Pos2,
    pub font: FontId,
    pub row_height: f32,
    pub letter_width: f32,
    /// The strip that holds the line numbers.
    pub gutter_width: f32,
    /// The rows that have one for a note under them, in order.
    pub noted_rows: Vec<usize>,
    syntax: Syntax,
}

/// One row, coloured and laid out.
pub struct Row {
    pub index: usize,
    pub line: usize,
    pub bytes: Range<usize>,
    pub galley: Arc<Galley>,
    /// Where its text begins.
    pub corner: Pos2,
    /// Those that begin on it, with bytes counted in the whole text.
    pub colors: Vec<ColorLiteral>,
    height: f32,
}

impl Row {
    /// The part of `bytes` that lies on this row.
    pub fn span(&self, buffer: &TextBuffer, bytes: Range<usize>) -> Rect {
        let x = |offset: usize| {
            let before = &buffer.text[self.bytes.start..offset.clamp(self.bytes.start, self.bytes.end)];
            self.corner.x + self.galley.pos_from_cursor(CCursor::new(before.chars().count())).left()
        };
        Rect::from_x_y_ranges(x(bytes.start)..=x(bytes.end), self.corner.y..=self.corner.y + self.height)
    }
}

impl TextLayout {
    /// For a text that starts at `ui`'s cursor.
    pub fn new(ui: &Ui, buffer: &TextBuffer, font_size: f32, syntax: Syntax) -> Self {
        let font = FontId::monospace(font_size);
        let letter_width = ui.fonts_mut(|fonts| fonts.glyph_width(&font, '0'));
        let digits = buffer.line_count().ilog10().max(1) + 1;
        let gutter_width = letter_width * digits as f32 + 22.0;

        Self {
            origin: ui.cursor().min + vec2(gutter_width, 6.0),
            font,
            row_height: (font_size * 1.45).round(),
            letter_width,
            gutter_width,
            noted_rows: Vec::new(),
            syntax,
        }
    }

    /// How many letters fit into a pane of this width.
    pub fn columns(&self, width: f32) -> usize {
        (((width - self.gutter_width - RIGHT_MARGIN) / self.letter_width) as usize).max(MIN_COLUMNS)
    }

    /// With a little room past the longest line and the last.
    pub fn size(&self, buffer: &TextBuffer) -> Vec2 {
        let columns = buffer.rows.columns().unwrap_or(buffer.longest_line.min(MAX_BYTES_SHOWN) + 3);
        let rows = buffer.rows.count() + self.noted_rows.len() + 3;
        vec2(self.gutter_width + self.letter_width * columns as f32, self.row_height * rows as f32)
    }

    pub fn rows_inside(&self, clip: Rect, buffer: &TextBuffer) -> Range<usize> {
        self.row_at(clip.top())..(self.row_at(clip.bottom()) + 1).min(buffer.rows.count())
    }

    fn row_at(&self, y: f32) -> usize {
        let place = ((y - self.origin.y) / self.row_height) as usize;
        place - self.noted_rows.iter().enumerate().take_while(|(notes_above, row)| *row + notes_above < place).count()
    }

    pub fn has_note_under(&self, row: usize) -> bool {
        self.noted_rows.binary_search(&row).is_ok()
    }

    pub fn row(&self, ui: &Ui, buffer: &TextBuffer, index: usize) -> Row {
        let mut bytes = buffer.rows.bytes(index);
        bytes.end = buffer.text.floor_char_boundary(bytes.end.min(bytes.start + MAX_BYTES_SHOWN));
        let line = buffer.line_of(bytes.start);
        let whole = buffer.line(line);

        let read = if whole.len() <= MAX_BYTES_SHOWN { whole.clone() } else { bytes.clone() };
        let text = &buffer.text[read.clone()];
        let mut colors = if whole.len() <= MAX_BYTES_WITH_SWATCHES { colors::on_line(text) } else { Vec::new() };
        colors.retain(|color| bytes.contains(&(read.start + color.start)));

        let commented = if self.syntax == Syntax::Toml { 0 } else { buffer.commented_start(line) };
        let part = Part {
            bytes: bytes.start - read.start..bytes.end - read.start,
            commented: (whole.start + commented).saturating_sub(read.start),
            gaps: colors.iter().map(|color| color.start).collect(),
            gap_width: self.letter_width * SWATCH_COLUMNS as f32,
        };
        let galley = ui.painter().layout_job(highlight::job(ui, text, &part, self.syntax, &self.font));

        for color in &mut colors {
            color.start += read.start;
            for (own, _) in &mut color.channels {
                *own = own.start + read.start..own.end + read.start;
            }
        }
        let indent = buffer.rows.indent(index, &buffer.text[whole]) as f32 * self.letter_width;
        let notes_above = self.noted_rows.partition_point(|&row| row < index);
        let corner = self.origin + vec2(indent, (index + notes_above) as f32 * self.row_height);
        Row { index, line, bytes, galley, corner, colors, height: self.row_height }
    }

    /// The part of `bytes` that lies on the row where they begin.
    pub fn span(&self, ui: &Ui, buffer: &TextBuffer, bytes: Range<usize>) -> Rect {
        self.row(ui, buffer, buffer.rows.row_of(bytes.start)).span(buffer, bytes)
    }

    /// A rectangle with no width.
    pub fn caret(&self, ui: &Ui, buffer: &TextBuffer) -> Rect {
        self.span(ui, buffer, buffer.cursor..buffer.cursor)
    }

    pub fn offset_at(&self, ui: &Ui, buffer: &TextBuffer, point: Pos2) -> usize {
        let row = self.row(ui, buffer, self.row_at(point.y).min(buffer.rows.count() - 1));
        let cursor = row.galley.cursor_from_pos(pos2(point.x - row.corner.x, 2.0).to_vec2());
        buffer.rows.offset(row.index, cursor.index.0)
    }
}
