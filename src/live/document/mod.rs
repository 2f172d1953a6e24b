//! The open document: its preset, the text of its files, and what of it is unsaved.

mod disk;
mod history;
mod saving;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

pub use history::Gesture;

use crate::base::files::{self, ReadError, Stamp};
use crate::base::paths::{self, FileKind};
use crate::base::text::TextFile;
use crate::base::{Diagnostic, SourceFile, cache, embedded};
use crate::preset::{self, Preset};

#[derive(Clone)]
pub struct Buffer {
    pub text: Arc<str>,
    /// As it was last read or written.
    pub saved: TextFile,
    /// What the disk holds now, if it changed under unsaved edits.
    pub conflict: Option<TextFile>,
    /// Why it can no longer be read.
    pub trouble: Option<String>,
}

impl Buffer {
    fn new(saved: TextFile) -> Self {
        Self { text: saved.text.clone(), saved, conflict: None, trouble: None }
    }
}

pub struct Document {
    pub id: u64,
    /// A preset, or a bare shader, mesh or image. Empty when nothing is open.
    pub path: PathBuf,
    /// The base seen through the chosen variant: what is drawn, and what panels edit.
    pub shown: Arc<Preset>,
    pub variant: Option<String>,
    base: Arc<Preset>,
    saved: Arc<Preset>,
    /// The preset's latest text that parsed. Edits from panels are patched into it.
    basis: Option<Arc<str>>,
    /// Whether panels have changed the preset since its buffer was last written.
    is_text_behind: bool,
    /// Whether it differs from the saved one in more than the camera.
    has_new_settings: bool,
    pub preset_error: Option<Diagnostic>,
    pub buffers: BTreeMap<PathBuf, Buffer>,
    /// The text files in use, in the order of their tabs.
    pub tabs: Vec<PathBuf>,
    /// Every file that the document depends on.
    pub stamps: BTreeMap<PathBuf, Option<Stamp>>,
    pub revision: u64,
    pub changed_on_disk_at: Option<Instant>,
    history: history::History,
}

impl Document {
    pub fn empty() -> Self {
        Self::with_preset(PathBuf::new(), Preset::default())
    }

    fn with_preset(path: PathBuf, preset: Preset) -> Self {
        let preset = Arc::new(preset);
        Self {
            id: cache::unique_id(),
            path,
            shown: preset.clone(),
            variant: None,
            base: preset.clone(),
            saved: preset,
            basis: None,
            is_text_behind: false,
            has_new_settings: false,
            preset_error: None,
            buffers: BTreeMap::new(),
            tabs: Vec::new(),
            stamps: BTreeMap::new(),
            revision: 1,
            changed_on_disk_at: None,
            history: history::History::default(),
        }
    }

    /// Fails only if the file cannot be read. One with errors opens, with its errors.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let path = paths::absolute(path);
        let stamp = Stamp::of(&path);
        let text = (!matches!(FileKind::of(&path), FileKind::Mesh | FileKind::Image))
            .then(|| files::read_text(&path))
            .transpose()?;
        let mut document = Self::from_text(path.clone(), text);
        document.stamps.insert(path, stamp);
        Ok(document)
    }

    fn from_text(path: PathBuf, text: Option<TextFile>) -> Self {
        let is_preset = FileKind::of(&path) == FileKind::Preset;
        let mut document =
            Self::with_preset(path.clone(), if is_preset { Preset::default() } else { Preset::for_file(&path) });
        if let Some(text) = text {
            document.buffers.insert(path.clone(), Buffer::new(text));
            document.tabs.push(path);
        }
        if is_preset {
            document.read_preset_text();
            document.saved = document.base.clone();
            document.has_new_settings = false;
        }
        document
    }

    pub fn is_empty(&self) -> bool {
        self.path.as_os_str().is_empty()
    }

    pub fn is_preset_file(&self, path: &Path) -> bool {
        path == self.path && FileKind::of(path) == FileKind::Preset
    }

    pub fn is_read_only(path: &Path) -> bool {
        path.starts_with(embedded::LIBRARY)
    }

    pub fn is_unsaved(&self, path: &Path) -> bool {
        let Some(buffer) = self.buffers.get(path) else { return false };
        let typed = self
            .basis
            .as_ref()
            .filter(|_| self.is_preset_file(path) && self.preset_error.is_none())
            .unwrap_or(&buffer.text);
        *typed != buffer.saved.text || (self.is_preset_file(path) && self.has_new_settings)
    }

    /// Looking around is not work: the camera is saved with the rest, but never asks to be.
    pub fn has_unsaved_work(&self) -> bool {
        self.has_new_settings || self.buffers.keys().any(|path| self.is_unsaved(path))
    }

    pub fn texts(&self) -> HashMap<PathBuf, Arc<str>> {
        self.buffers.iter().map(|(path, buffer)| (path.clone(), buffer.text.clone())).collect()
    }

    /// The preset's text is brought up to date only when somebody looks.
    pub fn text(&mut self, path: &Path) -> Option<Arc<str>> {
        if self.is_preset_file(path) && self.preset_error.is_none() && std::mem::take(&mut self.is_text_behind) {
            let text = self.preset_text(&self.base, path);
            self.buffers.get_mut(path)?.text = text.into();
        }
        Some(self.buffers.get(path)?.text.clone())
    }

    fn preset_text(&self, preset: &Preset, path: &Path) -> String {
        preset::rewrite(self.basis.clone().map(|text| SourceFile::new(&self.path, text)).as_ref(), preset, path)
    }

    pub fn set_text(&mut self, path: &Path, text: Arc<str>, gesture: Gesture) {
        if !Self::is_read_only(path) && self.buffers.get(path).is_some_and(|buffer| buffer.text != text) {
            self.remember(gesture);
            self.put_text(path, text);
        }
    }

    fn put_text(&mut self, path: &Path, text: Arc<str>) {
        self.buffers.entry(path.to_owned()).and_modify(|buffer| buffer.text = text);
        self.revision += 1;
        if self.is_preset_file(path) {
            self.read_preset_text();
        }
    }

    fn read_preset_text(&mut self) {
        let Some(text) = self.buffers.get(&self.path).map(|buffer| buffer.text.clone()) else { return };
        self.is_text_behind = false;
        match Preset::parse(&SourceFile::new(&self.path, text.clone())) {
            Ok(preset) => {
                (self.basis, self.preset_error) = (Some(text), None);
                self.set_base(Arc::new(preset));
            }
            Err(error) => self.preset_error = Some(error),
        }
    }

    fn set_base(&mut self, base: Arc<Preset>) {
        let varied = self.variant.as_ref().and_then(|name| base.with_variant(name).ok());
        self.variant = self.variant.take().filter(|_| varied.is_some());
        self.shown = varied.map_or_else(|| base.clone(), Arc::new);
        self.has_new_settings = Preset { camera: self.saved.camera.clone(), ..(*base).clone() } != *self.saved;
        self.base = base;
        self.revision += 1;
    }

    /// Takes what the panels made of `shown`. An edit against the chosen variant leaves it, and keeps the look.
    pub fn edit(&mut self, edited: Preset, gesture: Gesture) {
        self.remember(gesture);
        let base = self.variant.as_ref().and_then(|name| self.base.edited_through(name, &edited));
        self.variant = self.variant.take().filter(|_| base.is_some());
        self.is_text_behind = true;
        self.set_base(Arc::new(base.unwrap_or(edited)));
    }

    pub fn choose_variant(&mut self, name: Option<String>) {
        self.remember(Gesture::Single);
        self.variant = name;
        self.set_base(self.base.clone());
    }

    /// Moves the unsaved settings into a variant, and chooses it.
    pub fn store_variant(&mut self, name: &str) {
        self.remember(Gesture::Single);
        (self.variant, self.is_text_behind) = (Some(name.to_owned()), true);
        self.set_base(Arc::new(self.shown.storing_variant(name, &self.saved)));
    }

    pub fn remove_variant(&mut self, name: &str) {
        self.remember(Gesture::Single);
        let mut base = (*self.base).clone();
        base.variants.remove(name);
        self.is_text_behind = true;
        self.set_base(Arc::new(base));
    }

    /// The preset through any one of its variants.
    pub fn through(&self, variant: Option<&str>) -> Arc<Preset> {
        variant.and_then(|name| self.base.with_variant(name).ok()).map_or_else(|| self.base.clone(), Arc::new)
    }
}
