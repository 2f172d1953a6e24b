//! Save, and save as. If any file cannot be written, none is, and the work stays unsaved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Buffer, Document};
use crate::base::files::{self, ReadError, Stamp};
use crate::base::paths::{self, FileKind};
use crate::base::text::TextFile;
use crate::base::write::{Draft, WriteError};
use crate::base::{embedded, limits};
use crate::preset::Preset;
use crate::scene::copy;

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

impl Document {
    /// Where the preset goes on a plain save: `Some(None)` if a bare shader needs none, `None` if the user must say.
    pub fn usual_place(&self) -> Option<Option<PathBuf>> {
        let beside = self.path.with_extension("toml");
        let needs_preset =
            self.has_new_settings || self.buffers.keys().any(|path| embedded::contains(path) && self.is_unsaved(path));
        match self.is_preset_file(&self.path) {
            _ if embedded::contains(&self.path) => None,
            true => Some(Some(self.path.clone())),
            false if !needs_preset => Some(None),
            false => (!beside.exists()).then_some(Some(beside)),
        }
    }

    /// Writes every changed file, and the preset to `place`. Returns the files that were written.
    pub fn save(&mut self, place: Option<&Path>) -> Result<Vec<PathBuf>, SaveError> {
        self.refresh(true);
        let place = place.map(paths::absolute);
        let moves = place.as_ref().is_some_and(|place| *place != self.path);
        if let Some(path) = self.first_conflict().filter(|path| !(moves && self.is_preset_file(path))) {
            return Err(SaveError::Conflict(paths::file_name(path)));
        }
        if moves && self.preset_error.is_some() {
            return Err(SaveError::BrokenPreset);
        }
        let copies = place.as_deref().map(|place| self.copies_for(place)).unwrap_or_default();
        let moved = self.base.with_paths(|path| copies.get(path).cloned().unwrap_or_else(|| path.to_owned()));
        let mut contents: BTreeMap<PathBuf, Vec<u8>> = BTreeMap::new();
        for (from, to) in &copies {
            contents.insert(to.clone(), self.bytes_of(from)?);
        }
        for (path, buffer) in
            self.buffers.iter().filter(|(path, _)| !embedded::contains(path) && !self.is_preset_file(path))
        {
            if buffer.text != buffer.saved.text
                || (buffer.trouble.is_some() && !path.exists() && self.tabs.contains(path))
            {
                contents.insert(path.clone(), buffer.saved.encode(&buffer.text));
            }
        }
        if let Some(place) = &place {
            let own = self.buffers.get(&self.path).filter(|_| self.is_preset_file(&self.path));
            let text = own
                .filter(|_| self.preset_error.is_some())
                .map_or_else(|| self.preset_text(&moved, place), |buffer| buffer.text.to_string());
            if moves || own.is_none_or(|buffer| *buffer.saved.text != text || buffer.trouble.is_some()) {
                contents.insert(
                    place.clone(),
                    own.map_or_else(|| text.clone().into_bytes(), |buffer| buffer.saved.encode(&text)),
                );
            }
        }
        let drafts = contents.iter().map(|(path, bytes)| Draft::filled(path, bytes)).collect::<Result<Vec<_>, _>>()?;
        drafts.into_iter().try_for_each(Draft::commit)?;
        self.move_history(&copies);
        self.note_written(&contents, &copies, place);
        Ok(contents.into_keys().collect())
    }

    fn bytes_of(&self, path: &Path) -> Result<Vec<u8>, SaveError> {
        match self.buffers.get(path) {
            Some(buffer) => Ok(buffer.text.as_bytes().to_vec()),
            None => Ok(files::read(path, limits::ASSET_BYTES)?.into()),
        }
    }

    /// Built-in files cannot change, so those that were edited, or all those of a built-in document, are copied.
    fn copies_for(&self, place: &Path) -> BTreeMap<PathBuf, PathBuf> {
        let mut needed = self.base.paths();
        needed.retain(|path| embedded::contains(path) && (embedded::contains(&self.path) || self.is_unsaved(path)));
        needed.sort();
        needed.dedup();
        let may_take = |from: &Path, to: &Path| {
            to.symlink_metadata().is_err() || std::fs::read(to).ok() == self.bytes_of(from).ok()
        };
        let mut copies = copy::destinations(&needed, paths::folder(place), may_take);
        // The shader of a template is the user's own, and takes the name that they chose.
        let named = place.with_extension("wgsl");
        if let Some(own) =
            copies.get_mut(&self.path).filter(|_| FileKind::of(&self.path) == FileKind::Shader && !named.exists())
        {
            *own = named;
        }
        copies
    }

    fn note_written(
        &mut self,
        contents: &BTreeMap<PathBuf, Vec<u8>>,
        copies: &BTreeMap<PathBuf, PathBuf>,
        place: Option<PathBuf>,
    ) {
        let moves = place.as_ref().is_some_and(|place| *place != self.path);
        let old_preset = Some(self.path.clone()).filter(|path| moves && self.is_preset_file(path));
        for gone in copies.keys().chain(&old_preset) {
            self.buffers.remove(gone);
            self.tabs.retain(|tab| tab != gone);
        }
        for (path, bytes) in
            contents.iter().filter(|(path, _)| !matches!(FileKind::of(path), FileKind::Image | FileKind::Mesh))
        {
            self.buffers.extend(TextFile::decode(bytes).ok().map(|file| (path.clone(), Buffer::new(file))));
            self.stamps.insert(path.clone(), Stamp::of(path));
            if !self.tabs.contains(path) {
                self.tabs.push(path.clone());
            }
        }
        self.revision += 1;
        if let Some(place) = place {
            self.path = place;
            self.read_preset_text();
            self.saved = Arc::<Preset>::clone(&self.base);
            self.has_new_settings = false;
        }
    }
}
