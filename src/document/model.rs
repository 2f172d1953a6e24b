//! The document itself, and how a preset and its text are kept in step.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{SourceFile, cache, paths};
use shaderkiln_scene::open;
use shaderkiln_scene::preset::Preset;
use shaderkiln_shader::FileKind;

use super::history::{Gesture, History};
use super::hold::{Activity, Hold};
use super::snapshot::{Buffer, Snapshot};
use crate::files;

/// It reads like its own newest snapshot, and only this module can change it.
pub struct Document {
    pub(super) now: Snapshot,
    pub(super) history: History,
    /// The text files that the last build of the shown preset read.
    pub(super) used: Vec<PathBuf>,
}

impl Deref for Document {
    type Target = Snapshot;

    fn deref(&self) -> &Snapshot {
        &self.now
    }
}

/// Whether the file gets a buffer and a tab.
pub(super) fn is_text_file(path: &Path) -> bool {
    matches!(FileKind::of(path), FileKind::Preset | FileKind::Shader)
}

/// For a file that is no preset. An export with a fault stays one pass, and building that reports the fault.
pub(super) fn implied_preset(path: &Path) -> Preset {
    let mut files = files::reader();
    open::preset(&mut files, path).unwrap_or_else(|_| Preset::for_file(&files, path))
}

impl Document {
    pub fn empty() -> Self {
        Self::with_preset(PathBuf::new(), Preset::default())
    }

    /// Fails only if the file cannot be read. One with errors opens, with its errors.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let system = files::system();
        let path = paths::absolute(&open::image_tab_in(system, path).unwrap_or_else(|| path.to_owned()));
        let stamp = system.stamp(&path);
        let text = if is_text_file(&path) { Some(system.text(&path)?) } else { None };

        let mut document = Self::from_text(path.clone(), text);
        document.now.stamps.insert(path, stamp);
        Ok(document)
    }

    pub(super) fn from_text(path: PathBuf, text: Option<TextFile>) -> Self {
        let is_preset = FileKind::of(&path) == FileKind::Preset;
        let preset = if is_preset { Preset::default() } else { implied_preset(&path) };
        let mut document = Self::with_preset(path.clone(), preset);

        if let Some(text) = text {
            document.now.buffers.insert(path.clone(), Buffer::new(text));
            document.now.tabs.push(path);
        }
        if is_preset {
            document.parse_preset_text();
            document.mark_settings_saved();
        }
        document
    }

    fn with_preset(path: PathBuf, preset: Preset) -> Self {
        let preset = Arc::new(preset);
        let now = Snapshot {
            id: cache::unique_id(),
            path,
            shown: preset.clone(),
            base: preset.clone(),
            saved: preset,
            ..Snapshot::default()
        };
        Self { now, history: History::default(), used: Vec::new() }
    }

    pub fn held_by(mut self, hold: Option<Hold>) -> Self {
        self.now.hold = hold;
        self.now.has_crashed = hold.is_some_and(|hold| hold.activity == Activity::Compiling);
        self
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::new(Snapshot {
            revision: cache::unique_id(),
            can_undo: self.history.can_undo(),
            can_redo: self.history.can_redo(),
            ..self.now.clone()
        })
    }

    /// Gives up a change that could not be finished. The stamps stay, so that a file that caused this is not read again.
    pub fn fall_back_to(&mut self, snapshot: &Snapshot) {
        self.now = Snapshot { stamps: std::mem::take(&mut self.now.stamps), ..snapshot.clone() };
    }

    pub(super) fn put_text(&mut self, path: &Path, text: Arc<str>) {
        if let Some(buffer) = self.now.buffers.get_mut(path) {
            buffer.text = text;
        }
        if self.is_preset_file(path) {
            self.parse_preset_text();
        }
    }

    /// A text with an error leaves the settings as they were.
    pub(super) fn parse_preset_text(&mut self) {
        let Some(text) = self.buffers.get(&self.path).map(|buffer| buffer.text.clone()) else { return };
        self.now.patched_text = None;

        match Preset::parse(&SourceFile::new(&self.path, text.clone())) {
            Ok(preset) => {
                self.now.parsed_text = Some(text);
                self.now.preset_error = None;
                self.set_base(Arc::new(preset));
            }
            Err(error) => self.now.preset_error = Some(error),
        }
    }

    /// For settings that the preset's text does not say yet.
    pub(super) fn change_base(&mut self, base: Preset) {
        self.now.patched_text = Some(Arc::default());
        self.set_base(Arc::new(base));
    }

    pub(super) fn set_base(&mut self, base: Arc<Preset>) {
        let now = &mut self.now;
        let varied = now.variant.as_ref().and_then(|name| base.with_variant(name).ok());
        if varied.is_none() {
            now.variant = None;
        }

        now.step = now.step.filter(|&index| index < base.lesson.len());
        let varied = varied.or_else(|| base.with_step(&base.lesson[now.step?]).ok());
        now.shown = varied.map_or_else(|| base.clone(), Arc::new);
        now.has_new_settings = base.without_camera() != now.saved.without_camera();
        now.base = base;
    }

    pub(super) fn mark_settings_saved(&mut self) {
        self.now.saved = self.base.clone();
        self.now.has_new_settings = false;
    }

    /// To be called just before a change, so that undo can take it back.
    pub(super) fn remember(&mut self, gesture: Gesture) {
        self.history.begin_change(gesture, &self.now);
    }
}
