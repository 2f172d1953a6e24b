//! The text itself: it scrolls, and takes the pointer and the keyboard.

use std::path::Path;

use egui::{
    Align, CursorIcon, Event, EventFilter, Id, Key, Rect, Response, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2,
};
use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::syntax::symbols::Symbols;

use super::buffer::{Scroll, TextBuffer};
use super::complete::Trigger;
use super::highlight::Syntax;
use super::layout::{Row, TextLayout};
use super::paint::Marks;
use super::state::{CodeContext, CodePane, shader_of};
use super::{keys, literals, trace_notes};
use crate::document::Snapshot;
use crate::ui::actions::{Action, Command};
use crate::ui::widgets::theme;

pub fn show(ui: &mut Ui, pane: &mut CodePane, cx: &mut CodeContext<'_>, path: &Path, buffer: &mut TextBuffer) {
    buffer.set_language(shader_of(cx.scene, path).map_or(Language::of(path), |shader| shader.defaults.language));
    let syntax = if cx.document.is_preset_file(path) { Syntax::Toml } else { Syntax::Shader(buffer.language) };

    let width = ui.available_width();
    ScrollArea::new([!cx.wraps_lines, true]).id_salt(path).auto_shrink(false).show(ui, |ui| {
        let mut layout = TextLayout::new(ui, buffer, cx.font_size, syntax);
        buffer.rows.follow(&buffer.text, if cx.wraps_lines { Some(layout.columns(width)) } else { None });
        // The debugger's notes hold only for the text that was traced, which a key may yet change in this frame.
        let notes = cx.notes.of(path);
        if let Some(notes) = notes
            && notes.text == buffer.text
        {
            layout.noted_rows = trace_notes::crowded_rows(buffer, &notes.lines, layout.columns(width));
        }

        let response = ui.interact(ui.clip_rect(), Id::unique("code text"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::MultilineTextInput, true, "Code"));

        take_pointer(ui, pane, cx, path, buffer, &layout, &response);

        // Esc takes the focus away at the start of its frame, which may also hold the letters that came before it.
        let is_leaving = pane.has_focus && ui.input(|input| input.key_pressed(Key::Escape));
        update_focus(ui, pane, cx, &response);

        // The Tab that brought the focus here is not text.
        let has_just_arrived = response.gained_focus() && ui.input(|input| input.key_pressed(Key::Tab));
        if (pane.has_focus || is_leaving) && !has_just_arrived {
            let no_symbols = Symbols::default();
            let symbols = shader_of(cx.scene, path).map_or(&no_symbols, |shader| &shader.symbols);
            take_keys(ui, pane, buffer, &layout, if syntax == Syntax::Toml { None } else { Some(symbols) });
        }
        ui.allocate_space(layout.size(buffer));

        let marks = Marks {
            layout: &layout,
            buffer,
            path,
            problems: cx.problems,
            find: pane.find.as_ref(),
            has_focus: pane.has_focus,
            pointed_at: cx.pointed_at,
            placement: cx.placement,
        };
        let rows: Vec<Row> =
            layout.rows_inside(ui.clip_rect(), buffer).map(|index| layout.row(ui, buffer, index)).collect();
        marks.paint(ui, &rows);
        let format = cx.document.shown.output.format;
        if let Some(notes) = notes
            && notes.text == buffer.text
            && let Some(step) = trace_notes::paint(ui, &layout, &rows, buffer, &notes.lines, format)
        {
            cx.actions.push(Action::GoToStep(step));
        }
        literals::show_swatches(ui, &layout, &rows, buffer, format);

        let caret = layout.caret(ui, buffer);
        match buffer.scroll {
            Scroll::Stay => {}
            Scroll::IntoSight => scroll_to(ui, &layout, caret),
            Scroll::ToCenter => ui.scroll_to_rect(caret, Some(Align::Center)),
        }
        buffer.scroll = Scroll::Stay;
        if pane.has_focus {
            ui.painter().vline(caret.left(), caret.y_range(), (1.5, theme::ACCENT));
            pane.input_method.show(ui, response.id, &layout, caret);
            pane.wants_focus |= pane.completion.show(ui, buffer, caret.left_bottom());
        }
    });
}

/// The start of the line comes back into sight whenever there is room for it.
fn scroll_to(ui: &Ui, layout: &TextLayout, caret: Rect) {
    let around = caret.expand2(vec2(layout.gutter_width + layout.letter_width, layout.row_height));
    let from_start = around.with_min_x(layout.origin.x - layout.gutter_width);
    ui.scroll_to_rect(if from_start.width() < ui.clip_rect().width() { from_start } else { around }, None);
}

fn take_pointer(
    ui: &Ui,
    pane: &mut CodePane,
    cx: &mut CodeContext<'_>,
    path: &Path,
    buffer: &mut TextBuffer,
    layout: &TextLayout,
    response: &Response,
) {
    let modifiers = ui.input(|input| input.modifiers);
    let offset =
        response.interact_pointer_pos().or(response.hover_pos()).map(|point| layout.offset_at(ui, buffer, point));

    let can_scrub = response.contains_pointer() && !Snapshot::is_read_only(path);
    let number = match offset {
        Some(offset) if can_scrub => literals::number_under_pointer(ui, layout, buffer, offset),
        _ => None,
    };
    let is_resting = number.is_none()
        && !ui.input(|input| input.pointer.any_down())
        && cx.problems.iter().all(|problem| !problem.is_error());
    if is_resting
        && let Some(offset) = offset
        && let Some(shader) = shader_of(cx.scene, path)
    {
        pane.type_tip.show(ui, layout, buffer, shader, path, offset);
    }

    if pane.scrubber.update(ui, layout, buffer, number) {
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
        buffer.scroll = if is_pressed { Scroll::Stay } else { Scroll::IntoSight };
        pane.wants_focus = true;
        pane.completion.close();
    }

    if response.clicked() && modifiers.command {
        cx.actions.push(Command::Definition);
    }
}

fn update_focus(ui: &Ui, pane: &mut CodePane, cx: &CodeContext<'_>, response: &Response) {
    if pane.wants_focus {
        pane.wants_focus = false;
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
fn take_keys(ui: &Ui, pane: &mut CodePane, buffer: &mut TextBuffer, layout: &TextLayout, symbols: Option<&Symbols>) {
    let page_rows = (ui.clip_rect().height() / layout.row_height) as usize;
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
