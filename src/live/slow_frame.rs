//! Watches over a frame that is taking long: tells the window how far it is, and gives it up once it is out of date.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Shared, Status, ViewRequest};
use crate::base::threads::lock;
use crate::preset::Preset;
use crate::render::Program;

/// A frame that takes less is finished without a word, so that a drag still gives pictures.
const PATIENCE: Duration = Duration::from_secs(1);
/// Giving up a frame with feedback leaves its state half a step on, so a mere slider has to wait longer.
const PATIENCE_WITH_FEEDBACK: Duration = Duration::from_secs(10);
const BETWEEN_REPORTS: Duration = Duration::from_millis(400);

/// Holds what the frame was drawn from.
pub struct SlowFrameMonitor<'a> {
    shared: &'a Shared,
    document_id: u64,
    preset: &'a Arc<Preset>,
    request: &'a ViewRequest,
    status: &'a Status,
    started: Instant,
    reported_at: Cell<Option<Instant>>,
}

impl<'a> SlowFrameMonitor<'a> {
    pub fn new(
        shared: &'a Shared,
        document_id: u64,
        preset: &'a Arc<Preset>,
        request: &'a ViewRequest,
        status: &'a Status,
    ) -> Self {
        Self { shared, document_id, preset, request, status, started: Instant::now(), reported_at: Cell::new(None) }
    }

    pub fn proceed(&self, program: &Program, done: f32) -> bool {
        let taken = self.started.elapsed();
        if taken > PATIENCE {
            let values_can_wait = program.scene.has_feedback() && taken < PATIENCE_WITH_FEEDBACK;
            if self.is_superseded() || (!values_can_wait && self.has_other_values()) {
                return false;
            }
            if self.reported_at.get().is_none_or(|at| at.elapsed() > BETWEEN_REPORTS) {
                self.reported_at.set(Some(Instant::now()));
                self.report(Some(done));
            }
        }
        !self.shared.paint.is_closed()
    }

    fn is_superseded(&self) -> bool {
        let programs = |status: &Status| status.sides.each_ref().map(|side| side.newest().map(|program| program.id));
        let is_same_document = lock(&self.shared.document).id == self.document_id;
        let is_same_run = lock(&self.shared.request).restarts == self.request.restarts;
        !is_same_document || !is_same_run || programs(&lock(&self.shared.status)) != programs(self.status)
    }

    /// Time and the pointer do not count, or an animation would never finish a frame.
    fn has_other_values(&self) -> bool {
        let ViewRequest { tick, mouse, probe, .. } = *self.request;
        let is_same_preset = Arc::ptr_eq(&lock(&self.shared.document).shown, self.preset);
        !is_same_preset || *self.request != ViewRequest { tick, mouse, probe, ..lock(&self.shared.request).clone() }
    }

    fn report(&self, done: Option<f32>) {
        self.shared.publish(self.document_id, |status| status.drawing = done);
        (self.shared.notify)();
    }
}

impl Drop for SlowFrameMonitor<'_> {
    fn drop(&mut self) {
        if self.reported_at.get().is_some() {
            self.report(None);
        }
    }
}
