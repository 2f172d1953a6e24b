//! The thread that draws. A frame is shown only when it is whole and no loop ran away in it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::threads::lock;
use shaderkiln_scene::preset::Preset;

use super::request::ViewRequest;
use super::shared::Shared;
use super::side_painter::{Painted, SidePainter};
use super::slow_frame::{Round, SlowFrameMonitor};
use super::status::Side;
use super::tracer::Tracer;

#[derive(Default)]
struct Painter {
    edited: Option<SidePainter>,
    pinned: Option<SidePainter>,
    /// Feedback starts afresh when either of these changes.
    document_id: u64,
    restarts: u64,
    probed_at: Option<[f32; 2]>,
    tracer: Tracer,
    /// Whether the picture has changed since the last trace.
    has_painted: bool,
}

pub fn run(shared: &Arc<Shared>) {
    let mut painter = Painter::default();
    while shared.paint.wait_at_most(painter.time_until_retry()) {
        let round = Round::begin(shared);
        if painter.catch_up(shared, &round) {
            (shared.wake_window)();
        }
        if painter.trace(shared, &round) {
            (shared.wake_window)();
        }
    }
}

impl Painter {
    /// Each retry is waited for once, so one that finds nothing to draw does not keep the thread awake.
    fn time_until_retry(&mut self) -> Duration {
        let due = self.edited.iter_mut().chain(&mut self.pinned).filter_map(|side| side.retry_at.take()).min();
        due.map_or(Duration::MAX, |at| at.saturating_duration_since(Instant::now()))
    }

    /// Returns whether there is anything new to show.
    fn catch_up(&mut self, shared: &Shared, round: &Round) -> bool {
        let request = &round.request;
        if self.document_id != round.document_id || self.restarts != request.restarts {
            self.document_id = round.document_id;
            self.restarts = request.restarts;
            self.edited = None;
            self.pinned = None;
        }
        if !round.is_drawable() {
            return false;
        }

        let mut is_news = self.paint_edited(shared, round);
        self.has_painted |= is_news;
        is_news |= self.paint_pinned(shared, round);

        if self.probed_at != request.probe || is_news {
            self.probed_at = request.probe;
            is_news |= probe(shared, round.document_id, request);
        }
        is_news
    }

    fn trace(&mut self, shared: &Shared, round: &Round) -> bool {
        let Some(painter) = &self.edited else { return false };
        if !round.is_drawable() {
            return false;
        }
        self.tracer.catch_up(shared, round, painter, std::mem::take(&mut self.has_painted))
    }

    fn paint_edited(&mut self, shared: &Shared, round: &Round) -> bool {
        let painter = self.edited.get_or_insert_with(|| SidePainter::new(shared));
        let Some(painted) = paint(painter, shared, round, &round.status.edited, &round.preset) else { return false };

        shared.publish(round.document_id, |status| {
            painted.show_on(&mut status.edited);
            if let Some(frame) = painted.frame {
                status.frame = frame.drawn.frame;
                status.bands = frame.bands;
                status.playing_faults = frame.faults;
                status.frame_ms = frame.drawn.frame_ms;
                status.fragments = frame.drawn.fragments;
                status.pass_ms = frame.drawn.pass_ms;
                status.targets.clone_from(&painter.targets);
                status.work.frames += 1;
                status.work.reduced_frames += u64::from(frame.divisor > 1);
            }
        });
        true
    }

    fn paint_pinned(&mut self, shared: &Shared, round: &Round) -> bool {
        let Some(preset) = &round.request.pinned else {
            self.pinned = None;
            return false;
        };

        let painter = self.pinned.get_or_insert_with(|| SidePainter::new(shared));
        let Some(painted) = paint(painter, shared, round, &round.status.pinned, preset) else { return false };

        shared.publish(round.document_id, |status| painted.show_on(&mut status.pinned));
        true
    }
}

/// `None` if nothing has changed.
fn paint(painter: &mut SidePainter, shared: &Shared, round: &Round, side: &Side, preset: &Preset) -> Option<Painted> {
    let monitor = SlowFrameMonitor::new(shared, round);
    let painted = painter.paint(shared, side, preset, &round.request, &monitor);
    (painted.frame.is_some() || painted.draw_error != side.draw_error).then_some(painted)
}

/// Reads the pixel under the pointer. Returns whether the reading differs from the last.
fn probe(shared: &Shared, document_id: u64, request: &ViewRequest) -> bool {
    let picture = lock(&shared.status).picture_of(request.shown_target.as_deref()).cloned();
    let probed = picture.zip(request.probe).and_then(|(picture, fractions)| {
        let size = picture.size();
        let pixel = [0, 1].map(|axis| ((fractions[axis] * size[axis] as f32) as u32).min(size[axis] - 1));
        Some((pixel, *picture.read(&shared.devices.window, pixel, [1, 1]).ok()?.first()?))
    });

    let mut differs = false;
    shared.publish(document_id, |status| {
        differs = status.probed != probed;
        status.probed = probed;
    });
    differs
}
