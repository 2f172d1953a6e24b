//! Commands that work on the code: scrubbing, showing a value, going to a definition, and rewrites.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use egui::Ui;

use super::TextBuffer;
use crate::base::paths::FileKind;
use crate::live::{Document, Gesture};
use crate::scene::View;
use crate::shader::Shader;
use crate::shader::dialect::LiteralSite;
use crate::shader::editing::refactor;
use crate::shader::editing::watch::Watch;
use crate::shader::syntax::symbols;
use crate::ui::Cx;
use crate::ui::commands::Command;
use crate::ui::controls::{Scope, list};

pub fn shader_of<'a>(cx: &Cx<'a>, path: &Path) -> Option<&'a Shader> {
    cx.scene()?.shaders.iter().flatten().map(|shader| &**shader).find(|shader| shader.code.file(path).is_some())
}

/// A literal that is being dragged.
pub struct Scrub {
    bytes: Range<usize>,
    start_value: f64,
    start_x: f32,
    suffix: String,
}

/// Returns whether the pointer is scrubbing, or could. `offset` is where it is while Alt is held.
pub(super) fn scrub(ui: &Ui, cx: &mut Cx<'_>, path: &Path, buffer: &mut TextBuffer, offset: Option<usize>) -> bool {
    let (is_pressed, is_down, x) = ui.input(|input| {
        (
            input.pointer.primary_pressed(),
            input.pointer.primary_down(),
            input.pointer.latest_pos().map_or(0.0, |at| at.x),
        )
    });
    let literal = offset
        .filter(|_| !Document::is_read_only(path))
        .and_then(|offset| refactor::float_literal_at(&buffer.text, offset));
    let (pane, request) = (&mut cx.state.code, &mut cx.state.request);
    if let Some((bytes, value)) = literal.clone().filter(|_| is_pressed) {
        if FileKind::of(path) == FileKind::Shader {
            (request.debug.live_literal, request.frozen_text, request.lifted_value) = (
                Some(LiteralSite { path: path.to_owned(), bytes: bytes.clone() }),
                Some(buffer.text.clone()),
                value as f32,
            );
        }
        pane.scrub = Some(Scrub {
            suffix: buffer.text[bytes.clone()].matches(['f', 'h']).collect(),
            bytes,
            start_value: value,
            start_x: x,
        });
    }
    match &mut pane.scrub {
        Some(scrub) if is_down && buffer.text.get(scrub.bytes.clone()).is_some() => {
            // A hundredth of the number's size for each point, and with Shift a tenth of that.
            let power = scrub.start_value.abs().log10().floor().clamp(-9.0, 9.0) as i32;
            let power = if scrub.start_value == 0.0 || power == -1 { 0 } else { power }
                - 2
                - i32::from(ui.input(|input| input.modifiers.shift));
            let value = scrub.start_value + f64::from((x - scrub.start_x).round()) * 10_f64.powi(power);
            let digits = format!("{value:.*}", (-power).max(1) as usize);
            let gap = if value < 0.0 && buffer.text[..scrub.bytes.start].ends_with('-') { " " } else { "" };
            let text = format!("{gap}{digits}{}", scrub.suffix);
            if (x != scrub.start_x || f64::from(request.lifted_value) != f64::from(scrub.start_value as f32))
                && buffer.text[scrub.bytes.clone()] != text
            {
                buffer.replace(scrub.bytes.clone(), &text);
                (scrub.bytes.end, request.lifted_value, buffer.should_scroll) =
                    (scrub.bytes.start + text.len(), digits.parse().unwrap_or(0.0), false);
            }
            true
        }
        scrub => {
            (request.debug.live_literal, request.frozen_text) = (None, None);
            scrub.take().is_some() || literal.is_some()
        }
    }
}

pub(super) fn watch_cursor(cx: &mut Cx<'_>, path: &Path, buffer: &TextBuffer) {
    if !cx.state.code.follows_cursor || cx.document.is_preset_file(path) {
        return;
    }
    let selection = buffer.selection();
    let expression = if selection.is_empty() {
        refactor::expression_at(&buffer.text, buffer.cursor)
    } else {
        Some(buffer.text[selection.clone()].trim())
    };
    if let Some(expression) = expression.filter(|expression| !expression.is_empty()) {
        cx.state.request.debug.view = View::Value(
            Watch {
                path: path.to_owned(),
                line: buffer.line_of(selection.start) + 1,
                column: 0,
                expression: expression.into(),
            },
            None,
        );
    }
}

pub(in crate::ui) fn perform(cx: &mut Cx<'_>, command: Command) {
    cx.state.settings.shows_code = true;
    let Some(path) = cx.state.code.path(cx.document) else { return };
    let shader = shader_of(cx, &path);
    let Some(buffer) = cx.state.code.buffer(cx.document, &path) else { return };
    match command {
        Command::Find => {
            let selected = buffer.text[buffer.selection()].lines().next().map(str::to_owned);
            let find = cx.state.code.find.get_or_insert_default();
            (find.query, find.has_had_focus) = (selected.unwrap_or(find.query.clone()), false);
        }
        Command::Comment => {
            buffer.toggle_comment(if cx.document.is_preset_file(&path) { "#" } else { "//" });
            cx.document.set_text(&path, buffer.text.clone(), Gesture::Single);
        }
        Command::Definition => {
            let (word, none) = (buffer.word_at(buffer.cursor), symbols::Symbols::default());
            let (name, locals, known) = (
                buffer.text[word.clone()].to_owned(),
                symbols::locals(&buffer.text, word.end),
                shader.map_or(&none, |shader| &shader.symbols),
            );
            let full = refactor::expression_at(&buffer.text, word.start).unwrap_or("").split('(').next().unwrap_or("");
            let owners: Vec<&str> = full
                .rsplit_once('.')
                .iter()
                .flat_map(|(owner, _)| owner.split('.'))
                .map(|part| part.split('[').next().unwrap_or(part))
                .collect();
            let local = locals
                .iter()
                .rev()
                .find(|symbol| symbol.name == name && owners.is_empty())
                .map(|symbol| (path.clone(), symbol.bytes.start));
            let elsewhere =
                known.members_of(&locals, &owners).unwrap_or(&known.globals).iter().find(|symbol| symbol.name == name);
            let elsewhere = elsewhere
                .and_then(|symbol| shader?.code.origin(symbol.bytes.clone()))
                .map(|(file, bytes)| (file.path.to_path_buf(), bytes.start));
            match local.or(elsewhere) {
                Some((path, offset)) => cx.state.code.go_to(cx.document, &path, |_| offset),
                None => cx.say(format!("No definition of `{name}` was found")),
            }
        }
        _ => {
            cx.state.code.follows_cursor ^= true;
            cx.state.request.debug.view = View::Shaded;
        }
    }
}

/// Also puts the cursor where the text changed.
pub(in crate::ui) fn undo(cx: &mut Cx<'_>, redoes: bool) {
    if redoes {
        cx.document.redo()
    } else {
        cx.document.undo()
    }
    let Some(path) = cx.state.code.path(cx.document) else { return };
    let old = cx.state.code.buffers.get(&path).map(|buffer| buffer.text.clone()).unwrap_or_default();
    if let Some(buffer) = cx.state.code.buffer(cx.document, &path).filter(|buffer| buffer.text != old) {
        let same_start = old.bytes().zip(buffer.text.bytes()).take_while(|(a, b)| a == b).count();
        let same_end = old.bytes().rev().zip(buffer.text.bytes().rev()).take_while(|(a, b)| a == b).count();
        buffer.move_to((buffer.text.len() - same_end).max(same_start), false);
    }
}

pub(in crate::ui) fn make_uniform(cx: &mut Cx<'_>, name: &str) -> Result<(), String> {
    let path = cx
        .state
        .code
        .path(cx.document)
        .filter(|path| FileKind::of(path) == FileKind::Shader)
        .ok_or("this works in a WGSL file")?;
    let shader = shader_of(cx, &path);
    let buffer = cx.state.code.buffer(cx.document, &path).ok_or("no file is open")?;
    let text = refactor::literal_to_uniform(
        &crate::base::SourceFile::new(&path, buffer.text.clone()),
        buffer.cursor,
        name,
        shader,
    )
    .map_err(|error| error.to_string())?;
    let from_end = buffer.text.len()
        - refactor::float_literal_at(&buffer.text, buffer.cursor).map_or(buffer.cursor, |(bytes, _)| bytes.end);
    buffer.follow(text.into());
    buffer.move_to(buffer.text.len().saturating_sub(from_end), false);
    cx.document.set_text(&path, buffer.text.clone(), Gesture::Single);
    Ok(())
}

/// Leaves alone what one hint cannot say: an array's elements, a pass's own value, and the library's uniforms.
pub(in crate::ui) fn write_defaults(cx: &mut Cx<'_>) {
    let (items, mut edits, mut count) = (list::items(cx, Scope::Preset), BTreeMap::<PathBuf, Vec<_>>::new(), 0);
    let is_sole = |item: &&list::Item<'_>| {
        items
            .iter()
            .filter(|other| other.shader.id == item.shader.id && other.uniform.site == item.uniform.site)
            .count()
            == 1
    };
    for item in items
        .iter()
        .filter(|item| item.source.is_none() && item.numbers != item.uniform.control.default)
        .filter(is_sole)
    {
        let Some((path, edit)) = refactor::default_edit(item.shader, item.uniform, &item.numbers) else { continue };
        let is_current = item.shader.code.file(&path).map(|file| file.text.clone()) == cx.document.text(&path);
        if is_current && !Document::is_read_only(&path) {
            edits.entry(path).or_default().push(edit);
            item.reset(&mut cx.state.draft);
            count += 1;
        }
    }
    for (path, edits) in edits {
        let text = crate::shader::source::map::apply(&cx.document.text(&path).unwrap_or_default(), edits);
        cx.document.set_text(&path, text.into(), cx.gesture);
    }
    cx.say(format!("Wrote {count} values back as @default"));
}
