//! The copy of the preset that panels edit.

use std::sync::Arc;

use shaderkiln_scene::preset::Preset;

use crate::document::{Document, Gesture};

pub struct Draft {
    pub preset: Preset,
    /// The document's preset that this is a copy of.
    original: Arc<Preset>,
}

impl Draft {
    pub fn of(document: &Document) -> Self {
        Self { preset: (*document.shown).clone(), original: document.shown.clone() }
    }

    /// Hands a panel's changes to the document, unless that has changed by itself; then follows the document.
    pub fn commit(&mut self, document: &mut Document, gesture: Gesture) {
        if Arc::ptr_eq(&self.original, &document.shown) && self.preset != *document.shown {
            document.edit(self.preset.clone(), gesture);
        }
        if !Arc::ptr_eq(&self.original, &document.shown) {
            *self = Self::of(document);
        }
    }
}
