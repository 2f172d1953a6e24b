//! Keeps the document in step with the disk, and with a journal.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::{Buffer, Document, Gesture};
use crate::base::files::{self, Stamp};
use crate::base::paths::FileKind;
use crate::base::text::TextFile;
use crate::base::{Files, SourceFile, embedded};
use crate::live::journal::{Entry, UnsavedFile};
use crate::preset::Preset;

#[derive(Default)]
pub struct News {
    pub needs_build: bool,
    /// Something has changed that no new picture will announce.
    pub needs_notice: bool,
}

impl Document {
    /// Takes on the files that a build read. Returns whether there are new ones to watch.
    pub fn adopt(&mut self, files: &Files, is_complete: bool) -> bool {
        let known = self.stamps.len();
        for (path, stamp) in &files.stamps {
            // The stamp of a buffer goes with the text that was read then.
            if !self.buffers.contains_key(path) {
                self.stamps.insert(path.clone(), *stamp);
            }
        }
        for (path, loaded) in files.texts.iter().filter_map(|(path, loaded)| Some((path, loaded.as_ref()?))) {
            self.buffers.entry(path.clone()).or_insert_with(|| Buffer::new(loaded.clone()));
        }
        let used = files.texts.iter().map(|(path, _)| path).filter(|path| !path.starts_with("kiln:/shaders/views"));
        let still_wanted = self.tabs.iter().filter(|&path| !is_complete || *path == self.path || self.is_unsaved(path));
        let mut tabs: Vec<PathBuf> = Vec::new();
        for path in used.chain(still_wanted) {
            if !tabs.contains(path) {
                tabs.push(path.clone());
            }
        }
        tabs.sort_by_key(|path| (Self::is_read_only(path), self.is_preset_file(path)));
        self.tabs = tabs;
        self.stamps.len() > known
    }

    /// Looks at every file. After an event, text is read even if its stamp is the same: a clock may be coarse.
    pub fn refresh(&mut self, after_event: bool) -> News {
        let mut news = News::default();
        for path in self.stamps.keys().filter(|path| !embedded::contains(path)).cloned().collect::<Vec<_>>() {
            let stamp = Stamp::of(&path);
            let is_changed = self.stamps.insert(path.clone(), stamp) != Some(stamp);
            if !self.buffers.contains_key(&path) {
                news.needs_build |= is_changed;
            } else if is_changed || (after_event && stamp.is_some_and(Stamp::is_fresh)) {
                self.reread(&path, &mut news);
            }
        }
        if news.needs_build || news.needs_notice {
            self.changed_on_disk_at = Some(Instant::now());
        }
        news
    }

    fn reread(&mut self, path: &Path, news: &mut News) {
        let (read, is_unsaved, current) = (files::read_text(path), self.is_unsaved(path), self.text(path));
        let Some(buffer) = self.buffers.get_mut(path) else { return };
        let before = (
            buffer.conflict.take(),
            std::mem::replace(&mut buffer.trouble, read.as_ref().err().map(ToString::to_string)),
        );
        match read {
            Err(_) => buffer.conflict = before.0.clone(),
            Ok(file) if file.text == buffer.saved.text => buffer.saved = file,
            Ok(file) if is_unsaved && current.as_ref() != Some(&file.text) => buffer.conflict = Some(file),
            Ok(file) => {
                self.load(path, file);
                news.needs_build = true;
                // A changed comment in a preset makes no new picture.
                news.needs_notice |= self.is_preset_file(path);
                return;
            }
        }
        news.needs_notice |= (&buffer.conflict, &buffer.trouble) != (&before.0, &before.1);
    }

    /// Makes `file` both the text and the saved state. Undo brings back what was there.
    fn load(&mut self, path: &Path, file: TextFile) {
        self.remember(Gesture::Burst("disk"));
        let camera = self.base.camera.clone();
        self.put_text(path, file.text.clone());
        self.buffers.insert(path.to_owned(), Buffer::new(file));
        if self.is_preset_file(path) && self.preset_error.is_none() {
            let old = std::mem::replace(&mut self.saved, self.base.clone());
            // The view stays where the user left it, unless the file moves it.
            let camera = if old.camera == self.saved.camera { camera } else { self.saved.camera.clone() };
            self.is_text_behind = camera != self.saved.camera;
            self.set_base(Arc::new(Preset { camera, ..(*self.saved).clone() }));
        }
    }

    pub fn first_conflict(&self) -> Option<&Path> {
        self.buffers.iter().find(|(_, buffer)| buffer.conflict.is_some()).map(|(path, _)| path.as_path())
    }

    /// Settles a conflict. Keeping our side leaves the disk alone until the next save.
    pub fn settle(&mut self, path: &Path, keeps_ours: bool) {
        let Some(theirs) = self.buffers.get_mut(path).and_then(|buffer| buffer.conflict.take()) else { return };
        if keeps_ours {
            self.buffers.entry(path.to_owned()).and_modify(|buffer| buffer.saved = theirs);
            self.revision += 1;
        } else {
            self.remember(Gesture::Single);
            self.load(path, theirs);
        }
    }

    /// Back to what is on disk, as one step that can be undone.
    pub fn revert(&mut self) {
        self.remember(Gesture::Single);
        self.variant = None;
        for (path, buffer) in self.buffers.clone() {
            let on_disk = buffer.conflict.unwrap_or(buffer.saved);
            self.put_text(&path, on_disk.text.clone());
            self.buffers.insert(path, Buffer::new(on_disk));
        }
        if self.basis.is_some() {
            self.saved = self.base.clone();
        }
        self.set_base(self.saved.clone());
    }

    pub fn journal_entry(&mut self) -> Entry {
        self.text(&self.path.clone());
        let changed = self.buffers.iter().filter(|(_, buffer)| buffer.text != buffer.saved.text);
        let files = changed.map(|(path, buffer)| UnsavedFile {
            path: path.clone(),
            text: buffer.text.to_string(),
            saved: buffer.saved.text.to_string(),
        });
        let has_settings = !self.is_preset_file(&self.path) && self.base != self.saved;
        let settings = has_settings.then(|| self.preset_text(&self.base, &self.path));
        Entry {
            version: 1,
            path: self.path.clone(),
            settings,
            files: files.collect(),
            has_work: self.has_unsaved_work(),
        }
    }

    /// The document as a journal has it. A file that has changed on disk since shows as a conflict.
    pub fn restore(entry: &Entry) -> Self {
        let own =
            entry.files.iter().find(|file| file.path == entry.path).map(|file| TextFile::new(file.saved.as_str()));
        let is_text = !matches!(FileKind::of(&entry.path), FileKind::Mesh | FileKind::Image);
        let mut document =
            Self::open(&entry.path).unwrap_or_else(|_| Self::from_text(entry.path.clone(), own.filter(|_| is_text)));
        document.remember(Gesture::Single);
        for file in &entry.files {
            let saved = TextFile::new(file.saved.as_str());
            let buffer = match files::read_text(&file.path) {
                Ok(on_disk) if on_disk.text == saved.text => Buffer::new(on_disk),
                Ok(on_disk) => Buffer { conflict: Some(on_disk), ..Buffer::new(saved) },
                Err(error) => Buffer { trouble: Some(error.to_string()), ..Buffer::new(saved) },
            };
            document.buffers.insert(file.path.clone(), buffer);
            document.stamps.insert(file.path.clone(), Stamp::of(&file.path));
            document.put_text(&file.path, file.text.as_str().into());
            if !document.tabs.contains(&file.path) {
                document.tabs.push(file.path.clone());
            }
        }
        if let Some(Ok(settings)) =
            entry.settings.as_ref().map(|text| Preset::parse(&SourceFile::new(&entry.path, text.as_str())))
        {
            document.set_base(Arc::new(settings.with_paths(Path::to_owned)));
        }
        document
    }
}
