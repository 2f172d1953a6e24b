//! Where each line and column of a text lies on the screen.

use std::ops::Range;
use std::sync::Arc;

use egui::text::CCursor;
use egui::{FontId, Galley, Pos2, Rect, Ui, Vec2, pos2, vec2};

use super::buffer::TextBuffer;
use super::highlight::{self, Syntax};

/// The rest of a longer line is not drawn.
const MAX_BYTES_SHOWN: usize = 4000;

pub struct Page {
    /// The top left of the first letter.
    pub origin: Pos2,
    pub font: FontId,
    pub row_height: f32,
    pub letter_width: f32,
    /// The strip that holds the line numbers.
    pub gutter_width: f32,
    syntax: Syntax,
}

impl Page {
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
            syntax,
        }
    }

    /// With a little room past the longest line and the last.
    pub fn size(&self, buffer: &TextBuffer) -> Vec2 {
        let columns = buffer.longest_line.min(MAX_BYTES_SHOWN) + 3;
        let rows = buffer.line_count() + 3;
        vec2(self.gutter_width + self.letter_width * columns as f32, self.row_height * rows as f32)
    }

    pub fn lines_inside(&self, clip: Rect, buffer: &TextBuffer) -> Range<usize> {
        self.line_at(clip.top())..(self.line_at(clip.bottom()) + 1).min(buffer.line_count())
    }

    fn line_at(&self, y: f32) -> usize {
        ((y - self.origin.y) / self.row_height) as usize
    }

    /// One line, coloured and laid out.
    pub fn galley(&self, ui: &Ui, buffer: &TextBuffer, line: usize) -> Arc<Galley> {
        let text = &buffer.text[buffer.line(line)];
        let text = &text[..text.floor_char_boundary(MAX_BYTES_SHOWN)];
        let commented = if self.syntax == Syntax::Toml { 0 } else { buffer.commented_start(line) };
        ui.painter().layout_job(highlight::job(ui, text, commented, self.syntax, &self.font))
    }

    pub fn rect(&self, galley: &Galley, line: usize, columns: Range<usize>) -> Rect {
        let x = |column: usize| self.origin.x + galley.pos_from_cursor(CCursor::new(column)).left();
        let top = self.origin.y + line as f32 * self.row_height;
        Rect::from_min_max(pos2(x(columns.start), top), pos2(x(columns.end), top + self.row_height))
    }

    /// A rectangle with no width.
    pub fn caret(&self, ui: &Ui, buffer: &TextBuffer) -> Rect {
        let line = buffer.line_of(buffer.cursor);
        let column = buffer.column(buffer.cursor);
        self.rect(&self.galley(ui, buffer, line), line, column..column)
    }

    pub fn offset_at(&self, ui: &Ui, buffer: &TextBuffer, point: Pos2) -> usize {
        let line = self.line_at(point.y).min(buffer.line_count() - 1);
        let cursor = self.galley(ui, buffer, line).cursor_from_pos(vec2(point.x - self.origin.x, 2.0));
        buffer.offset(line, cursor.index.0)
    }
}
