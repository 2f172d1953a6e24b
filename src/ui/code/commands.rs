//! The commands that work on the code.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::{Cure, Diagnostic, SourceFile, threads};
use shaderkiln_ide::refactor::{self, RefactorError};
use shaderkiln_ide::rename::{self, RenameError};
use shaderkiln_scene::{ControlItem, Scene, Scope};
use shaderkiln_shader::Shader;
use shaderkiln_shader::source::map;

use super::buffer::TextBuffer;
use super::state::{CodePane, shader_of};
use crate::document::{Edit, EditError, Gesture, NewName, Snapshot};
use crate::live::DocumentHandle;
use crate::ui::actions::Actions;

impl CodePane {
    /// The file that is showing, with its buffer.
    fn showing(&mut self, document: &Snapshot) -> Option<(PathBuf, &mut TextBuffer)> {
        let path = self.path(document)?;
        let buffer = self.buffer(document, &path)?;
        Some((path, buffer))
    }

    /// It looks for the selection, if there is one.
    pub fn open_find(&mut self, document: &Snapshot) {
        let Some((_, buffer)) = self.showing(document) else { return };
        let selected = buffer.text[buffer.selection()].lines().next().map(str::to_owned);
        self.find.get_or_insert_default().open(selected);
    }

    pub fn toggle_comment(&mut self, document: &mut DocumentHandle) -> Result<(), EditError> {
        let is_preset = self.path(document).is_some_and(|path| document.is_preset_file(&path));
        self.edit(document, |buffer| buffer.toggle_comment(if is_preset { "#" } else { "//" }))
    }

    /// Changes the text that is showing, as one step to undo.
    pub fn edit(
        &mut self,
        document: &mut DocumentHandle,
        change: impl FnOnce(&mut TextBuffer),
    ) -> Result<(), EditError> {
        let Some((path, buffer)) = self.showing(document) else { return Ok(()) };
        change(buffer);
        document.edit(Edit::Text { path, text: buffer.text.clone(), gesture: Gesture::Single })
    }

    /// Does nothing if the text has changed since the cure was worked out.
    pub fn apply_cure(&mut self, document: &mut DocumentHandle, cure: &Cure) -> Result<(), EditError> {
        let path = &cure.file.path;
        if document.text(path).is_some_and(|text| text == cure.file.text) {
            let cured = cure.applied();
            let unchanged_end = cure.file.text.len() - cure.edits.iter().map(|(bytes, _)| bytes.end).max().unwrap_or(0);

            document.edit(Edit::Text {
                path: path.to_path_buf(),
                text: cured.as_str().into(),
                gesture: Gesture::Single,
            })?;
            self.go_to(document, path, |_| cured.len() - unchanged_end);
        }
        Ok(())
    }

    pub fn word_at_cursor(&mut self, document: &Snapshot) -> String {
        self.showing(document)
            .map_or(String::new(), |(_, buffer)| buffer.text[buffer.word_at(buffer.cursor)].to_owned())
    }

    pub fn rename(
        &mut self,
        document: &mut DocumentHandle,
        scene: Option<&Scene>,
        new: &str,
    ) -> Result<(), Diagnostic> {
        let (path, buffer) = self.showing(document).ok_or(RenameError::NoName)?;
        let start = buffer.word_at(buffer.cursor).start;
        let (line, column) = (buffer.line_of(start), buffer.column(start));

        let shaders: Vec<&Shader> =
            scene.iter().flat_map(|scene| scene.shaders.iter().flatten()).map(|shader| &**shader).collect();
        let mut files = shaders.iter().flat_map(|shader| &shader.code.files);
        if files.any(|file| document.buffers.get(&*file.path).is_some_and(|buffer| buffer.text != file.text)) {
            return Err(RenameError::NoName.into());
        }
        let renamed = threads::shielded(|| Ok(rename::rename(&shaders, &path, start, new)?))?;

        // Another shader may have something else of the old name, which the preset then still has to reach.
        let is_untouched = |shader: &&&Shader| renamed.texts.iter().all(|(path, _)| !shader.uses_file(path));
        let has_old = |shader: &&Shader| {
            !shader.uniforms.find(&renamed.old).is_empty()
                || shader.symbols.globals.iter().any(|symbol| symbol.name == renamed.old)
        };
        let is_shared = shaders.iter().filter(is_untouched).any(has_old);
        if is_shared && !renamed.is_local && document.shown.with_name_changed(&renamed.old, new) != *document.shown {
            return Err(Diagnostic::error(format!(
                "the preset sets `{}`, and another of its shaders has that name too",
                renamed.old
            )));
        }

        let in_preset = if renamed.is_local { None } else { Some(NewName { old: renamed.old, new: new.to_owned() }) };
        document.edit(Edit::Rename { texts: renamed.texts, in_preset })?;
        self.go_to(document, &path, |buffer| buffer.offset(line, column));
        Ok(())
    }

    pub fn go_to_definition(&mut self, document: &Snapshot, scene: Option<&Scene>, actions: &mut Actions) {
        let Some((path, buffer)) = self.showing(document) else { return };
        let name = &buffer.text[buffer.word_at(buffer.cursor)];

        match definition(&path, buffer, shader_of(scene, &path)) {
            Some((path, offset)) => self.go_to(document, &path, |_| offset),
            None => actions.say(format!("No definition of `{name}` was found")),
        }
    }

    /// After an undo or a redo, puts the cursor at the end of the text that it changed.
    pub fn reveal_change(&mut self, document: &Snapshot) {
        let Some(path) = self.path(document) else { return };
        let old = self.buffers.get(&path).map(|buffer| buffer.text.clone()).unwrap_or_default();
        let Some(buffer) = self.buffer(document, &path).filter(|buffer| buffer.text != old) else { return };

        let same_start = old.bytes().zip(buffer.text.bytes()).take_while(|(a, b)| a == b).count();
        let same_end = old.bytes().rev().zip(buffer.text.bytes().rev()).take_while(|(a, b)| a == b).count();
        buffer.move_to((buffer.text.len() - same_end).max(same_start));
    }

    pub fn make_uniform(
        &mut self,
        document: &mut DocumentHandle,
        scene: Option<&Scene>,
        name: &str,
    ) -> Result<(), Diagnostic> {
        let (path, buffer) = self.showing(document).ok_or(RefactorError::NotWgsl)?;
        let file = SourceFile::new(&path, buffer.text.clone());
        let text = refactor::literal_to_uniform(&file, buffer.cursor, name, shader_of(scene, &path))?;

        // Nothing after the literal changes, so the cursor is placed from the end.
        let literal_end =
            refactor::float_literal_at(&file.text, buffer.cursor).map_or(buffer.cursor, |(bytes, _)| bytes.end);
        buffer.follow(text.into());
        buffer.move_to(buffer.text.len().saturating_sub(file.text.len() - literal_end));

        Ok(document.edit(Edit::Text { path, text: buffer.text.clone(), gesture: Gesture::Single })?)
    }
}

/// The file and offset at which the name at the cursor is declared.
fn definition(path: &Path, buffer: &TextBuffer, shader: Option<&Shader>) -> Option<(PathBuf, usize)> {
    let word = buffer.word_at(buffer.cursor);
    let name = &buffer.text[word.clone()];
    let locals = buffer.language.locals(&buffer.text, word.end);
    let owners = refactor::owners_at(&buffer.text, word.start);

    if let Some(local) = locals.iter().rev().find(|symbol| symbol.name == name && owners.is_empty()) {
        return Some((path.to_owned(), local.bytes.start));
    }

    let shader = shader?;
    let candidates = shader.symbols.members_of(&locals, &owners).unwrap_or(&shader.symbols.globals);
    let symbol = candidates.iter().find(|symbol| symbol.name == name)?;
    let (file, bytes) = match &symbol.file {
        Some(file) => (Some(file).filter(|file| file.is_own())?, symbol.bytes.clone()),
        None => shader.code.origin(symbol.bytes.clone())?,
    };
    Some((file.path.to_path_buf(), bytes.start))
}

/// Moves changed values from the preset into the shaders' `@default` hints, and returns how many.
///
/// It leaves alone what one hint cannot say: an array's elements, a pass's own value, and the library's uniforms.
pub fn write_defaults(document: &mut DocumentHandle, scene: &Scene) -> Result<usize, EditError> {
    let mut after = Box::new((*document.shown).clone());
    let items = scene.controls(&after, Scope::Preset);
    let is_changed = |item: &&ControlItem| item.source.is_none() && item.numbers != item.uniform().control.default;
    let has_own_hint = |item: &&ControlItem| {
        let shares_hint =
            |other: &&ControlItem| other.shader.id == item.shader.id && other.uniform().site == item.uniform().site;
        items.iter().filter(shares_hint).count() == 1
    };

    let mut edits = BTreeMap::<PathBuf, Vec<map::Edit>>::new();
    for item in items.iter().filter(is_changed).filter(has_own_hint) {
        let Some((path, edit)) = refactor::default_edit(&item.shader, item.uniform(), &item.numbers) else { continue };

        // The edit's offsets hold only for the text that was built.
        let is_current = item.shader.code.file(&path).map(|file| file.text.clone()) == document.text(&path);
        if is_current && !Snapshot::is_read_only(&path) {
            edits.entry(path).or_default().push(edit);
            item.reset(&mut after);
        }
    }

    let count = edits.values().map(Vec::len).sum();
    if count > 0 {
        let rewritten = |(path, edits): (PathBuf, Vec<map::Edit>)| {
            let text = map::apply(&document.text(&path).unwrap_or_default(), edits);
            (path, text)
        };
        let texts = edits.into_iter().map(rewritten).collect();
        document.edit(Edit::WriteDefaults { texts, after })?;
    }
    Ok(count)
}
