//! Draws the lines that are in sight, and takes the pointer and the keyboard.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use egui::text::CCursor;
use egui::{Align2, FontId, Galley, Key, Pos2, Rect, Response, Sense, Ui, pos2, vec2};

use super::{TextBuffer, complete, highlight, keys, tools};
use crate::ui::commands::Command;
use crate::ui::{Cx, theme};

/// The rest of a longer line is not drawn.
const LONGEST_SHOWN: usize = 4000;

struct Page {
    origin: Pos2,
    font: FontId,
    row: f32,
    is_toml: bool,
}

impl Page {
    fn galley(&self, ui: &Ui, buffer: &TextBuffer, line: usize) -> Arc<Galley> {
        let text = &buffer.text[buffer.line(line)];
        let commented = if self.is_toml { 0 } else { buffer.commented_start(line) };
        ui.painter().layout_job(highlight::job(
            ui,
            &text[..text.floor_char_boundary(LONGEST_SHOWN)],
            commented,
            self.is_toml,
            &self.font,
        ))
    }

    fn rect(&self, galley: &Galley, line: usize, columns: Range<usize>) -> Rect {
        let [left, right] = [columns.start, columns.end]
            .map(|column| self.origin.x + galley.pos_from_cursor(CCursor::new(column)).left());
        let top = self.origin.y + line as f32 * self.row;
        Rect::from_min_max(pos2(left, top), pos2(right, top + self.row))
    }

    fn offset_at(&self, ui: &Ui, buffer: &TextBuffer, point: Pos2) -> usize {
        let line = (((point.y - self.origin.y) / self.row) as usize).min(buffer.line_count() - 1);
        buffer.offset(line, self.galley(ui, buffer, line).cursor_from_pos(vec2(point.x - self.origin.x, 2.0)).index.0)
    }
}

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, path: &Path, buffer: &mut TextBuffer) {
    let font = FontId::monospace(cx.state.settings.font_size);
    let (row, letter) = ((font.size * 1.45).round(), ui.fonts_mut(|fonts| fonts.glyph_width(&font, '0')));
    let gutter = letter * (buffer.line_count().ilog10().max(1) + 1) as f32 + 22.0;
    egui::ScrollArea::both().id_salt(path).auto_shrink(false).show(ui, |ui| {
        let (clip, page) = (
            ui.clip_rect(),
            Page { origin: ui.cursor().min + vec2(gutter, 6.0), font, row, is_toml: cx.document.is_preset_file(path) },
        );
        let response = ui.interact(clip, egui::Id::unique("code text"), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::MultilineTextInput, true, "Code"));
        point(ui, cx, path, buffer, &page, &response);
        type_keys(ui, cx, buffer, &response, (clip.height() / row) as usize);
        ui.allocate_space(vec2(
            gutter + letter * (buffer.longest_line.min(LONGEST_SHOWN) + 3) as f32,
            row * (buffer.line_count() + 3) as f32,
        ));

        let brackets = cx.state.code.has_focus.then(|| buffer.matching_brackets()).flatten();
        let lines = ((clip.top() - page.origin.y) / row) as usize
            ..(((clip.bottom() - page.origin.y) / row) as usize + 1).min(buffer.line_count());
        lines.for_each(|line| draw_line(ui, cx, path, buffer, &page, line, (gutter, brackets)));

        let (line, column) = (buffer.line_of(buffer.cursor), buffer.column(buffer.cursor));
        let caret = page.rect(&page.galley(ui, buffer, line), line, column..column);
        if std::mem::take(&mut buffer.should_scroll) {
            // The start of the line comes back into sight whenever there is room for it.
            let wanted = caret.expand2(vec2(gutter + letter, row));
            let start = page.origin.x - gutter;
            ui.scroll_to_rect(
                if wanted.right() - start < clip.width() { wanted.with_min_x(start) } else { wanted },
                None,
            );
        }
        if cx.state.code.has_focus {
            ui.painter().vline(caret.left(), caret.y_range(), (1.5, theme::ACCENT));
            complete::show(ui, cx, buffer, caret.left_bottom());
        }
    });
}

fn point(ui: &Ui, cx: &mut Cx<'_>, path: &Path, buffer: &mut TextBuffer, page: &Page, response: &Response) {
    let (modifiers, is_pressed) = ui.input(|input| (input.modifiers, input.pointer.primary_pressed()));
    let offset =
        response.interact_pointer_pos().or(response.hover_pos()).map(|point| page.offset_at(ui, buffer, point));
    if tools::scrub(ui, cx, path, buffer, offset.filter(|_| modifiers.alt && response.contains_pointer())) {
        return ui.ctx().set_cursor_icon(egui::CursorIcon::ResizeHorizontal);
    }
    let Some(offset) = offset else { return };
    ui.ctx().set_cursor_icon(egui::CursorIcon::Text);
    if response.triple_clicked() {
        buffer.select(buffer.line(buffer.line_of(offset)));
    } else if response.double_clicked() {
        buffer.select(buffer.word_at(offset));
    } else if is_pressed || response.dragged() {
        buffer.move_to(offset, modifiers.shift || !is_pressed);
        (cx.state.code.wants_focus, cx.state.code.completion, buffer.should_scroll) = (true, None, !is_pressed);
    }
    if response.clicked() && modifiers.command {
        cx.act(Command::Definition);
    }
}

fn type_keys(ui: &Ui, cx: &mut Cx<'_>, buffer: &mut TextBuffer, response: &Response, page: usize) {
    if std::mem::take(&mut cx.state.code.wants_focus) {
        response.request_focus();
    }
    cx.state.code.has_focus = ui.memory(|memory| memory.has_focus(response.id)) && cx.state.dialog.is_none();
    if !cx.state.code.has_focus {
        cx.state.code.completion = None;
        return;
    }
    let filter = egui::EventFilter {
        tab: true,
        horizontal_arrows: true,
        vertical_arrows: true,
        escape: cx.state.code.completion.is_some(),
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    // The Tab that brought the focus here is not text.
    let arrived = response.gained_focus() && ui.input(|input| input.key_pressed(Key::Tab));
    for event in ui.input(|input| input.events.clone()).iter().filter(|_| !arrived) {
        let before = buffer.cursor;
        if !complete::take_key(cx, buffer, event) {
            let is_typed = keys::handle(ui, buffer, event, page);
            if is_typed && (cx.state.code.completion.is_some() || matches!(event, egui::Event::Text(_))) {
                complete::update(cx, buffer, false);
            } else if buffer.cursor != before {
                cx.state.code.completion = None;
            }
        }
    }
}

fn draw_line(
    ui: &Ui,
    cx: &Cx<'_>,
    path: &Path,
    buffer: &TextBuffer,
    page: &Page,
    line: usize,
    (gutter, brackets): (f32, Option<[usize; 2]>),
) {
    let (clip, bytes, galley, visuals) =
        (ui.clip_rect(), buffer.line(line), page.galley(ui, buffer, line), ui.visuals());
    let (whole, painter) = (
        page.rect(&galley, line, 0..0).with_min_x(clip.left()).with_max_x(clip.right()),
        ui.painter_at(clip.with_min_x(clip.left() + gutter - 3.0)),
    );
    let span = |range: Range<usize>| {
        page.rect(&galley, line, buffer.column(range.start.max(bytes.start))..buffer.column(range.end.min(bytes.end)))
    };
    let (selection, is_current) = (buffer.selection(), line == buffer.line_of(buffer.cursor));
    if is_current && selection.is_empty() && cx.state.code.has_focus {
        ui.painter().rect_filled(whole, 0, theme::pick(ui, [0x22252b, 0xeeeef2]));
    }
    for found in cx.state.code.find.iter().flat_map(|find| find.matches(&buffer.text[bytes.clone()])).take(100) {
        painter.rect_filled(
            span(bytes.start + found.start..bytes.start + found.end),
            2,
            theme::pick(ui, [0x54471c, 0xfceca0]),
        );
    }
    if !selection.is_empty() && selection.start <= bytes.end && selection.end > bytes.start {
        let rect = span(selection.clone());
        painter.rect_filled(
            rect.with_max_x(rect.right() + if selection.end > bytes.end { 5.0 } else { 0.0 }),
            0,
            theme::pick(ui, [0x334259, 0xc9dcf8]),
        );
    }
    for at in brackets.into_iter().flatten().filter(|at| bytes.contains(at)) {
        painter.rect_stroke(span(at..at + 1), 2, (1.0, visuals.weak_text_color()), egui::StrokeKind::Inside);
    }
    painter.galley(
        pos2(page.origin.x, (whole.center().y - galley.size().y / 2.0).round()),
        galley.clone(),
        visuals.text_color(),
    );
    let number_color = if is_current { visuals.text_color() } else { theme::pick(ui, [0x565c68, 0x9aa0aa]) };
    ui.painter().text(
        pos2(clip.left() + gutter - 9.0, whole.center().y),
        Align2::RIGHT_CENTER,
        line + 1,
        page.font.clone(),
        number_color,
    );

    for (index, problem) in cx.problems.iter().enumerate() {
        let Some(location) =
            problem.location.as_ref().filter(|location| location.line == line + 1 && location.path == path)
        else {
            continue;
        };
        let color = if problem.is_error() { visuals.error_fg_color } else { visuals.warn_fg_color };
        let rect = page.rect(&galley, line, location.column - 1..location.column - 1 + location.width);
        let wave = (0..=(rect.width().max(8.0) / 2.0) as usize)
            .map(|step| pos2(rect.left() + 2.0 * step as f32, rect.bottom() - 2.5 + 2.0 * (step % 2) as f32));
        painter.line(wave.collect(), egui::Stroke::new(1.0, color));
        ui.painter().circle_filled(pos2(clip.left() + 7.0, whole.center().y), 3.0, color);
        for (part, area) in [rect, whole.with_max_x(clip.left() + gutter)].into_iter().enumerate() {
            ui.interact(area, ui.scope_id().with((index, part)), Sense::hover()).on_hover_text(&problem.message);
        }
    }
}
