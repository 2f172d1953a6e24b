//! Draws the lines that are in sight, with their numbers, highlights and problems.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use egui::{Align2, Galley, Painter, Rect, Sense, Stroke, StrokeKind, Ui, pos2};

use super::buffer::TextBuffer;
use super::find::Find;
use super::page::Page;
use crate::base::Diagnostic;
use crate::ui::widgets::theme;

const MAX_MATCHES_ON_A_LINE: usize = 100;

/// A text, and all that is marked in it.
pub struct Marks<'a> {
    pub page: &'a Page,
    pub buffer: &'a TextBuffer,
    pub path: &'a Path,
    pub problems: &'a [Diagnostic],
    pub find: Option<&'a Find>,
    pub has_focus: bool,
}

struct Line {
    index: usize,
    bytes: Range<usize>,
    galley: Arc<Galley>,
    /// Across the whole pane, gutter included.
    row: Rect,
    has_cursor: bool,
}

impl Marks<'_> {
    pub fn paint(&self, ui: &Ui) {
        let clip = ui.clip_rect();
        let brackets = self.has_focus.then(|| self.buffer.matching_brackets()).flatten();

        // The text scrolls away under the gutter.
        let text_painter = ui.painter_at(clip.with_min_x(clip.left() + self.page.gutter_width - 3.0));

        for index in self.page.lines_inside(clip, self.buffer) {
            let galley = self.page.galley(ui, self.buffer, index);
            let line = Line {
                index,
                bytes: self.buffer.line(index),
                row: self.page.rect(&galley, index, 0..0).with_min_x(clip.left()).with_max_x(clip.right()),
                galley,
                has_cursor: index == self.buffer.line_of(self.buffer.cursor),
            };

            self.highlights(ui, &text_painter, &line);
            for at in brackets.into_iter().flatten().filter(|at| line.bytes.contains(at)) {
                let stroke = (1.0, ui.visuals().weak_text_color());
                text_painter.rect_stroke(self.span(&line, at..at + 1), 2, stroke, StrokeKind::Inside);
            }
            self.text_and_number(ui, &text_painter, &line);
            self.underline_problems(ui, &text_painter, &line);
        }
    }

    /// The part of `bytes` that lies on this line.
    fn span(&self, line: &Line, bytes: Range<usize>) -> Rect {
        let start = self.buffer.column(bytes.start.max(line.bytes.start));
        let end = self.buffer.column(bytes.end.min(line.bytes.end));
        self.page.rect(&line.galley, line.index, start..end)
    }

    fn highlights(&self, ui: &Ui, painter: &Painter, line: &Line) {
        let selection = self.buffer.selection();
        if line.has_cursor && selection.is_empty() && self.has_focus {
            ui.painter().rect_filled(line.row, 0, theme::pick(ui, [0x22252b, 0xeeeef2]));
        }

        let text = &self.buffer.text[line.bytes.clone()];
        for found in self.find.iter().flat_map(|find| find.matches(text)).take(MAX_MATCHES_ON_A_LINE) {
            let bytes = line.bytes.start + found.start..line.bytes.start + found.end;
            painter.rect_filled(self.span(line, bytes), 2, theme::pick(ui, [0x54471c, 0xfceca0]));
        }

        if !selection.is_empty() && selection.start <= line.bytes.end && selection.end > line.bytes.start {
            let line_end_width = if selection.end > line.bytes.end { 5.0 } else { 0.0 };
            let rect = self.span(line, selection);
            painter.rect_filled(
                rect.with_max_x(rect.right() + line_end_width),
                0,
                theme::pick(ui, [0x334259, 0xc9dcf8]),
            );
        }
    }

    fn text_and_number(&self, ui: &Ui, painter: &Painter, line: &Line) {
        let text_color = ui.visuals().text_color();
        let top = (line.row.center().y - line.galley.size().y / 2.0).round();
        painter.galley(pos2(self.page.origin.x, top), line.galley.clone(), text_color);

        let color = if line.has_cursor { text_color } else { theme::pick(ui, [0x565c68, 0x9aa0aa]) };
        let right_edge = pos2(line.row.left() + self.page.gutter_width - 9.0, line.row.center().y);
        ui.painter().text(right_edge, Align2::RIGHT_CENTER, line.index + 1, self.page.font.clone(), color);
    }

    /// A wavy line under each and a dot in the gutter, both with the message as their tooltip.
    fn underline_problems(&self, ui: &Ui, painter: &Painter, line: &Line) {
        for (index, problem) in self.problems.iter().enumerate() {
            let Some(at) = problem.location.as_ref().filter(|at| at.line == line.index + 1 && at.path == self.path)
            else {
                continue;
            };
            let color = if problem.is_error() { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };

            let rect = self.page.rect(&line.galley, line.index, at.column - 1..at.column - 1 + at.width);
            let corner =
                |step: usize| pos2(rect.left() + 2.0 * step as f32, rect.bottom() - 2.5 + 2.0 * (step % 2) as f32);
            let steps = (rect.width().max(8.0) / 2.0) as usize;
            painter.line((0..=steps).map(corner).collect(), Stroke::new(1.0, color));

            let gutter = line.row.with_max_x(line.row.left() + self.page.gutter_width);
            ui.painter().circle_filled(pos2(gutter.left() + 7.0, gutter.center().y), 3.0, color);

            for (part, area) in [rect, gutter].into_iter().enumerate() {
                ui.interact(area, ui.scope_id().with((index, part)), Sense::hover()).on_hover_text(&problem.message);
            }
        }
    }
}
