//! Which fragment and which step of a trace the user is at.

use std::path::Path;
use std::sync::Arc;

use shaderkiln_render::trace::{Fragment, Outcome, PixelTrace, Stride};
use shaderkiln_shader::statements::Place;

use super::notes::Notes;

#[derive(Default)]
pub struct Debugger {
    pub trace: Option<Arc<PixelTrace>>,
    pub fragment: usize,
    pub step: usize,
    pub notes: Notes,
    /// Whether the code is yet to be scrolled to the step.
    has_moved: bool,
}

impl Debugger {
    pub fn chosen(&self) -> Option<&Fragment> {
        self.trace.as_ref()?.fragments.get(self.fragment)
    }

    /// Takes on the newest trace. If it is of the same pixel as the last, the user keeps their place.
    pub fn follow(&mut self, trace: Option<&Arc<PixelTrace>>) {
        let Some(new) = trace else {
            *self = Self::default();
            return;
        };
        if self.trace.as_ref().is_some_and(|old| Arc::ptr_eq(old, new)) {
            return;
        }

        let was_at_end = self.chosen().is_none_or(|fragment| self.step + 1 >= fragment.steps.len());
        let is_same_pixel = self.trace.as_ref().is_some_and(|old| {
            old.pixel == new.pixel && old.surface == new.surface && old.fragments.len() == new.fragments.len()
        });
        self.trace = Some(new.clone());

        if is_same_pixel {
            self.notes = self.chosen().map(Notes::new).unwrap_or_default();
            self.go_to(if was_at_end { usize::MAX } else { self.step });
            self.has_moved = false;
        } else {
            let is_seen = |fragment: &Fragment| matches!(fragment.outcome, Outcome::Written { .. });
            self.choose(new.fragments.iter().rposition(is_seen).unwrap_or(new.fragments.len().saturating_sub(1)));
        }
    }

    /// A fragment opens at its first NaN, or else at its end.
    pub fn choose(&mut self, fragment: usize) {
        self.fragment = fragment;
        self.notes = self.chosen().map(Notes::new).unwrap_or_default();
        self.go_to(self.chosen().and_then(|chosen| Some(chosen.fault.as_ref()?.step)).unwrap_or(usize::MAX));
    }

    pub fn go_to(&mut self, step: usize) {
        let Some(fragment) = self.trace.as_ref().and_then(|trace| trace.fragments.get(self.fragment)) else { return };
        self.step = step.min(fragment.steps.len().saturating_sub(1));
        self.notes.show_step(fragment, self.step);
        self.has_moved = true;
    }

    pub fn stride(&mut self, stride: Stride) {
        self.go_to(self.chosen().map_or(0, |fragment| fragment.stride(self.step, stride)));
    }

    /// Goes to the next step on a line, and returns whether there is one.
    pub fn run_to(&mut self, path: &Path, line: usize) -> bool {
        let step = self.chosen().and_then(|fragment| fragment.next_on_line(self.step, path, line));
        if let Some(step) = step {
            self.go_to(step);
        }
        step.is_some()
    }

    /// The step's place, once after each move.
    pub fn take_move(&mut self) -> Option<Place> {
        if !self.has_moved {
            return None;
        }
        self.has_moved = false;

        let fragment = self.chosen()?;
        if self.step < fragment.steps.len() { Some(fragment.place(self.step).clone()) } else { None }
    }
}
