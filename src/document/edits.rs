//! The one door for the changes that a user makes. Settings and text share one history.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::paths;
use shaderkiln_scene::preset::Preset;

use super::controlled::ControlledValues;
use super::disk::Resolution;
use super::history::{Gesture, NewName, UndoStep};
use super::model::Document;
use super::snapshot::{Buffer, Snapshot};

pub enum Edit {
    Text {
        path: PathBuf,
        text: Arc<str>,
        gesture: Gesture,
    },
    /// What panels made of the shown preset, which was `before` when they began. An edit that goes against the chosen
    /// variant leaves it, and keeps the look.
    Settings {
        before: Arc<Preset>,
        after: Box<Preset>,
        gesture: Gesture,
    },
    /// Changes texts, and has the preset follow a name that has changed in them.
    Rename {
        texts: Vec<(PathBuf, String)>,
        in_preset: Option<NewName>,
    },
    /// Moves values from the shown preset into texts, which leaves `after` of it.
    WriteDefaults {
        texts: Vec<(PathBuf, String)>,
        after: Box<Preset>,
    },
    /// `None` is the base.
    ChooseVariant(Option<String>),
    /// `None` ends the lesson.
    ChooseStep(Option<usize>),
    /// Moves the unsaved settings into a variant, and chooses it.
    StoreVariant(String),
    RemoveVariant(String),
    ResolveConflict(PathBuf, Resolution),
    /// Goes back to what is on disk, as a step that can be undone.
    Revert,
    Undo,
    Redo,
    /// Takes the hold off.
    Release,
}

/// Why an edit was refused. The document is then just as it was.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum EditError {
    #[error("the preset's text has an error, so this change cannot be written into it. Mend it, or undo, first")]
    BrokenPreset,
    #[error("this built-in file is read-only. Copy what you want to change into your own file")]
    ReadOnly,
    #[error("{0} changed at that very moment, so nothing was done. Try again")]
    Outdated(String),
    #[error("an internal fault stopped this change, and the document is as it was")]
    Internal,
}

impl Document {
    /// Makes the edit whole or not at all. `seen` is what the user had before them, which the disk may have overtaken.
    pub fn apply(&mut self, edit: Edit, seen: &Snapshot) -> Result<(), EditError> {
        self.check(&edit, seen)?;

        match edit {
            Edit::Text { path, text, gesture } => self.set_text(&path, text, gesture, seen),
            Edit::Settings { before, after, gesture } if Arc::ptr_eq(&before, &self.shown) => {
                self.set_settings(*after, gesture);
            }
            // Only the camera has moved, and that suits any settings.
            Edit::Settings { after, gesture, .. } => {
                self.set_settings(Preset { camera: after.camera, ..(*self.shown).clone() }, gesture);
            }
            Edit::Rename { texts, in_preset } => {
                self.set_texts(texts);
                if let Some(name) = in_preset {
                    let base = self.base.with_name_changed(&name.old, &name.new);
                    if base != *self.base {
                        self.change_base(base);
                    }
                    self.history.note_renamed(name);
                }
            }
            Edit::WriteDefaults { texts, after } => {
                self.set_texts(texts);
                self.show(*after);
            }

            Edit::ChooseVariant(name) => self.choose(name, None),
            Edit::ChooseStep(index) => self.choose(None, index),
            Edit::StoreVariant(name) => {
                self.remember(Gesture::Single);
                let base = self.shown.storing_variant(&name, &self.saved);
                self.now.variant = Some(name);
                self.now.step = None;
                self.change_base(base);
            }
            Edit::RemoveVariant(name) => {
                self.remember(Gesture::Single);
                let mut base = (*self.base).clone();
                base.variants.remove(&name);
                self.change_base(base);
            }

            Edit::ResolveConflict(path, resolution) => self.resolve_conflict(&path, resolution),
            Edit::Revert => self.revert(),
            Edit::Undo => {
                if let Some(earlier) = self.history.undo(&self.now) {
                    self.go_to(earlier);
                }
            }
            Edit::Redo => {
                if let Some(later) = self.history.redo(&self.now) {
                    self.go_to(later);
                }
            }
            Edit::Release => self.now.hold = None,
        }
        Ok(())
    }

    fn check(&self, edit: &Edit, seen: &Snapshot) -> Result<(), EditError> {
        let outdated = |path: &Path| Err(EditError::Outdated(paths::file_name(path)));

        let needs_preset_text = match edit {
            Edit::Text { path, .. } if Snapshot::is_read_only(path) => return Err(EditError::ReadOnly),
            Edit::Settings { before, after, .. } if after.without_camera() != before.without_camera() => {
                if !Arc::ptr_eq(before, &self.shown) {
                    return outdated(&self.path);
                }
                self.step.is_none()
            }
            Edit::Rename { in_preset, .. } => in_preset.is_some(),
            Edit::WriteDefaults { .. } if !Arc::ptr_eq(&seen.shown, &self.shown) => return outdated(&self.path),
            Edit::WriteDefaults { .. } | Edit::StoreVariant(_) | Edit::RemoveVariant(_) => true,
            _ => false,
        };
        if needs_preset_text && self.preset_error.is_some() {
            return Err(EditError::BrokenPreset);
        }

        if let Edit::Rename { texts, .. } | Edit::WriteDefaults { texts, .. } = edit
            && let Some((path, _)) = texts.iter().find(|(path, _)| seen.text(path) != self.text(path))
        {
            return outdated(path);
        }
        Ok(())
    }

    fn set_text(&mut self, path: &Path, text: Arc<str>, gesture: Gesture, seen: &Snapshot) {
        if self.text(path).is_none_or(|old| old == text) {
            return;
        }
        self.remember(gesture);
        self.put_text(path, text);

        // A save from elsewhere that the user has not seen yet would be typed over, so it becomes a conflict.
        if let (Some(buffer), Some(seen)) = (self.now.buffers.get_mut(path), seen.buffers.get(path))
            && buffer.saved.text != seen.saved.text
        {
            let on_disk = std::mem::replace(&mut buffer.saved, seen.saved.clone());
            buffer.conflict.get_or_insert(on_disk);
        }
    }

    /// It begins a step to undo.
    fn set_texts(&mut self, texts: Vec<(PathBuf, String)>) {
        self.remember(Gesture::Single);
        for (path, text) in texts {
            self.put_text(&path, text.into());
        }
    }

    fn set_settings(&mut self, edited: Preset, gesture: Gesture) {
        if gesture != Gesture::Controller {
            self.remember(gesture);
            self.show(edited);
            return;
        }

        // Learning a knob, or leaving a variant, changes more than values, and so is a step like any other.
        let before = self.now.clone();
        self.show(edited);
        match ControlledValues::between(&before.base, &self.base) {
            Some(values) if self.variant == before.variant => self.history.note_controlled(&values),
            _ => self.history.begin_change(gesture, &before),
        }
    }

    /// Changes the base so that `edited` is what is shown.
    fn show(&mut self, edited: Preset) {
        if self.step.is_some() {
            self.now.shown = Arc::new(edited);
            return;
        }

        let base = self.variant.as_ref().and_then(|name| self.base.edited_through(name, &edited));
        if base.is_none() {
            self.now.variant = None;
        }
        self.change_base(base.unwrap_or(edited));
    }

    fn choose(&mut self, variant: Option<String>, step: Option<usize>) {
        self.remember(Gesture::Single);
        self.now.variant = variant;
        self.now.step = step;
        self.set_base(self.base.clone());
    }

    fn revert(&mut self) {
        self.remember(Gesture::Single);
        self.now.variant = None;

        for (path, buffer) in self.buffers.clone() {
            let on_disk = buffer.conflict.unwrap_or(buffer.saved);
            self.put_text(&path, on_disk.text.clone());
            self.now.buffers.insert(path, Buffer::new(on_disk));
        }

        // A preset's settings have just been read from its text; a bare shader has only the saved ones.
        if self.parsed_text.is_some() && self.preset_error.is_none() {
            self.now.saved = self.base.clone();
        }
        self.set_base(self.saved.clone());
    }

    fn go_to(&mut self, mut step: UndoStep) {
        if !step.controlled.is_empty() {
            step.controlled.set_in(Arc::make_mut(&mut step.base));
            step.is_text_patched = true;
        }

        let now = &mut self.now;
        for (path, text) in step.texts {
            now.buffers.entry(path).and_modify(|buffer| buffer.text = text);
        }

        // A step from before "save as" has the text of another file, with other paths.
        let is_same_file = step.path == now.path;
        if is_same_file {
            now.parsed_text = step.parsed_text;
            now.preset_error = step.preset_error;
        }
        now.patched_text = if step.is_text_patched || !is_same_file { Some(Arc::default()) } else { None };

        now.variant = step.variant;
        now.step = step.lesson_step;
        self.set_base(step.base);
        if step.lesson_step.is_some() {
            self.now.shown = step.shown;
        }
    }
}
