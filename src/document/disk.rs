//! Keeps the document in step with the disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use shaderkiln_base::file_system::Stamp;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Files, embedded, paths};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{open, packed};

use super::buffer::Buffer;
use super::history::Gesture;
use super::model::{Document, implied_preset};
use crate::files;

/// The shaders behind the view modes, which are no part of the user's work.
const VIEW_SHADERS: &str = "kiln:/shaders/views";

/// What a look at the disk found.
#[derive(Debug, Default, PartialEq)]
pub struct News {
    pub needs_build: bool,
    /// Something has changed that no new picture will announce.
    pub needs_notice: bool,
}

/// How closely to look for changes.
#[derive(Clone, Copy, PartialEq)]
pub enum Check {
    /// By size and time alone.
    Stamps,
    /// Also reads a text that was written moments ago, since a coarse clock can give two saves one stamp.
    FreshTexts,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BuildOutcome {
    Built,
    /// The build stopped early, so it did not read every file that it needs.
    Failed,
}

/// The user's answer when a file has changed on disk under unsaved edits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resolution {
    /// The disk is left alone until the next save.
    KeepMine,
    TakeDisk,
}

impl Document {
    /// Takes on the files that a build read. Returns whether there are new ones to watch.
    pub fn adopt(&mut self, files: &Files, outcome: BuildOutcome) -> bool {
        let known_count = self.stamps.len();

        // The stamp of a buffer goes with the text that was read then, so it stays.
        for (path, stamp) in files.stamps.iter().filter(|(path, _)| !self.buffers.contains_key(*path)) {
            self.stamps.insert(path.clone(), *stamp);
        }
        for (path, loaded) in &files.texts {
            self.buffers.entry(path.clone()).or_insert_with(|| Buffer::new(loaded.clone()));
        }

        self.tabs = self.tabs_after(files, outcome);
        self.stamps.len() > known_count
    }

    fn tabs_after(&self, files: &Files, outcome: BuildOutcome) -> Vec<PathBuf> {
        let used = files.texts.iter().map(|(path, _)| path).filter(|path| !path.starts_with(VIEW_SHADERS));
        let stays = |path: &&PathBuf| outcome == BuildOutcome::Failed || **path == self.path || self.is_unsaved(path);

        let mut tabs: Vec<PathBuf> = Vec::new();
        for path in used.chain(self.tabs.iter().filter(stays)) {
            if !tabs.contains(path) {
                tabs.push(path.clone());
            }
        }

        // An export is edited through its tabs, unless it is too broken to have any.
        if self.is_export() && tabs.iter().any(|path| packed::export_holding(path).is_some()) {
            tabs.retain(|path| *path != self.path || self.is_unsaved(path));
        }

        tabs.sort_by_key(|path| {
            (
                Self::is_read_only(path) || paths::extension(path) == "json",
                self.is_preset_file(path),
                !open::is_image_tab(path),
            )
        });
        tabs
    }

    /// The files that another program could change.
    pub fn watched_files(&self) -> Vec<PathBuf> {
        self.stamps.keys().filter(|path| !embedded::contains(path)).cloned().collect()
    }

    /// Looks at every file, and takes on what has changed.
    pub fn refresh(&mut self, check: Check) -> News {
        let mut news = News::default();

        for path in self.watched_files() {
            let stamp = files::system().stamp(&path);
            let is_changed = self.stamps.insert(path.clone(), stamp) != Some(stamp);

            if !self.buffers.contains_key(&path) {
                news.needs_build |= is_changed;
            } else if is_changed || (check == Check::FreshTexts && stamp.is_some_and(Stamp::is_fresh)) {
                self.reread(&path, &mut news);
            }
        }

        if news.needs_build || news.needs_notice {
            self.changed_on_disk_at = Some(Instant::now());
        }
        news
    }

    fn reread(&mut self, path: &Path, news: &mut News) {
        let read = files::system().text(path);
        let is_unsaved = self.is_unsaved(path);
        let current = self.text(path);
        let Some(buffer) = self.buffers.get_mut(path) else { return };

        let old_conflict = buffer.conflict.take();
        let old_error = std::mem::replace(&mut buffer.read_error, read.as_ref().err().map(ToString::to_string));

        match read {
            Err(_) => buffer.conflict = old_conflict.clone(),
            Ok(file) if file.text == buffer.saved.text => buffer.saved = file,
            Ok(file) if is_unsaved && current.as_ref() != Some(&file.text) => buffer.conflict = Some(file),
            Ok(file) => {
                log::debug!("{} changed on disk", path.display());
                self.load(path, file);
                news.needs_build = true;
                // A changed comment in a preset makes no new picture.
                news.needs_notice |= self.is_preset_file(path);
                return;
            }
        }
        news.needs_notice |= buffer.conflict != old_conflict || buffer.read_error != old_error;
    }

    /// Makes `file` both the text and the saved state. Undo brings back what was there.
    fn load(&mut self, path: &Path, file: TextFile) {
        self.remember(Gesture::Burst("disk"));
        let users_camera = self.base.camera.clone();

        self.put_text(path, file.text.clone());
        self.buffers.insert(path.to_owned(), Buffer::new(file));

        // An export brings its own passes, and they follow it unless the user has changed them.
        if self.is_export() && path == self.path && !self.has_new_settings {
            self.saved = Arc::new(implied_preset(path));
            self.set_base(self.saved.clone());
        }

        if self.is_preset_file(path) && self.preset_error.is_none() {
            let old = std::mem::replace(&mut self.saved, self.base.clone());

            // The view stays where the user left it, unless the file moves it.
            let camera = if old.camera == self.saved.camera { users_camera } else { self.saved.camera.clone() };
            self.is_text_behind = camera != self.saved.camera;
            self.set_base(Arc::new(Preset { camera, ..(*self.saved).clone() }));
        }
    }

    pub fn first_conflict(&self) -> Option<&Path> {
        self.buffers.iter().find(|(_, buffer)| buffer.conflict.is_some()).map(|(path, _)| path.as_path())
    }

    pub fn resolve_conflict(&mut self, path: &Path, resolution: Resolution) {
        let Some(buffer) = self.buffers.get_mut(path) else { return };
        let Some(on_disk) = buffer.conflict.take() else { return };

        match resolution {
            Resolution::KeepMine => {
                buffer.saved = on_disk;
                self.revision += 1;
            }
            Resolution::TakeDisk => {
                self.remember(Gesture::Single);
                self.load(path, on_disk);
            }
        }
    }
}
