//! Traces the inspected pixel anew whenever its picture, its place or the traced program changes.

use std::sync::Arc;

use shaderkiln_render::trace::PixelTrace;
use shaderkiln_render::{Canvas, Failure};
use shaderkiln_scene::inputs::{Advance, FrameInputs};

use super::shared::Shared;
use super::side_painter::SidePainter;
use super::slow_frame::{Round, SlowFrameMonitor};
use super::status::Inspection;
use crate::document::Activity;

#[derive(Default)]
pub struct Tracer {
    scratch: Option<Canvas>,
    last: Option<TraceKey>,
}

#[derive(PartialEq)]
struct TraceKey {
    program_id: u64,
    at: [f64; 2],
}

impl Tracer {
    /// Returns whether there is anything new to show.
    pub fn catch_up(&mut self, shared: &Shared, round: &Round, painter: &SidePainter, has_painted: bool) -> bool {
        let Some((inspected, program)) = round.request.inspected.as_ref().zip(round.status.traced.as_ref()) else {
            *self = Self::default();
            return false;
        };
        let key = Some(TraceKey { program_id: program.id, at: inspected.at });
        if program.scene.debug.trace.as_ref() != Some(&inspected.surface) || (self.last == key && !has_painted) {
            return false;
        }

        let (canvas, shown) = painter.canvas_and_inputs(&round.request);
        let inputs = FrameInputs { advance: Advance::SameFrame, ..shown };
        let scratch = self.scratch.get_or_insert_with(|| Canvas::new(canvas.gpu()));
        let (preset, monitor) = (program.scene.follow(&round.preset), SlowFrameMonitor::new(shared, round));
        let taken = shared.marked(Activity::Drawing, || {
            let proceed = |done: f32| monitor.proceed(done);
            PixelTrace::take(canvas, scratch, (program, &preset), &inputs, inspected.at, &proceed)
        });

        if matches!(taken, Err(Failure::Stopped)) {
            self.last = None;
            shared.paint.raise();
            return false;
        }
        self.last = key;

        shared.publish(round.document_id, |status| match taken {
            Ok(trace) => status.inspection = Inspection { trace: Some(Arc::new(trace)), error: None },
            Err(failure) => {
                status.inspection = Inspection { error: Some(failure.diagnostic()), ..Inspection::default() }
            }
        });
        true
    }
}
