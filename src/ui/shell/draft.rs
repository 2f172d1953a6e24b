//! The copy of the preset that panels edit.

use std::sync::Arc;

use shaderkiln_scene::preset::Preset;

use crate::document::{Edit, EditError, Gesture, Snapshot};
use crate::live::DocumentHandle;

pub struct Draft {
    pub preset: Preset,
    /// The document's preset that this is a copy of.
    original: Arc<Preset>,
}

impl Draft {
    pub fn of(document: &Snapshot) -> Self {
        Self { preset: (*document.shown).clone(), original: document.shown.clone() }
    }

    /// Hands a panel's changes to the document, and then follows the document. So changes that it refuses are dropped.
    pub fn commit(&mut self, document: &mut DocumentHandle, gesture: Gesture) -> Result<(), EditError> {
        let is_changed = self.preset != *self.original;
        let mut result = Ok(());
        if is_changed {
            let (before, after) = (self.original.clone(), Box::new(self.preset.clone()));
            result = document.edit(Edit::Settings { before, after, gesture });
        }

        if is_changed || !Arc::ptr_eq(&self.original, &document.shown) {
            *self = Self::of(document);
        }
        result
    }
}
