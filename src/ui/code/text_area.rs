//! The text itself: it scrolls, and takes the pointer and the keyboard.

use std::path::Path;

use egui::{
    Align, CursorIcon, Event, EventFilter, Id, Key, Rect, Response, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2,
};
use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::syntax::symbols::Symbols;

use super::buffer::TextBuffer;
use super::complete::Trigger;
use super::highlight::Syntax;
use super::page::{Page, Row};
use super::paint::Marks;
use super::state::{CodeContext, CodePane, shader_of};
use super::{keys, scrub, swatches, trace_notes};
use crate::document::Snapshot;
use crate::ui::actions::{Action, Command};
use crate::ui::widgets::theme;

pub fn show(ui: &mut Ui, pane: &mut CodePane, cx: &mut CodeContext<'_>, path: &Path, buffer: &mut TextBuffer) {
    buffer.set_language(shader_of(cx.scene, path).map_or(Language::of(path), |shader| shader.defaults.language));
    let syntax = if cx.document.is_preset_file(path) { Syntax::Toml } else { Syntax::Shader(buffer.language) };

    let width = ui.available_width();
    ScrollArea::new([!cx.wraps_lines, true]).id_salt(path).auto_shrink(false).show(ui, |ui| {
        let mut page = Page::new(ui, buffer, cx.font_size, syntax);
        buffer.rows.follow(&buffer.text, cx.wraps_lines.then(|| page.columns(width)));
        let notes =
            cx.notes.of(path).filter(|notes| notes.text == buffer.text).map(|notes| (notes.text.clone(), &notes.lines));
        if let Some((_, notes)) = &notes {
            page.noted_rows = trace_notes::crowded_rows(buffer, notes, page.columns(width));
        }

        let response = ui.interact(ui.clip_rect(), Id::unique("code text"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::MultilineTextInput, true, "Code"));

        take_pointer(ui, pane, cx, path, buffer, (&page, &response));

        // Esc takes the focus away at the start of its frame, which may also hold the letters that came before it.
        let is_leaving = pane.has_focus && ui.input(|input| input.key_pressed(Key::Escape));
        update_focus(ui, pane, cx, &response);

        // The Tab that brought the focus here is not text.
        let has_just_arrived = response.gained_focus() && ui.input(|input| input.key_pressed(Key::Tab));
        if (pane.has_focus || is_leaving) && !has_just_arrived {
            let no_symbols = Symbols::default();
            let symbols = shader_of(cx.scene, path).map_or(&no_symbols, |shader| &shader.symbols);
            take_keys(ui, pane, buffer, &page, (syntax != Syntax::Toml).then_some(symbols));
        }
        ui.allocate_space(page.size(buffer));

        let marks = Marks {
            page: &page,
            buffer,
            path,
            problems: cx.problems,
            find: pane.find.as_ref(),
            has_focus: pane.has_focus,
            pointed_at: cx.pointed_at,
            placement: cx.placement,
        };
        let rows: Vec<Row> =
            page.rows_inside(ui.clip_rect(), buffer).map(|index| page.row(ui, buffer, index)).collect();
        marks.paint(ui, &rows);
        let format = cx.document.shown.output.format;
        if let Some((_, notes)) = notes.filter(|(text, _)| *text == buffer.text) {
            let clicked = trace_notes::paint(ui, &page, &rows, buffer, notes, format);
            clicked.into_iter().for_each(|step| cx.actions.push(Action::GoToStep(step)));
        }
        swatches::show(ui, &page, &rows, buffer, format);

        let caret = page.caret(ui, buffer);
        if std::mem::take(&mut buffer.should_center) {
            buffer.should_scroll = false;
            ui.scroll_to_rect(caret, Some(Align::Center));
        } else if std::mem::take(&mut buffer.should_scroll) {
            scroll_to(ui, &page, caret);
        }
        if pane.has_focus {
            ui.painter().vline(caret.left(), caret.y_range(), (1.5, theme::ACCENT));
            pane.input_method.show(ui, response.id, &page, caret);
            pane.wants_focus |= pane.completion.show(ui, buffer, caret.left_bottom());
        }
    });
}

/// The start of the line comes back into sight whenever there is room for it.
fn scroll_to(ui: &Ui, page: &Page, caret: Rect) {
    let around = caret.expand2(vec2(page.gutter_width + page.letter_width, page.row_height));
    let from_start = around.with_min_x(page.origin.x - page.gutter_width);
    ui.scroll_to_rect(if from_start.width() < ui.clip_rect().width() { from_start } else { around }, None);
}

fn take_pointer(
    ui: &Ui,
    pane: &mut CodePane,
    cx: &mut CodeContext<'_>,
    path: &Path,
    buffer: &mut TextBuffer,
    (page, response): (&Page, &Response),
) {
    let modifiers = ui.input(|input| input.modifiers);
    let offset =
        response.interact_pointer_pos().or(response.hover_pos()).map(|point| page.offset_at(ui, buffer, point));

    let number = offset
        .filter(|_| response.contains_pointer() && !Snapshot::is_read_only(path))
        .and_then(|offset| scrub::number_under_pointer(ui, page, buffer, offset));
    let is_resting = number.is_none()
        && !ui.input(|input| input.pointer.any_down())
        && cx.problems.iter().all(|problem| !problem.is_error());
    if let Some((shader, offset)) = shader_of(cx.scene, path).zip(offset).filter(|_| is_resting) {
        pane.type_tip.show(ui, page, buffer, (shader, path), offset);
    }

    if pane.scrubber.update(ui, page, buffer, number) {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        return;
    }

    let Some(offset) = offset else { return };
    ui.ctx().set_cursor_icon(CursorIcon::Text);

    let is_pressed = ui.input(|input| input.pointer.primary_pressed());
    if response.triple_clicked() {
        buffer.select(buffer.line(buffer.line_of(offset)));
    } else if response.double_clicked() {
        buffer.select(buffer.word_at(offset));
    } else if is_pressed || response.dragged() {
        if is_pressed && !modifiers.shift {
            buffer.move_to(offset);
        } else {
            buffer.extend_to(offset);
        }

        // Scrolling under a press would turn the click into a selection.
        buffer.should_scroll = !is_pressed;
        pane.wants_focus = true;
        pane.completion.close();
    }

    if response.clicked() && modifiers.command {
        cx.actions.push(Command::Definition);
    }
}

fn update_focus(ui: &Ui, pane: &mut CodePane, cx: &CodeContext<'_>, response: &Response) {
    if std::mem::take(&mut pane.wants_focus) {
        response.request_focus();
    }

    pane.has_focus = !cx.is_dialog_open && ui.memory(|memory| memory.has_focus(response.id));
    if !pane.has_focus {
        pane.completion.close();
        pane.input_method.cancel();
        return;
    }

    // These keys would otherwise move the focus away.
    let filter =
        EventFilter { tab: true, horizontal_arrows: true, vertical_arrows: true, escape: pane.completion.is_open() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
}

/// Without `symbols` nothing is completed.
fn take_keys(ui: &Ui, pane: &mut CodePane, buffer: &mut TextBuffer, page: &Page, symbols: Option<&Symbols>) {
    let page_rows = (ui.clip_rect().height() / page.row_height) as usize;
    let completion = &mut pane.completion;

    for event in ui.input(|input| input.events.clone()) {
        if pane.input_method.take_event(buffer, &event) || completion.take_key(buffer, &event, symbols) {
            continue;
        }

        let cursor_before = buffer.cursor;
        keys::handle(ui, buffer, &event, page_rows);

        let keeps_completing = matches!(event, Event::Text(_)) || (completion.is_open() && keys::is_typing(&event));
        if keeps_completing {
            completion.update(buffer, symbols, Trigger::Typing);
        } else if buffer.cursor != cursor_before {
            completion.close();
        }
    }
}
