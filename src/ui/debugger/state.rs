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

    /// For the same pixel the user keeps their place.
    pub fn follow(&mut self, trace: Option<&Arc<PixelTrace>>) {
        let Some(new) = trace else { return *self = Self::default() };
        let was_at_end = self.chosen().is_none_or(|fragment| self.step + 1 >= fragment.steps.len());
        let old = self.trace.replace(new.clone());

        match old {
            Some(old) if Arc::ptr_eq(&old, new) => {}
            Some(old)
                if (old.pixel, &old.surface, old.fragments.len()) == (new.pixel, &new.surface, new.fragments.len()) =>
            {
                self.notes = self.chosen().map(Notes::new).unwrap_or_default();
                self.go_to(if was_at_end { usize::MAX } else { self.step });
                self.has_moved = false;
            }
            _ => {
                let is_seen = |fragment: &Fragment| matches!(fragment.outcome, Outcome::Written { .. });
                self.choose(new.fragments.iter().rposition(is_seen).unwrap_or(new.fragments.len().saturating_sub(1)));
            }
        }
    }

    /// It opens at its first NaN, or else at its end.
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

    /// Returns whether that line has run.
    pub fn run_to(&mut self, path: &Path, line: usize) -> bool {
        let step = self.chosen().and_then(|fragment| fragment.next_on_line(self.step, path, line));
        step.map(|step| self.go_to(step)).is_some()
    }

    /// The step's place, once after each move.
    pub fn take_move(&mut self) -> Option<Place> {
        let has_moved = std::mem::take(&mut self.has_moved);
        self.chosen()
            .filter(|fragment| has_moved && self.step < fragment.steps.len())
            .map(|fragment| fragment.place(self.step).clone())
    }
}
