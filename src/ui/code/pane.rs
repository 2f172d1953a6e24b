//! Lays the code pane out, and hands its edits to the document.

use std::path::Path;
use std::sync::Arc;

use egui::{Panel, Ui};
use shaderkiln_ide::refactor;
use shaderkiln_scene::View;
use shaderkiln_shader::watch::Watch;

use super::buffer::TextBuffer;
use super::state::{CodeContext, CodePane, Placement};
use super::{problems, tabs, text_area};
use crate::document::Edit;
use crate::ui::widgets::{self, theme};

pub fn show(ui: &mut Ui, pane: &mut CodePane, mut cx: CodeContext<'_>) {
    let bar = widgets::bar_frame();
    let bar = if cx.placement == Placement::OverPicture { bar.fill(theme::backdrop(ui)) } else { bar };
    let showing = pane.path(cx.document);
    let tab_bar =
        Panel::top("tabs").frame(bar).show(ui, |ui| tabs::show(ui, cx.document, showing.as_deref(), cx.problems));
    if let Some(clicked) = tab_bar.inner {
        pane.chosen_tab = Some(clicked);
    }

    if !cx.problems.is_empty()
        && let Some(clicked) =
            Panel::bottom("problems").frame(bar).show(ui, |ui| problems::show(ui, cx.problems, cx.actions)).inner
    {
        pane.go_to(cx.document, &clicked.path, |buffer| buffer.offset(clicked.line - 1, clicked.column - 1));
    }

    // The buffer is taken out of the pane for the frame, so that both can be changed.
    let Some(path) = pane.path(cx.document) else { return };
    let Some(mut buffer) = pane.buffer(cx.document, &path).map(std::mem::take) else { return };
    let text_before = buffer.text.clone();

    if let Some(find) = &mut pane.find
        && Panel::top("find").frame(bar).show(ui, |ui| find.show(ui, &mut buffer)).inner
    {
        pane.find = None;
        pane.wants_focus = true;
    }
    text_area::show(ui, pane, &mut cx, &path, &mut buffer);

    if !Arc::ptr_eq(&text_before, &buffer.text) {
        pane.chosen_tab = Some(path.clone());
        let edit = Edit::Text { path: path.clone(), text: buffer.text.clone(), gesture: cx.gesture };
        if let Err(refusal) = cx.document.edit(edit) {
            cx.actions.say_refusal(&refusal);
        }
    }

    if pane.follows_cursor
        && !cx.document.is_preset_file(&path)
        && let Some(watch) = watch_at_cursor(&path, &buffer)
    {
        cx.request.debug.view = View::Value(watch, None);
    }
    pane.buffers.insert(path, buffer);
}

/// The selection, or else the name at the cursor.
fn watch_at_cursor(path: &Path, buffer: &TextBuffer) -> Option<Watch> {
    let selection = buffer.selection();
    let bytes = if selection.is_empty() {
        refactor::expression_at(&buffer.text, buffer.cursor)?
    } else {
        let selected = &buffer.text[selection.clone()];
        let start = selection.end - selected.trim_start().len();
        start..start + selected.trim().len()
    };

    let line = buffer.line_of(bytes.start);
    (!bytes.is_empty()).then(|| Watch {
        path: path.to_owned(),
        line: line + 1,
        column: bytes.start - buffer.line(line).start,
        expression: buffer.text[bytes].to_owned(),
    })
}
