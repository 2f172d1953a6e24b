//! Undo and redo, of settings and text alike.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Document;
use crate::preset::Preset;

const MAX_STEPS: usize = 300;
/// Each step holds a whole preset, so fewer are kept of one with very many objects.
const MAX_OBJECTS_KEPT: usize = 500_000;
const BURST_GAP: Duration = Duration::from_millis(800);

/// Which changes make one step together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Gesture {
    #[default]
    Single,
    /// All changes during the press of the pointer that has this number.
    Drag(u64),
    /// Changes of one kind in quick succession: typing, scrolling, an editor's save in several writes.
    Burst(&'static str),
}

struct Snapshot {
    base: Arc<Preset>,
    variant: Option<String>,
    basis: Option<Arc<str>>,
    is_text_behind: bool,
    preset_error: Option<crate::base::Diagnostic>,
    texts: HashMap<PathBuf, Arc<str>>,
}

#[derive(Default)]
pub struct History {
    undo: Vec<Snapshot>,
    redo: Vec<Snapshot>,
    last: Option<(Gesture, Instant)>,
}

impl Document {
    fn snapshot(&self) -> Snapshot {
        let Self { base, variant, basis, is_text_behind, preset_error, .. } = self;
        Snapshot {
            base: base.clone(),
            variant: variant.clone(),
            basis: basis.clone(),
            is_text_behind: *is_text_behind,
            preset_error: preset_error.clone(),
            texts: self.texts(),
        }
    }

    /// To be called just before a change.
    pub(super) fn remember(&mut self, gesture: Gesture) {
        let continues = self.history.last.is_some_and(|(last, at)| match gesture {
            Gesture::Single => false,
            Gesture::Drag(_) => last == gesture,
            Gesture::Burst(_) => last == gesture && at.elapsed() < BURST_GAP,
        });
        self.history.last = Some((gesture, Instant::now()));
        self.history.redo.clear();
        if !continues {
            let objects: usize = self.base.passes.iter().map(|pass| pass.objects.len()).sum();
            let excess =
                self.history.undo.len().saturating_sub((MAX_OBJECTS_KEPT / objects.max(1)).clamp(10, MAX_STEPS));
            self.history.undo.drain(..excess);
            self.history.undo.push(self.snapshot());
        }
    }

    /// After built-in files were copied out, earlier steps should mean the copies too.
    pub(super) fn move_history(&mut self, copies: &BTreeMap<PathBuf, PathBuf>) {
        for step in self.history.undo.iter_mut().chain(&mut self.history.redo).filter(|_| !copies.is_empty()) {
            step.base =
                Arc::new(step.base.with_paths(|path| copies.get(path).cloned().unwrap_or_else(|| path.to_owned())));
            step.texts =
                step.texts.drain().map(|(path, text)| (copies.get(&path).cloned().unwrap_or(path), text)).collect();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.history.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.redo.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.history.undo.pop() {
            self.history.redo.push(self.snapshot());
            self.go_to(earlier);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.history.redo.pop() {
            self.history.undo.push(self.snapshot());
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
            (self.basis, self.preset_error) = (snapshot.basis, snapshot.preset_error);
        }
        (self.variant, self.history.last) = (snapshot.variant, None);
        self.set_base(snapshot.base);
    }
}
