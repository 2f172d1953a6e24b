//! Save, and save as. If any file cannot be written, none is, and the work stays unsaved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::paths;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::write::{Draft, WriteError};
use shaderkiln_base::{embedded, limits};
use shaderkiln_scene::{copy, packed};
use shaderkiln_shader::FileKind;

use super::disk::Check;
use super::model::{Document, is_text_file};
use super::snapshot::{Buffer, Snapshot};
use crate::files;

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("{0} has changed on disk. Choose Keep mine or Reload first")]
    Conflict(String),
    #[error("the preset has an error, so its paths cannot be moved. Mend it, or undo, first")]
    BrokenPreset,
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Where a save puts the settings.
#[derive(Clone, Debug, PartialEq)]
pub enum SavePlace {
    Preset(PathBuf),
    /// A bare shader whose settings are untouched needs no preset.
    TextsOnly,
}

/// From each built-in file to its copy on disk.
type Copies = BTreeMap<PathBuf, PathBuf>;

/// The bytes to write to each file.
type Contents = BTreeMap<PathBuf, Vec<u8>>;

impl Snapshot {
    /// The place for a plain save, or `None` if the user has to choose one.
    pub fn usual_place(&self) -> Option<SavePlace> {
        if embedded::contains(&self.path) || self.is_export() {
            return None;
        }
        if self.is_preset_file(&self.path) {
            return Some(SavePlace::Preset(self.path.clone()));
        }

        let has_edited_builtin = self.buffers.keys().any(|path| packed::is_packed(path) && self.is_unsaved(path));
        if !self.has_new_settings && !has_edited_builtin {
            return Some(SavePlace::TextsOnly);
        }

        let beside = self.path.with_extension("toml");
        (!beside.exists()).then_some(SavePlace::Preset(beside))
    }
}

impl Document {
    /// Writes every changed file, and returns their paths.
    pub fn save(&mut self, place: &SavePlace) -> Result<Vec<PathBuf>, SaveError> {
        self.refresh(Check::FreshTexts);
        let preset_path = match place {
            SavePlace::Preset(path) => Some(paths::absolute(path)),
            SavePlace::TextsOnly => None,
        };
        self.check_can_save(preset_path.as_deref())?;

        let copies = preset_path.as_deref().map(|path| self.copies_for(path)).unwrap_or_default();
        let mut contents = self.changed_texts();
        for (from, to) in &copies {
            contents.entry(to.clone()).or_insert(self.bytes_of(from)?);
        }
        if let Some(path) = &preset_path {
            contents.extend(self.preset_bytes(path, &copies).map(|bytes| (path.clone(), bytes)));
        }

        // Every file is written beside its place before any takes that place.
        let drafts = contents.iter().map(|(path, bytes)| Draft::filled(path, bytes)).collect::<Result<Vec<_>, _>>()?;
        Draft::commit_all(drafts)?;

        self.history.follow_copies(&copies);
        self.note_written(&contents, &copies, preset_path);
        Ok(contents.into_keys().collect())
    }

    fn moves_to(&self, preset_path: Option<&Path>) -> bool {
        preset_path.is_some_and(|path| path != self.path)
    }

    fn check_can_save(&self, preset_path: Option<&Path>) -> Result<(), SaveError> {
        let moves = self.moves_to(preset_path);

        // A preset that is saved elsewhere overwrites nothing.
        if let Some(path) = self.first_conflict().filter(|path| !(moves && self.is_preset_file(path))) {
            return Err(SaveError::Conflict(paths::file_name(path)));
        }
        if moves && self.preset_error.is_some() {
            return Err(SaveError::BrokenPreset);
        }
        Ok(())
    }

    /// Those that were edited, and those that are in use but gone from the disk.
    fn changed_texts(&self) -> Contents {
        let is_gone =
            |path: &PathBuf, buffer: &Buffer| buffer.read_error.is_some() && !path.exists() && self.tabs.contains(path);

        self.buffers
            .iter()
            .filter(|(path, _)| !packed::is_packed(path) && !self.is_preset_file(path))
            .filter(|(path, buffer)| buffer.is_edited() || is_gone(path, buffer))
            .map(|(path, buffer)| (path.clone(), buffer.saved.encode(&buffer.text)))
            .collect()
    }

    /// `None` if the file at `path` holds them already.
    fn preset_bytes(&self, path: &Path, copies: &Copies) -> Option<Vec<u8>> {
        let moved = self.base.with_paths(|path| copies.get(path).cloned().unwrap_or_else(|| path.to_owned()));
        let buffer = match self.buffers.get(&self.path) {
            Some(buffer) if self.is_preset_file(&self.path) => buffer,
            _ => return Some(self.preset_text(&moved, path).into_bytes()),
        };

        // A text with an error is saved as it was typed.
        let text = if self.preset_error.is_some() { buffer.text.to_string() } else { self.preset_text(&moved, path) };
        let is_on_disk = path == self.path && *buffer.saved.text == text && buffer.read_error.is_none();
        (!is_on_disk).then(|| buffer.saved.encode(&text))
    }

    fn bytes_of(&self, path: &Path) -> Result<Vec<u8>, SaveError> {
        match self.buffers.get(path) {
            Some(buffer) => Ok(buffer.text.as_bytes().to_vec()),
            None => Ok(files::system().bytes(path, limits::ASSET_BYTES)?.into()),
        }
    }

    /// Built-in files cannot change, so those that were edited, or all those of a built-in document, are copied.
    /// So are the tabs of an export.
    fn copies_for(&self, preset_path: &Path) -> Copies {
        let mut needed = self.base.paths();
        needed.retain(|path| embedded::contains(path) && (embedded::contains(&self.path) || self.is_unsaved(path)));
        needed.extend(copy::tabs_to_unpack(files::system(), &self.base));
        needed.sort();
        needed.dedup();

        let may_take = |from: &Path, to: &Path| {
            to.symlink_metadata().is_err() || std::fs::read(to).ok() == self.bytes_of(from).ok()
        };
        let mut copies = copy::destinations(&needed, paths::folder(preset_path), may_take);

        // The shader of a template is the user's own, and takes the name that they chose.
        let named = preset_path.with_extension(paths::extension(&self.path));
        if let Some(own) = copies.get_mut(&self.path)
            && FileKind::of(&self.path) == FileKind::Shader
            && !named.exists()
        {
            *own = named;
        }
        copies
    }

    fn note_written(&mut self, contents: &Contents, copies: &Copies, preset_path: Option<PathBuf>) {
        let leaves_preset = self.moves_to(preset_path.as_deref()) && self.is_preset_file(&self.path);
        let old_preset = leaves_preset.then(|| self.path.clone());
        for gone in copies.keys().chain(&old_preset) {
            self.now.buffers.remove(gone);
            self.now.tabs.retain(|tab| tab != gone);
        }

        for (path, bytes) in contents.iter().filter(|(path, _)| is_text_file(path)) {
            self.now.buffers.extend(TextFile::decode(bytes).ok().map(|file| (path.clone(), Buffer::new(file))));
            self.now.stamps.insert(path.clone(), files::system().stamp(path));
            if !self.tabs.contains(path) {
                self.now.tabs.push(path.clone());
            }
        }

        if let Some(path) = preset_path {
            self.now.path = path;
            self.parse_preset_text();
            self.mark_settings_saved();
        }
    }
}
