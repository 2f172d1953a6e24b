//! The document's fields, and how a preset and its text are kept in step.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use shaderkiln_base::file_system::{ReadError, Stamp};
use shaderkiln_base::paths::{self, FileKind};
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Diagnostic, SourceFile, cache, embedded};
use shaderkiln_scene::open;
use shaderkiln_scene::preset::{self, Preset};

use super::buffer::Buffer;
use super::history::{Gesture, History, Snapshot};
use super::hold::{Activity, Hold};
use crate::files;

pub struct Document {
    pub id: u64,
    /// A preset, or a bare shader, mesh or image. Empty when nothing is open.
    pub path: PathBuf,
    /// Goes up with every change.
    pub revision: u64,

    /// The base seen through the chosen variant: what is drawn, and what panels edit.
    pub shown: Arc<Preset>,
    pub variant: Option<String>,
    /// The step of the lesson that is shown, in place of a variant. Panels then change only that view of the preset.
    pub step: Option<usize>,
    /// The preset with no variant applied.
    pub(super) base: Arc<Preset>,
    pub(super) saved: Arc<Preset>,
    /// Whether the base differs from the saved preset in more than the camera.
    pub(super) has_new_settings: bool,

    /// The preset's latest text that parsed. Edits from panels are patched into it.
    pub(super) parsed_text: Option<Arc<str>>,
    /// Whether panels have changed the preset since its buffer was last written.
    pub(super) is_text_behind: bool,
    pub preset_error: Option<Diagnostic>,

    pub buffers: BTreeMap<PathBuf, Buffer>,
    /// The text files in use, in the order of their tabs.
    pub tabs: Vec<PathBuf>,
    /// Every file that the document depends on.
    pub stamps: BTreeMap<PathBuf, Option<Stamp>>,
    pub changed_on_disk_at: Option<Instant>,

    /// What is not done with it until the user has had their say, because that ended the last run.
    pub hold: Option<Hold>,
    /// Whether its shaders have brought the driver down. That stays true when the hold is off.
    pub has_crashed: bool,

    pub(super) history: History,
}

/// Whether the file gets a buffer and a tab.
pub(super) fn is_text_file(path: &Path) -> bool {
    matches!(FileKind::of(path), FileKind::Preset | FileKind::Shader)
}

/// For a file that is no preset. An export with a fault stays one pass, and building that reports the fault.
pub(super) fn implied_preset(path: &Path) -> Preset {
    open::preset(&mut files::reader(), path).unwrap_or_else(|_| Preset::for_file(&files::reader(), path))
}

impl Document {
    pub fn empty() -> Self {
        Self::with_preset(PathBuf::new(), Preset::default())
    }

    /// Fails only if the file cannot be read. One with errors opens, with its errors.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let path = paths::absolute(&open::image_tab_in(files::system(), path).unwrap_or_else(|| path.to_owned()));
        let stamp = files::system().stamp(&path);
        let text = is_text_file(&path).then(|| files::system().text(&path)).transpose()?;

        let mut document = Self::from_text(path.clone(), text);
        document.stamps.insert(path, stamp);
        Ok(document)
    }

    pub(super) fn from_text(path: PathBuf, text: Option<TextFile>) -> Self {
        let is_preset = FileKind::of(&path) == FileKind::Preset;
        let preset = if is_preset { Preset::default() } else { implied_preset(&path) };
        let mut document = Self::with_preset(path.clone(), preset);

        if let Some(text) = text {
            document.buffers.insert(path.clone(), Buffer::new(text));
            document.tabs.push(path);
        }
        if is_preset {
            document.parse_preset_text();
            document.mark_settings_saved();
        }
        document
    }

    fn with_preset(path: PathBuf, preset: Preset) -> Self {
        let preset = Arc::new(preset);
        Self {
            id: cache::unique_id(),
            path,
            revision: 1,
            shown: preset.clone(),
            variant: None,
            step: None,
            base: preset.clone(),
            saved: preset,
            has_new_settings: false,
            parsed_text: None,
            is_text_behind: false,
            preset_error: None,
            buffers: BTreeMap::new(),
            tabs: Vec::new(),
            stamps: BTreeMap::new(),
            changed_on_disk_at: None,
            hold: None,
            has_crashed: false,
            history: History::default(),
        }
    }

    pub fn held_by(self, hold: Option<Hold>) -> Self {
        Self { hold, has_crashed: hold.is_some_and(|hold| hold.activity == Activity::Compiling), ..self }
    }

    pub fn release(&mut self) {
        self.hold = None;
        self.revision += 1;
    }

    /// Whether it was opened from a Shadertoy export.
    pub fn is_export(&self) -> bool {
        paths::extension(&self.path) == "json"
    }

    pub fn is_empty(&self) -> bool {
        self.path.as_os_str().is_empty()
    }

    pub fn is_preset_file(&self, path: &Path) -> bool {
        path == self.path && FileKind::of(path) == FileKind::Preset
    }

    pub fn is_read_only(path: &Path) -> bool {
        path.starts_with(embedded::LIBRARY) || path.starts_with(embedded::DIALECTS)
    }

    pub fn is_unsaved(&self, path: &Path) -> bool {
        let Some(buffer) = self.buffers.get(path) else { return false };
        if !self.is_preset_file(path) {
            return buffer.is_edited();
        }

        // The buffer may hold a moved camera, so it is the text that the user typed that counts.
        let typed = self.parsed_text.as_ref().filter(|_| self.preset_error.is_none()).unwrap_or(&buffer.text);
        self.has_new_settings || *typed != buffer.saved.text
    }

    /// Looking around is not work: the camera is saved with the rest, but never asks to be.
    pub fn has_unsaved_work(&self) -> bool {
        self.has_new_settings || self.buffers.keys().any(|path| self.is_unsaved(path))
    }

    pub fn texts(&self) -> HashMap<PathBuf, Arc<str>> {
        self.buffers.iter().map(|(path, buffer)| (path.clone(), buffer.text.clone())).collect()
    }

    /// The preset's text is brought up to date only when somebody asks for it.
    pub fn text(&mut self, path: &Path) -> Option<Arc<str>> {
        if self.is_preset_file(path) && self.preset_error.is_none() && std::mem::take(&mut self.is_text_behind) {
            let text = self.preset_text(&self.base, path);
            self.buffers.get_mut(path)?.text = text.into();
        }
        Some(self.buffers.get(path)?.text.clone())
    }

    /// The preset through any one of its variants.
    pub fn through(&self, variant: Option<&str>) -> Arc<Preset> {
        variant.and_then(|name| self.base.with_variant(name).ok()).map_or_else(|| self.base.clone(), Arc::new)
    }

    /// `preset` as a file at `path`, with the comments and layout that the user gave it.
    pub(super) fn preset_text(&self, preset: &Preset, path: &Path) -> String {
        let original = self.parsed_text.clone().map(|text| SourceFile::new(&self.path, text));
        preset::rewrite(original.as_ref(), preset, path)
    }

    pub(super) fn put_text(&mut self, path: &Path, text: Arc<str>) {
        self.buffers.entry(path.to_owned()).and_modify(|buffer| buffer.text = text);
        self.revision += 1;

        if self.is_preset_file(path) {
            self.parse_preset_text();
        }
    }

    /// A text with an error leaves the settings as they were.
    pub(super) fn parse_preset_text(&mut self) {
        let Some(text) = self.buffers.get(&self.path).map(|buffer| buffer.text.clone()) else { return };
        self.is_text_behind = false;

        match Preset::parse(&SourceFile::new(&self.path, text.clone())) {
            Ok(preset) => {
                self.parsed_text = Some(text);
                self.preset_error = None;
                self.set_base(Arc::new(preset));
            }
            Err(error) => self.preset_error = Some(error),
        }
    }

    pub(super) fn set_base(&mut self, base: Arc<Preset>) {
        let varied = self.variant.as_ref().and_then(|name| base.with_variant(name).ok());
        if varied.is_none() {
            self.variant = None;
        }

        self.step = self.step.filter(|&index| index < base.lesson.len());
        let varied = varied.or_else(|| base.with_step(&base.lesson[self.step?]).ok());
        self.shown = varied.map_or_else(|| base.clone(), Arc::new);
        self.has_new_settings = Preset { camera: self.saved.camera.clone(), ..(*base).clone() } != *self.saved;
        self.base = base;
        self.revision += 1;
    }

    pub(super) fn mark_settings_saved(&mut self) {
        self.saved = self.base.clone();
        self.has_new_settings = false;
    }

    /// To be called just before a change, so that undo can take it back.
    pub(super) fn remember(&mut self, gesture: Gesture) {
        if self.history.begin_change(gesture) {
            self.history.push(self.snapshot());
        }
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            base: self.base.clone(),
            variant: self.variant.clone(),
            step: self.step.map(|index| (index, self.shown.clone())),
            parsed_text: self.parsed_text.clone(),
            is_text_behind: self.is_text_behind,
            preset_error: self.preset_error.clone(),
            texts: self.texts(),
        }
    }
}
