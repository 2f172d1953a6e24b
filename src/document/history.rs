//! The steps that undo and redo move between.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::preset::Preset;

use super::controlled::ControlledValues;
use super::snapshot::Snapshot;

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
    /// MIDI or OSC, which may never pause. The values that they set make no step, and stay through undo and redo.
    Controller,
}

pub struct NewName {
    pub old: String,
    pub new: String,
}

/// The parts of a document that undo or redo brings back.
pub struct UndoStep {
    pub path: PathBuf,
    pub base: Arc<Preset>,
    pub variant: Option<String>,
    pub lesson_step: Option<usize>,
    pub shown: Arc<Preset>,
    pub parsed_text: Option<Arc<str>>,
    pub is_text_patched: bool,
    pub preset_error: Option<Diagnostic>,
    pub texts: HashMap<PathBuf, Arc<str>>,
    /// What controllers have set between this step and the next one on the way to the present.
    pub controlled: ControlledValues,
    /// A name that is another one in that next step, and so in `controlled`.
    renamed: Option<NewName>,
}

impl UndoStep {
    fn of(document: &Snapshot) -> Self {
        Self {
            path: document.path.clone(),
            base: document.base.clone(),
            variant: document.variant.clone(),
            lesson_step: document.step,
            shown: document.shown.clone(),
            parsed_text: document.parsed_text.clone(),
            is_text_patched: document.patched_text.is_some(),
            preset_error: document.preset_error.clone(),
            texts: document.buffers.iter().map(|(path, buffer)| (path.clone(), buffer.text.clone())).collect(),
            controlled: ControlledValues::default(),
            renamed: None,
        }
    }

    /// Gives the controllers' values the names that they have in this step.
    fn take_rename_back(&mut self, name: &NewName) {
        let mut renamed = self.base.with_name_changed(&name.old, &name.new);
        self.controlled.set_in(&mut renamed);
        let with_old_name = renamed.with_name_changed(&name.new, &name.old);
        self.controlled = ControlledValues::between(&self.base, &with_old_name).unwrap_or_default();
    }
}

#[derive(Default)]
pub struct History {
    undo: Vec<UndoStep>,
    redo: Vec<UndoStep>,
    last_change: Option<(Gesture, Instant)>,
}

impl History {
    /// Notes a change that is about to be made, and records the present if that change starts a new step.
    pub fn begin_change(&mut self, gesture: Gesture, present: &Snapshot) {
        let continues = self.last_change.is_some_and(|(last, at)| match gesture {
            Gesture::Single | Gesture::Controller => false,
            Gesture::Drag(_) => last == gesture,
            Gesture::Burst(_) => last == gesture && at.elapsed() < BURST_GAP,
        });
        self.last_change = Some((gesture, Instant::now()));
        self.redo.clear();
        if continues {
            return;
        }

        let objects: usize = present.base.passes.iter().map(|pass| pass.objects.len()).sum();
        let room = (MAX_OBJECTS_KEPT / objects.max(1)).clamp(MIN_STEPS, MAX_STEPS);
        self.undo.drain(..self.undo.len().saturating_sub(room));
        self.undo.push(UndoStep::of(present));
    }

    /// Notes that the change which has just begun is a rename.
    pub fn note_renamed(&mut self, name: NewName) {
        if let Some(step) = self.undo.last_mut() {
            step.renamed = Some(name);
        }
    }

    pub fn note_controlled(&mut self, values: &ControlledValues) {
        for nearest in self.undo.last_mut().into_iter().chain(self.redo.last_mut()) {
            nearest.controlled.add(values);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Trades the present state for the one before it.
    pub fn undo(&mut self, present: &Snapshot) -> Option<UndoStep> {
        self.last_change = None;
        trade(&mut self.undo, &mut self.redo, present)
    }

    /// Trades the present state for the one that was undone last.
    pub fn redo(&mut self, present: &Snapshot) -> Option<UndoStep> {
        self.last_change = None;
        trade(&mut self.redo, &mut self.undo, present)
    }

    /// After built-in files were copied out, earlier steps should mean the copies too.
    pub fn follow_copies(&mut self, copies: &BTreeMap<PathBuf, PathBuf>) {
        if copies.is_empty() {
            return;
        }

        let moved = |path: &Path| copies.get(path).cloned().unwrap_or_else(|| path.to_owned());
        for step in self.undo.iter_mut().chain(&mut self.redo) {
            step.base = Arc::new(step.base.with_paths(moved));
            step.shown = Arc::new(step.shown.with_paths(moved));
            step.texts = step.texts.drain().map(|(path, text)| (moved(&path), text)).collect();
        }
    }
}

fn trade(from: &mut Vec<UndoStep>, to: &mut Vec<UndoStep>, present: &Snapshot) -> Option<UndoStep> {
    let mut step = from.pop()?;
    let mut way_back = UndoStep::of(present);
    if let Some(name) = step.renamed.take() {
        step.take_rename_back(&name);
        way_back.renamed = Some(NewName { old: name.new, new: name.old });
    }

    if let Some(next) = from.last_mut() {
        next.controlled.add(&step.controlled);
    }
    to.push(way_back);
    Some(step)
}
