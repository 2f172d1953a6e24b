//! Lays the code pane out, with its tabs above the text and the problems below, and hands its edits to the document.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::containers::menu::MenuButton;
use egui::{Button, CursorIcon, Label, Panel, RichText, ScrollArea, Ui};
use shaderkiln_base::{Diagnostic, SourceLocation, paths};
use shaderkiln_ide::refactor;
use shaderkiln_scene::View;
use shaderkiln_shader::watch::Watch;

use super::buffer::TextBuffer;
use super::state::{CodeContext, CodePane, Placement};
use super::text_area;
use crate::document::{Edit, Snapshot};
use crate::ui::actions::{Actions, Command};
use crate::ui::widgets::{self, theme};

const PROBLEMS_HEIGHT: f32 = 170.0;

/// About the width of a letter in an excerpt.
const LETTER_WIDTH: f32 = 7.0;

/// An excerpt that is too long is scrolled until this many letters from the fault on are in sight.
const LETTERS_AFTER_FAULT: usize = 16;

pub fn show(ui: &mut Ui, pane: &mut CodePane, mut cx: CodeContext<'_>) {
    let bar = widgets::bar_frame();
    let bar = if cx.placement == Placement::OverPicture { bar.fill(theme::backdrop(ui)) } else { bar };
    let showing = pane.path(cx.document);
    let tab_bar = Panel::top("tabs").frame(bar).show(ui, |ui| tabs(ui, cx.document, showing.as_deref(), cx.problems));
    if let Some(clicked) = tab_bar.inner {
        pane.chosen_tab = Some(clicked);
    }

    if !cx.problems.is_empty()
        && let Some(clicked) =
            Panel::bottom("problems").frame(bar).show(ui, |ui| problem_list(ui, cx.problems, cx.actions)).inner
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

    if bytes.is_empty() {
        return None;
    }

    let line = buffer.line_of(bytes.start);
    Some(Watch {
        path: path.to_owned(),
        line: line + 1,
        column: bytes.start - buffer.line(line).start,
        expression: buffer.text[bytes].to_owned(),
    })
}

/// A tab for each of the user's files, and a menu for those of the library. Returns the tab that was clicked.
fn tabs(ui: &mut Ui, document: &Snapshot, showing: Option<&Path>, problems: &[Diagnostic]) -> Option<PathBuf> {
    let mut clicked = None;
    let mut tab = |ui: &mut Ui, path: &Path| {
        let name = paths::file_name(path);
        let is_showing = showing == Some(path);
        let has_error = problems.iter().any(|problem| {
            problem.is_error() && problem.location.as_ref().is_some_and(|location| location.path == path)
        });

        let mut text = RichText::new(if document.is_unsaved(path) { format!("{name} •") } else { name.clone() });
        if has_error && !is_showing {
            text = text.color(ui.visuals().error_fg_color);
        }

        let response = ui.selectable_label(is_showing, text).accessible_name(format!("Tab {name}"));
        if response.on_hover_text(path.display().to_string()).clicked() {
            clicked = Some(path.to_owned());
        }
    };

    let (library, own): (Vec<&Path>, Vec<&Path>) =
        document.tabs.iter().map(PathBuf::as_path).partition(|path| Snapshot::is_read_only(path));

    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for path in own.iter().chain(library.iter().filter(|&&path| showing == Some(path))) {
            tab(ui, path);
        }

        if !library.is_empty() {
            let button = Button::new(RichText::new("Library").weak()).frame_when_inactive(false);
            MenuButton::from_button(button).ui(ui, |ui| library.iter().for_each(|path| tab(ui, path)));
        }
    });
    clicked
}

/// The errors and warnings under the text. Returns the place of the one that was clicked.
fn problem_list<'a>(ui: &mut Ui, problems: &'a [Diagnostic], actions: &mut Actions) -> Option<&'a SourceLocation> {
    let mut clicked = None;

    ScrollArea::vertical().max_height(PROBLEMS_HEIGHT).min_scrolled_height(PROBLEMS_HEIGHT).show(ui, |ui| {
        for problem in problems {
            let color = if problem.is_error() { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };
            let text = match &problem.location {
                Some(at) => format!("{}:{}:{}  {}", paths::file_name(&at.path), at.line, at.column, problem.message),
                None => problem.message.clone(),
            };
            let response = ui.add(Button::new(RichText::new(text).color(color)).frame(false).wrap());

            if let Some(location) = &problem.location {
                excerpt(ui, location);
                if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                    clicked = Some(&**location);
                }
            }
            if let Some(help) = &problem.help {
                ui.add(Label::new(widgets::with_code(ui, help)).wrap());
            }

            let button = Button::new("Apply").shortcut_text(Command::ApplyCure.shortcut_text(ui.ctx())).selected(true);
            if problem.cure.is_some() && ui.add(button).accessible_name("Apply the cure").clicked() {
                actions.push(Command::ApplyCure);
            }
        }
    });
    clicked
}

fn excerpt(ui: &mut Ui, location: &SourceLocation) {
    let (line, carets) = location.excerpt();
    let room = (ui.available_width() / LETTER_WIDTH) as usize;
    let skipped = (carets.find('^').unwrap_or(0) + LETTERS_AFTER_FAULT).saturating_sub(room);

    let lines = [line, carets].map(|text| text.chars().skip(skipped).take(room).collect::<String>());
    ui.add(Label::new(RichText::new(lines.join("\n")).monospace()).extend());
}
