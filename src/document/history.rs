//! The steps that undo and redo move between.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::preset::Preset;

const MIN_STEPS: usize = 10;
const MAX_STEPS: usize = 300;

/// Each step holds a whole preset, so fewer are kept of one with very many objects.
const MAX_OBJECTS_KEPT: usize = 500_000;

/// A pause this long ends a burst.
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

/// The fields of a document that a step brings back.
pub struct Snapshot {
    pub base: Arc<Preset>,
    pub variant: Option<String>,
    /// The step of the lesson, and what the user had made of it.
    pub step: Option<(usize, Arc<Preset>)>,
    pub parsed_text: Option<Arc<str>>,
    pub is_text_behind: bool,
    pub preset_error: Option<Diagnostic>,
    pub texts: HashMap<PathBuf, Arc<str>>,
}

#[derive(Default)]
pub struct History {
    undo: Vec<Snapshot>,
    redo: Vec<Snapshot>,
    last_change: Option<(Gesture, Instant)>,
}

impl History {
    /// Notes a change that is about to be made. Returns whether it starts a new step, which `push` then has to record.
    pub fn begin_change(&mut self, gesture: Gesture) -> bool {
        let continues = self.last_change.is_some_and(|(last, at)| match gesture {
            Gesture::Single => false,
            Gesture::Drag(_) => last == gesture,
            Gesture::Burst(_) => last == gesture && at.elapsed() < BURST_GAP,
        });

        self.last_change = Some((gesture, Instant::now()));
        self.redo.clear();
        !continues
    }

    pub fn push(&mut self, before: Snapshot) {
        let objects: usize = before.base.passes.iter().map(|pass| pass.objects.len()).sum();
        let room = (MAX_OBJECTS_KEPT / objects.max(1)).clamp(MIN_STEPS, MAX_STEPS);

        self.undo.drain(..self.undo.len().saturating_sub(room));
        self.undo.push(before);
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Trades the present state for the one before it.
    pub fn undo(&mut self, present: Snapshot) -> Option<Snapshot> {
        let earlier = self.undo.pop()?;
        self.redo.push(present);
        self.last_change = None;
        Some(earlier)
    }

    /// Trades the present state for the one that was undone last.
    pub fn redo(&mut self, present: Snapshot) -> Option<Snapshot> {
        let later = self.redo.pop()?;
        self.undo.push(present);
        self.last_change = None;
        Some(later)
    }

    /// After built-in files were copied out, earlier steps should mean the copies too.
    pub fn follow_copies(&mut self, copies: &BTreeMap<PathBuf, PathBuf>) {
        if copies.is_empty() {
            return;
        }

        let moved = |path: &Path| copies.get(path).cloned().unwrap_or_else(|| path.to_owned());
        for step in self.undo.iter_mut().chain(&mut self.redo) {
            step.base = Arc::new(step.base.with_paths(moved));
            step.texts = step.texts.drain().map(|(path, text)| (moved(&path), text)).collect();
        }
    }
}
