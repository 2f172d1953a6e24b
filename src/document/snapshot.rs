//! The document at one moment. A snapshot that has been handed out never changes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use shaderkiln_base::file_system::Stamp;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Diagnostic, Files, SourceFile, embedded};
use shaderkiln_scene::packed;
use shaderkiln_scene::preset::{self, Preset};
use shaderkiln_shader::FileKind;

use super::hold::Hold;
use crate::files;

#[derive(Clone, Default)]
pub struct Snapshot {
    /// The same for all snapshots of one document.
    pub id: u64,
    /// It is higher in every later snapshot, even in one of another document.
    pub revision: u64,
    /// A preset, or a bare shader, mesh or image. Empty when nothing is open.
    pub path: PathBuf,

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
    /// That text with those edits, if there are any. It is worked out when somebody first asks for it.
    pub(super) patched_text: Option<Arc<OnceLock<Arc<str>>>>,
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

    pub can_undo: bool,
    pub can_redo: bool,
}

/// One text file of the document, beside what the disk holds.
#[derive(Clone)]
pub struct Buffer {
    /// As it was typed or read. A preset's lacks the edits from panels, which [`Snapshot::text`] adds.
    pub text: Arc<str>,
    /// As it was last read or written.
    pub saved: TextFile,
    /// What the disk holds now, if it changed under unsaved edits.
    pub conflict: Option<TextFile>,
    /// Why the file can no longer be read.
    pub read_error: Option<String>,
}

impl Buffer {
    pub fn new(saved: TextFile) -> Self {
        Self { text: saved.text.clone(), saved, conflict: None, read_error: None }
    }

    pub fn is_edited(&self) -> bool {
        self.text != self.saved.text
    }
}

impl Snapshot {
    /// Whether it was opened from a Shadertoy export.
    pub fn is_export(&self) -> bool {
        packed::is_export(&self.path)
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
        buffer.is_edited() || (self.has_new_settings && self.is_preset_file(path))
    }

    /// Looking around is not work: the camera is saved with the rest, but never asks to be.
    pub fn has_unsaved_work(&self) -> bool {
        self.has_new_settings || self.buffers.values().any(Buffer::is_edited)
    }

    pub fn first_conflict(&self) -> Option<&Path> {
        self.buffers.iter().find(|(_, buffer)| buffer.conflict.is_some()).map(|(path, _)| path.as_path())
    }

    /// The text of a file as the user sees it.
    pub fn text(&self, path: &Path) -> Option<Arc<str>> {
        let buffer = self.buffers.get(path)?;
        match &self.patched_text {
            Some(patched) if self.is_preset_file(path) && self.preset_error.is_none() => {
                Some(patched.get_or_init(|| self.preset_text(&self.base, path).into()).clone())
            }
            _ => Some(buffer.text.clone()),
        }
    }

    /// What a build reads from: the buffers, and the disk for all else.
    pub fn files(&self) -> Files {
        let texts = self.buffers.iter().map(|(path, buffer)| (path.clone(), buffer.text.clone()));
        files::reader().with_unsaved(texts.collect())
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
}
