//! Draws the rows that are in sight, with their numbers, highlights and problems.

use std::path::{Path, PathBuf};

use egui::{Align2, Painter, Rect, Sense, Stroke, StrokeKind, Ui, pos2};
use shaderkiln_base::Diagnostic;

use super::buffer::TextBuffer;
use super::find::Find;
use super::layout::{Row, TextLayout};
use super::state::Placement;
use crate::ui::widgets::theme;

const MAX_MATCHES_ON_A_ROW: usize = 100;

/// A longer line is searched row by row, which misses a match that is broken over two.
const MAX_BYTES_SEARCHED: usize = 4000;

/// A text, and all that is marked in it.
pub struct Marks<'a> {
    pub layout: &'a TextLayout,
    pub buffer: &'a TextBuffer,
    pub path: &'a Path,
    pub problems: &'a [Diagnostic],
    /// The lines that a lesson points at, counted from 1.
    pub pointed_at: &'a [(PathBuf, usize)],
    pub find: Option<&'a Find>,
    pub has_focus: bool,
    pub placement: Placement,
}

impl Marks<'_> {
    pub fn paint(&self, ui: &Ui, rows: &[Row]) {
        let clip = ui.clip_rect();
        let brackets = if self.has_focus { self.buffer.matching_brackets() } else { None };

        // The text scrolls away under the gutter.
        let text_painter = ui.painter_at(clip.with_min_x(clip.left() + self.layout.gutter_width - 3.0));

        for row in rows {
            let strip = row.span(self.buffer, 0..0).with_min_x(clip.left()).with_max_x(clip.right());
            self.background(ui, row, strip);
            self.highlights(ui, &text_painter, row);

            for at in brackets.into_iter().flatten().filter(|at| row.bytes.contains(at)) {
                let stroke = (1.0, ui.visuals().weak_text_color());
                text_painter.rect_stroke(row.span(self.buffer, at..at + 1), 2, stroke, StrokeKind::Inside);
            }
            self.text_and_number(ui, &text_painter, row, strip);
            self.underline_problems(ui, &text_painter, row, strip);
        }
    }

    fn has_cursor(&self, row: &Row) -> bool {
        row.line == self.buffer.line_of(self.buffer.cursor)
    }

    /// `strip` runs across the whole pane, gutter included.
    fn background(&self, ui: &Ui, row: &Row, strip: Rect) {
        if self.placement == Placement::OverPicture {
            let text_end =
                row.span(self.buffer, row.bytes.clone()).right() + if row.bytes.is_empty() { 0.0 } else { 6.0 };
            ui.painter().rect_filled(strip.with_max_x(text_end), 0, theme::backdrop(ui));
        }

        if self.pointed_at.iter().any(|(path, line)| path == self.path && *line == row.line + 1) {
            ui.painter().add(theme::pointer(strip));
        } else if self.has_cursor(row) && self.buffer.selection().is_empty() && self.has_focus {
            ui.painter().rect_filled(strip, 0, theme::pick(ui, [0x22252b, 0xeeeef2]));
        }
    }

    fn highlights(&self, ui: &Ui, painter: &Painter, row: &Row) {
        let whole = self.buffer.line(row.line);
        let line = if whole.len() <= MAX_BYTES_SEARCHED { whole } else { row.bytes.clone() };
        let matches = self.find.iter().flat_map(|find| find.matches(&self.buffer.text[line.clone()]));
        for found in matches.take(MAX_MATCHES_ON_A_ROW) {
            let bytes = line.start + found.start..line.start + found.end;
            painter.rect_filled(row.span(self.buffer, bytes), 2, theme::pick(ui, [0x54471c, 0xfceca0]));
        }

        let selection = self.buffer.selection();
        if !selection.is_empty() && selection.start <= row.bytes.end && selection.end > row.bytes.start {
            let has_line_end = selection.end > row.bytes.end && self.buffer.rows.starts_line(row.index + 1);
            let rect = row.span(self.buffer, selection);
            let rect = rect.with_max_x(rect.right() + if has_line_end { 5.0 } else { 0.0 });
            painter.rect_filled(rect, 0, theme::pick(ui, [0x334259, 0xc9dcf8]));
        }
    }

    fn text_and_number(&self, ui: &Ui, painter: &Painter, row: &Row, strip: Rect) {
        let text_color = ui.visuals().text_color();
        let top = (strip.center().y - row.galley.size().y / 2.0).round();
        painter.galley(pos2(row.corner.x, top), row.galley.clone(), text_color);

        if self.buffer.rows.starts_line(row.index) {
            let color = if self.has_cursor(row) { text_color } else { theme::pick(ui, [0x565c68, 0x9aa0aa]) };
            let right_edge = pos2(strip.left() + self.layout.gutter_width - 9.0, strip.center().y);
            ui.painter().text(right_edge, Align2::RIGHT_CENTER, row.line + 1, self.layout.font.clone(), color);
        }
    }

    /// A wavy line under each and a dot in the gutter, both with the message as their tooltip.
    fn underline_problems(&self, ui: &Ui, painter: &Painter, row: &Row, strip: Rect) {
        for (index, problem) in self.problems.iter().enumerate() {
            let Some(at) = problem.location.as_ref().filter(|at| at.line == row.line + 1 && at.path == self.path)
            else {
                continue;
            };
            let bytes =
                self.buffer.offset(row.line, at.column - 1)..self.buffer.offset(row.line, at.column - 1 + at.width);
            let rows = self.buffer.rows.row_of(bytes.start)
                ..=self.buffer.rows.row_of(bytes.end.saturating_sub(1).max(bytes.start));
            if !rows.contains(&row.index) {
                continue;
            }

            let color = if problem.is_error() { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };
            let rect = row.span(self.buffer, bytes);
            let corner =
                |step: usize| pos2(rect.left() + 2.0 * step as f32, rect.bottom() - 2.5 + 2.0 * (step % 2) as f32);
            let steps = (rect.width().max(8.0) / 2.0) as usize;
            painter.line((0..=steps).map(corner).collect(), Stroke::new(1.0, color));

            let gutter = strip.with_max_x(strip.left() + self.layout.gutter_width);
            ui.painter().circle_filled(pos2(gutter.left() + 7.0, gutter.center().y), 3.0, color);

            for (part, area) in [rect, gutter].into_iter().enumerate() {
                let id = ui.scope_id().with((row.index, index, part));
                ui.interact(area, id, Sense::hover()).on_hover_text(&problem.message);
            }
        }
    }
}
