//! Keeps the document in step with the disk, and with what builds have read from it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use shaderkiln_base::file_system::Stamp;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Files, embedded};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{open, packed};

use super::history::Gesture;
use super::model::{Document, implied_preset};
use super::snapshot::{Buffer, Snapshot};
use crate::files;

/// The shaders behind the view modes, which are no part of the user's work.
const VIEW_SHADERS: &str = "kiln:/shaders/views";

/// What has changed, and so who has to hear of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct News {
    /// The last snapshot is out of date, perhaps only in a stamp.
    pub needs_snapshot: bool,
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

/// What the files of a build mean for the tabs.
#[derive(Clone, Copy, PartialEq)]
pub enum Tabs {
    Replace,
    /// The build stopped early, so it did not read every file that it needs.
    Add,
    /// The build was of a comparison or a trace.
    Keep,
}

/// The user's answer when a file has changed on disk under unsaved edits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resolution {
    /// The disk is left alone until the next save.
    KeepMine,
    TakeDisk,
}

/// The files that one build read, as it found them.
pub struct FilesRead {
    texts: Vec<TextRead>,
    /// Of every path that it read or looked for.
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

struct TextRead {
    path: PathBuf,
    file: TextFile,
    /// If not, it came from the disk.
    is_from_buffer: bool,
}

impl FilesRead {
    /// `files` are those that `snapshot` gave to the build.
    pub fn new(snapshot: &Snapshot, files: Files) -> Self {
        let noted = |(path, file): (PathBuf, TextFile)| {
            let is_from_buffer = snapshot.buffers.contains_key(&path);
            TextRead { path, file, is_from_buffer }
        };
        Self { texts: files.texts.into_iter().map(noted).collect(), stamps: files.stamps }
    }

    pub fn stamps(&self) -> impl Iterator<Item = Stamp> {
        self.stamps.values().flatten().copied()
    }

    pub fn text_bytes(&self) -> u64 {
        self.texts.iter().map(|text| text.file.text.len() as u64).sum()
    }

    /// Whether a build of `now` would find them the same.
    pub fn still_hold(&self, now: &Snapshot) -> bool {
        self.hold_with(now, |old, new| old == new)
    }

    /// Whether they seem to differ only in numbers. That is a guess from the letters alone.
    pub fn hold_but_for_numbers(&self, now: &Snapshot) -> bool {
        let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit() || ".- ".contains(c), "");
        self.hold_with(now, |old, new| letters(old) == letters(new))
    }

    /// A file that the document has yet to hear of counts as unchanged.
    fn hold_with(&self, now: &Snapshot, is_same: impl Fn(&Arc<str>, &Arc<str>) -> bool) -> bool {
        let text_holds = |text: &TextRead| match now.buffers.get(&text.path) {
            Some(buffer) => is_same(&text.file.text, &buffer.text),
            None => !text.is_from_buffer,
        };

        // A text counts by what it says, whenever it was saved.
        let stamp_holds = |(path, stamp): (&PathBuf, &Option<Stamp>)| {
            now.stamps.get(path).is_none_or(|known| known == stamp) || self.texts.iter().any(|text| text.path == *path)
        };
        self.texts.iter().all(text_holds) && self.stamps.iter().all(stamp_holds)
    }
}

impl Document {
    /// Takes on the files that a build read, and then looks whether they have changed since.
    pub fn adopt(&mut self, files: &FilesRead, tabs: Tabs) -> News {
        let counts_before = [self.stamps.len(), self.buffers.len()];
        let tabs_before = self.tabs.clone();

        for (path, stamp) in &files.stamps {
            self.now.stamps.entry(path.clone()).or_insert(*stamp);
        }
        for TextRead { path, file, is_from_buffer } in &files.texts {
            if !is_from_buffer && !self.buffers.contains_key(path) {
                self.now.buffers.insert(path.clone(), Buffer::new(file.clone()));
                // The stamp of a buffer goes with its text.
                self.now.stamps.insert(path.clone(), files.stamps.get(path).copied().flatten());
            }
        }

        if tabs != Tabs::Keep {
            let paths = files.texts.iter().map(|text| text.path.clone());
            self.used =
                paths.filter(|path| !path.starts_with(VIEW_SHADERS) && self.buffers.contains_key(path)).collect();
            self.now.tabs = self.arrange_tabs(tabs);
        }

        let mut news = self.refresh(Check::Stamps);
        // The build may have caught a file in a passing state, which no stamp here shows.
        news.needs_build |= !files.still_hold(&self.now);
        news.needs_notice |= self.tabs != tabs_before;
        news.needs_snapshot |= news.needs_notice || counts_before != [self.stamps.len(), self.buffers.len()];
        news
    }

    fn arrange_tabs(&self, change: Tabs) -> Vec<PathBuf> {
        let stays = |path: &&PathBuf| change == Tabs::Add || **path == self.path || self.is_unsaved(path);
        let mut tabs = self.used.clone();
        tabs.extend(self.tabs.iter().filter(stays).filter(|path| !self.used.contains(path)).cloned());

        // An export is edited through its tabs, unless it is too broken to have any.
        if self.is_export() && tabs.iter().any(|path| packed::export_holding(path).is_some()) {
            tabs.retain(|path| *path != self.path || self.is_unsaved(path));
        }

        tabs.sort_by_key(|path| {
            let is_seldom_wanted = Snapshot::is_read_only(path) || packed::is_export(path);
            (is_seldom_wanted, self.is_preset_file(path), !open::is_image_tab(path))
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
            let is_changed = self.now.stamps.insert(path.clone(), stamp) != Some(stamp);
            news.needs_snapshot |= is_changed;

            if !self.buffers.contains_key(&path) {
                news.needs_build |= is_changed;
            } else if is_changed || (check == Check::FreshTexts && stamp.is_some_and(Stamp::is_fresh)) {
                self.reread(&path, &mut news);
            }
        }
        if news.needs_build || news.needs_notice {
            self.now.changed_on_disk_at = Some(Instant::now());
        }

        // Saving writes back a deleted file that has a tab, so one that nothing needs any more must lose its tab.
        let tabs: Vec<PathBuf> = self.tabs.iter().filter(|path| !self.is_gone_for_good(path)).cloned().collect();
        news.needs_notice |= tabs != self.tabs;
        self.now.tabs = tabs;

        news.needs_snapshot |= news.needs_build || news.needs_notice;
        news
    }

    fn is_gone_for_good(&self, path: &Path) -> bool {
        let is_needed = || path == self.path || self.is_unsaved(path) || self.used.iter().any(|used| used == path);
        self.buffers.get(path).is_some_and(|buffer| buffer.read_error.is_some()) && !is_needed()
    }

    fn reread(&mut self, path: &Path, news: &mut News) {
        let read = files::system().text(path);
        let is_unsaved = self.is_unsaved(path);
        let current = self.text(path);
        let Some(buffer) = self.now.buffers.get_mut(path) else { return };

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
        let before = self.base.clone();

        self.put_text(path, file.text.clone());
        self.now.buffers.insert(path.to_owned(), Buffer::new(file));

        // An export brings its own passes, and they follow it unless the user has changed them.
        if self.is_export() && path == self.path && !self.has_new_settings {
            self.now.saved = Arc::new(implied_preset(path));
            self.set_base(self.saved.clone());
        }

        if self.is_preset_file(path) && self.preset_error.is_none() {
            let has_moved_camera = self.saved.camera != self.base.camera;
            self.mark_settings_saved();

            // The view stays where the user left it, unless the file moves it.
            if !has_moved_camera && before.camera != self.base.camera {
                self.change_base(Preset { camera: before.camera.clone(), ..(*self.base).clone() });
            }

            // Until the next build, only the files that the preset names are sure to be in use.
            let named = self.base.paths();
            if named != before.paths() {
                self.used.retain(|path| named.contains(path));
            }
        }
    }

    pub(super) fn resolve_conflict(&mut self, path: &Path, resolution: Resolution) {
        let Some(buffer) = self.now.buffers.get_mut(path) else { return };
        let Some(on_disk) = buffer.conflict.take() else { return };

        match resolution {
            Resolution::KeepMine => buffer.saved = on_disk,
            Resolution::TakeDisk => {
                self.remember(Gesture::Single);
                self.load(path, on_disk);
            }
        }
    }
}
