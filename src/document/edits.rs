//! The changes that a user makes, and taking them back. Settings and text share one history.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_scene::preset::Preset;

use super::buffer::Buffer;
use super::history::{Gesture, Snapshot};
use super::model::Document;

impl Document {
    pub fn set_text(&mut self, path: &Path, text: Arc<str>, gesture: Gesture) {
        if !Self::is_read_only(path) && self.buffers.get(path).is_some_and(|buffer| buffer.text != text) {
            self.remember(gesture);
            self.put_text(path, text);
        }
    }

    /// Takes what the panels made of `shown`. An edit that goes against the chosen variant leaves it, and keeps
    /// the look.
    pub fn edit(&mut self, edited: Preset, gesture: Gesture) {
        self.remember(gesture);
        if self.step.is_some() {
            self.shown = Arc::new(edited);
            self.revision += 1;
            return;
        }

        let base = self.variant.as_ref().and_then(|name| self.base.edited_through(name, &edited));
        if base.is_none() {
            self.variant = None;
        }
        self.change_base(base.unwrap_or(edited));
    }

    pub fn choose_variant(&mut self, name: Option<String>) {
        self.remember(Gesture::Single);
        self.variant = name;
        self.step = None;
        self.set_base(self.base.clone());
    }

    /// `None` ends the lesson.
    pub fn choose_step(&mut self, index: Option<usize>) {
        self.remember(Gesture::Single);
        self.variant = None;
        self.step = index;
        self.set_base(self.base.clone());
    }

    /// Changes texts, and has the preset follow a name that has changed in them. It is one step to undo.
    pub fn rename(&mut self, texts: Vec<(PathBuf, String)>, in_preset: Option<[&str; 2]>) {
        self.remember(Gesture::Single);
        texts.into_iter().for_each(|(path, text)| self.put_text(&path, text.into()));

        let followed = in_preset.map(|[old, new]| self.base.with_name_changed(old, new));
        if let Some(base) = followed.filter(|base| *base != *self.base) {
            self.change_base(base);
        }
    }

    /// Moves the unsaved settings into a variant, and chooses it.
    pub fn store_variant(&mut self, name: &str) {
        self.remember(Gesture::Single);
        self.variant = Some(name.to_owned());
        self.step = None;
        self.change_base(self.shown.storing_variant(name, &self.saved));
    }

    pub fn remove_variant(&mut self, name: &str) {
        self.remember(Gesture::Single);

        let mut base = (*self.base).clone();
        base.variants.remove(name);
        self.change_base(base);
    }

    fn change_base(&mut self, base: Preset) {
        self.is_text_behind = true;
        self.set_base(Arc::new(base));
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

        // A preset's settings have just been read from its text; a bare shader has only the saved ones.
        if self.parsed_text.is_some() {
            self.saved = self.base.clone();
        }
        self.set_base(self.saved.clone());
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.history.undo(self.snapshot()) {
            self.go_to(earlier);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.history.redo(self.snapshot()) {
            self.go_to(later);
        }
    }

    fn go_to(&mut self, snapshot: Snapshot) {
        for (path, text) in snapshot.texts {
            self.buffers.entry(path).and_modify(|buffer| buffer.text = text);
        }

        // A step from before "save as" has the text of another file, with other paths.
        let is_same_file = self.buffers.contains_key(&self.path) && snapshot.base.origin.is_of(&self.path);
        self.is_text_behind = snapshot.is_text_behind || !is_same_file;
        if is_same_file {
            self.parsed_text = snapshot.parsed_text;
            self.preset_error = snapshot.preset_error;
        }

        self.variant = snapshot.variant;
        self.step = snapshot.step.as_ref().map(|(index, _)| *index);
        self.set_base(snapshot.base);
        if let Some((_, shown)) = snapshot.step {
            self.shown = shown;
        }
    }
}
