//! Watches over a frame that is taking long: tells the window how far it is, and gives it up once it is out of date.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::threads::lock;
use shaderkiln_scene::preset::Preset;

use super::request::ViewRequest;
use super::shared::Shared;
use super::status::Status;

/// A frame that takes less is finished without a word, so that a drag still gives pictures.
const PATIENCE: Duration = Duration::from_secs(1);

const BETWEEN_REPORTS: Duration = Duration::from_millis(400);

/// The shared state as it was when the painter set to work.
pub struct Round {
    pub document_id: u64,
    /// Whether drawing this document ended the last run.
    is_held: bool,
    pub preset: Arc<Preset>,
    pub request: ViewRequest,
    pub status: Status,
}

impl Round {
    pub fn begin(shared: &Shared) -> Self {
        let document = shared.snapshot();
        let request = shared.request();
        let status = lock(&shared.status).clone();
        let is_held = document.hold.is_some();
        Self { document_id: document.id, is_held, preset: document.shown.clone(), request, status }
    }

    pub fn is_drawable(&self) -> bool {
        !self.is_held && !self.request.size.contains(&0)
    }

    /// Whether there is another document, another program or a restart by `now`.
    fn is_superseded(&self, now: &Self) -> bool {
        let programs = |round: &Self| round.status.sides().map(|side| side.newest().map(|program| program.id));
        now.document_id != self.document_id
            || now.request.restarts != self.request.restarts
            || programs(now) != programs(self)
    }

    /// Time, the keys and the pointer do not count, or an animation would never finish a frame.
    fn has_values_of(&self, now: &Self) -> bool {
        let ViewRequest { tick, mouse, drag, presses, keyboard, probe, .. } = self.request;
        Arc::ptr_eq(&now.preset, &self.preset)
            && self.request == ViewRequest { tick, mouse, drag, presses, keyboard, probe, ..now.request.clone() }
    }
}

pub struct SlowFrameMonitor<'a> {
    shared: &'a Shared,
    round: &'a Round,
    started: Instant,
    reported_at: Cell<Option<Instant>>,
}

impl<'a> SlowFrameMonitor<'a> {
    pub fn new(shared: &'a Shared, round: &'a Round) -> Self {
        Self { shared, round, started: Instant::now(), reported_at: Cell::new(None) }
    }

    /// Called between the slices of a frame, of which the fraction `done` is drawn.
    pub fn proceed(&self, done: f32) -> bool {
        if self.started.elapsed() > PATIENCE {
            if !self.is_up_to_date() {
                log::debug!("giving up a slow frame for a newer one");
                return false;
            }

            if self.reported_at.get().is_none_or(|at| at.elapsed() > BETWEEN_REPORTS) {
                self.reported_at.set(Some(Instant::now()));
                self.report(Some(done));
            }
        }
        !self.shared.paint.is_closed()
    }

    /// Whether nothing that the frame depends on has changed since it was begun.
    pub fn is_up_to_date(&self) -> bool {
        let now = Round::begin(self.shared);
        !self.round.is_superseded(&now) && self.round.has_values_of(&now)
    }

    fn report(&self, done: Option<f32>) {
        self.shared.publish(self.round.document_id, |status| status.drawing = done);
        (self.shared.wake_window)();
    }
}

impl Drop for SlowFrameMonitor<'_> {
    fn drop(&mut self) {
        if self.reported_at.get().is_some() {
            self.report(None);
        }
    }
}
