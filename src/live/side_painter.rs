//! Draws one side's picture, if anything that it depends on has changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::threads::lock;
use shaderkiln_render::present::{Look, Original, Route};
use shaderkiln_render::{Canvas, Drawn, Failure, Gpu, Picture, Proceed, Program};
use shaderkiln_scene::Feeder;
use shaderkiln_scene::assets::sound::Bands;
use shaderkiln_scene::inputs::{Advance, Drag, FrameInputs, local_date};
use shaderkiln_scene::preset::Preset;

use super::frame_key::FrameKey;
use super::pacing::{self, Pace};
use super::request::ViewRequest;
use super::shared::Shared;
use super::slow_frame::SlowFrameMonitor;
use super::status::Side;
use crate::document::Activity;

/// The time step of a frame that has none before it, or whose clock stands still.
const DEFAULT_DELTA_SECONDS: f64 = 1.0 / 60.0;

/// A simulation should not leap after a stall.
const MAX_DELTA_SECONDS: f64 = 0.25;

/// After a frame has failed, the same work for another view or time waits this many times as long as that frame took.
/// So a loop that never ends cannot take all the time from the picture that stands in for it.
const REST_AFTER_FAILURE: u32 = 4;
const SHORTEST_REST: Duration = Duration::from_millis(250);

pub struct Frame {
    program: Arc<Program>,
    picture: Picture,
    pub divisor: u32,
    pub drawn: Drawn,
    pub bands: Bands,
    /// Of the videos that it plays.
    pub faults: Vec<Diagnostic>,
}

pub struct Painted {
    /// `None` if the old picture stays.
    pub frame: Option<Frame>,
    /// Why the newest program cannot be drawn.
    pub draw_error: Option<Diagnostic>,
}

impl Painted {
    pub fn show_on(&self, side: &mut Side) {
        side.draw_error = self.draw_error.clone();
        if let Some(frame) = &self.frame {
            side.program = Some(frame.program.clone());
            side.picture = Some(frame.picture.clone());
            side.divisor = frame.divisor;
        }
    }
}

struct LastFrame {
    key: FrameKey,
    inputs: FrameInputs,
    begun_at: Instant,
}

struct FailedFrame {
    key: FrameKey,
    error: Diagnostic,
    /// `None` if the fault was the GPU's, which another view or time would not mend.
    rest_ends_at: Option<Instant>,
}

pub struct SidePainter {
    canvas: Canvas,
    feeder: Feeder,
    /// For frames that are only timed or tried, so that they do not advance feedback.
    scratch: Option<Canvas>,
    last: Option<LastFrame>,
    /// At most one for each of the side's programs.
    failed: Vec<FailedFrame>,
    /// When a frame that is waiting out a failure can be tried.
    pub retry_at: Option<Instant>,
    pace: Pace,
    is_pace_misjudged: bool,
    /// Whether the last frame is a still that was drawn small, and is yet to be drawn at full size.
    is_draft: bool,
    pub targets: Vec<(String, Picture)>,
}

impl SidePainter {
    pub fn new(shared: &Shared) -> Self {
        Self {
            canvas: Canvas::new(shared.devices.for_shaders()),
            feeder: Feeder::hearing_and_seeing(shared.captures.clone()),
            scratch: None,
            last: None,
            failed: Vec::new(),
            retry_at: None,
            pace: Pace::FULL,
            is_pace_misjudged: false,
            is_draft: false,
            targets: Vec::new(),
        }
    }

    /// Tries the newest program, and falls back on the one that is showing.
    pub fn paint(
        &mut self,
        shared: &Shared,
        side: &Side,
        edited: &Preset,
        request: &ViewRequest,
        monitor: &SlowFrameMonitor<'_>,
    ) -> Painted {
        let programs = || side.candidate.iter().chain(&side.program);
        self.failed.retain(|failed| programs().any(|program| program.id == failed.key.program_id));
        let mut frame = None;

        for program in programs() {
            let key = FrameKey::new(program, edited, request);
            let is_drawn = self.is_last(&key);
            if is_drawn && !self.is_draft {
                self.forget_failure(program.id);
                break;
            }
            if self.is_held_back(&key) {
                continue;
            }

            // Nobody waits for the full size of a draft, so it gives way to any change at once.
            let proceed = |done: f32| (!is_drawn || monitor.is_up_to_date()) && monitor.proceed(done);
            let (route, begun_at) = (shared.devices.route(), Instant::now());
            let has_stand_in = side.program.as_ref().is_some_and(|shown| shown.id != program.id);
            let draw = || {
                if has_stand_in && self.failed.iter().any(|failed| failed.key.has_work_of(&key)) {
                    self.rehearse(program, &key, request, &proceed)?;
                }
                self.draw(program, &key, request, route, side.picture.as_ref(), &proceed)
            };

            match shared.marked(Activity::Drawing, draw) {
                Ok(drawn) => {
                    self.forget_failure(program.id);
                    frame = Some(drawn);
                    if self.is_draft {
                        shared.paint.raise();
                    }
                    break;
                }
                Err(Failure::Stopped) => {
                    shared.paint.raise();
                    break;
                }
                Err(failure) => {
                    self.note_failure(key, failure, begun_at.elapsed());
                    lock(&shared.status).work.failed_frames += 1;
                }
            }
        }

        let is_of_newest =
            |failed: &&FailedFrame| side.newest().is_some_and(|newest| newest.id == failed.key.program_id);
        Painted { frame, draw_error: self.failed.iter().find(is_of_newest).map(|failed| failed.error.clone()) }
    }

    /// Draws a frame aside. One that fails again so leaves alone the targets and videos of the program that stands in.
    fn rehearse(
        &mut self,
        program: &Program,
        key: &FrameKey,
        request: &ViewRequest,
        proceed: Proceed<'_>,
    ) -> Result<(), Failure> {
        let mut inputs = FrameInputs { advance: Advance::NextFrame, ..self.inputs(key, request) };
        inputs.size = pacing::reduced(key.size, self.pace.divisor);
        Feeder::default().feed(&program.scene, &key.preset, &mut inputs);

        let scratch = self.scratch.get_or_insert_with(|| scratch_canvas(self.canvas.gpu()));
        scratch.forget_costs();
        scratch.draw(program, &key.preset, &inputs, proceed).map(drop)
    }

    fn forget_failure(&mut self, program_id: u64) {
        self.failed.retain(|failed| failed.key.program_id != program_id);
    }

    fn note_failure(&mut self, key: FrameKey, failure: Failure, taken: Duration) {
        let rest = (taken * REST_AFTER_FAILURE).max(SHORTEST_REST);
        let rest_ends_at = matches!(failure, Failure::Input(_)).then(|| Instant::now() + rest);
        if key.is_playing() {
            self.retry_at = rest_ends_at;
        }

        self.forget_failure(key.program_id);
        self.failed.push(FailedFrame { key, error: failure.diagnostic(), rest_ends_at });
    }

    /// Whether this frame is too like one that failed. Other work is tried at once, and another view or time after a rest.
    fn is_held_back(&mut self, key: &FrameKey) -> bool {
        let Some(failed) = self.failed.iter().find(|failed| failed.key.has_work_of(key)) else { return false };
        let Some(rest_ends_at) = failed.rest_ends_at else { return true };
        if failed.key == *key && !key.is_playing() {
            return true;
        }

        let is_resting = Instant::now() < rest_ends_at;
        if is_resting {
            self.retry_at = Some(rest_ends_at);
        }
        is_resting
    }

    /// The state that the picture has left, and the inputs that drew it.
    pub fn canvas_and_inputs(&self, request: &ViewRequest) -> (&Canvas, FrameInputs) {
        let first = || FrameInputs { time: request.clock.seconds(), ..FrameInputs::first(request.size) };
        (&self.canvas, self.last.as_ref().map_or_else(first, |last| last.inputs.clone()))
    }

    fn is_last(&self, key: &FrameKey) -> bool {
        self.last.as_ref().is_some_and(|last| last.key == *key)
    }

    fn draw(
        &mut self,
        program: &Arc<Program>,
        key: &FrameKey,
        request: &ViewRequest,
        route: Route<'_>,
        reusable: Option<&Picture>,
        proceed: Proceed<'_>,
    ) -> Result<Frame, Failure> {
        let begun_at = Instant::now();
        let mut inputs = self.inputs(key, request);
        self.feeder.keyboard = request.keyboard;
        self.feeder.feed(&program.scene, &key.preset, &mut inputs);

        let follows_draft = self.is_last(key);
        if !follows_draft {
            self.choose_pace(program, key, &inputs, proceed)?;
        }

        let divisor = if follows_draft { 1 } else { self.pace.divisor };
        inputs.size = pacing::reduced(key.size, divisor);

        if self.last.as_ref().is_none_or(|last| !last.key.has_work_of(key)) {
            self.canvas.forget_costs();
        }

        self.canvas.times_passes = program.scene.debug.counts_fragments;
        let drawn = self.canvas.draw(program, &key.preset, &inputs, proceed)?;
        if !follows_draft {
            self.is_pace_misjudged = self.pace.is_misjudged(drawn.frame_ms);
        }

        let picture = self.keep_pictures(route, Original::output(&program.scene, &drawn.output, reusable), key)?;
        let bands = inputs.bands;
        self.last = Some(LastFrame { key: key.clone(), inputs, begun_at });
        self.is_draft = divisor > 1 && key.tick.is_none() && !program.reads_mouse;

        let faults = self.feeder.faults(&program.scene);
        Ok(Frame { program: program.clone(), picture, divisor, drawn, bands, faults })
    }

    fn inputs(&self, key: &FrameKey, request: &ViewRequest) -> FrameInputs {
        let delta_time = match &self.last {
            Some(last) if request.clock.is_playing() => last.begun_at.elapsed().as_secs_f64().min(MAX_DELTA_SECONDS),
            _ => DEFAULT_DELTA_SECONDS,
        };

        // A slider shows the same frame again, and does not step a simulation. Nor does new code, while time is paused.
        let is_same_frame = self.last.as_ref().is_some_and(|last| {
            last.key.tick == key.tick && (last.key.program_id == key.program_id || key.paused_at.is_some())
        });

        // A click that falls between two frames still counts in the second.
        let is_new = self
            .last
            .as_ref()
            .is_some_and(|last| last.key.program_id == key.program_id && last.key.presses != key.presses);

        FrameInputs {
            drag: Drag { is_new, is_down: key.drag.is_down || is_new, ..key.drag },
            date: Some(local_date()),
            time: request.clock.seconds(),
            delta_time,
            mouse: key.mouse,
            advance: if is_same_frame { Advance::SameFrame } else { Advance::NextFrame },
            ..FrameInputs::first(key.size)
        }
    }

    /// Measuring costs frames of its own, so it is done only when the answer may have changed.
    fn choose_pace(
        &mut self,
        program: &Program,
        key: &FrameKey,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
    ) -> Result<(), Failure> {
        let last = self.last.as_ref().map(|last| &last.key);
        let is_other_work = last.is_none_or(|last| {
            !last.has_work_of(key)
                || last.wants_targets != key.wants_targets
                || last.keeps_full_size != key.keeps_full_size
        });

        if key.keeps_full_size {
            self.pace = Pace::FULL;
        } else if self.is_pace_misjudged || (is_other_work && (program.may_be_slow() || self.pace.divisor > 1)) {
            let scratch = self.scratch.get_or_insert_with(|| scratch_canvas(self.canvas.gpu()));
            self.pace = Pace::find(scratch, program, &key.preset, inputs, proceed)?;
        } else if last.is_some_and(|last| last.program_id != key.program_id) {
            self.pace = Pace::FULL;
        }
        Ok(())
    }

    /// The output, and the off-screen targets if those are on show.
    fn keep_pictures(&mut self, route: Route<'_>, output: Original<'_>, key: &FrameKey) -> Result<Picture, Failure> {
        let targets: Vec<_> = if key.wants_targets { self.canvas.targets().collect() } else { Vec::new() };
        let mut originals = vec![output];
        originals.extend(targets.iter().map(|&(name, format, texture)| {
            let reusable = self.targets.iter().find(|(other, _)| other == name).map(|(_, picture)| picture);
            Original { texture, format, look: Look::of_format(format), reusable }
        }));

        let mut pictures = Picture::copy(route, &originals)?;
        self.targets = targets.iter().map(|(name, ..)| (*name).to_owned()).zip(pictures.split_off(1)).collect();
        Ok(pictures.remove(0))
    }
}

/// It never draws a frame twice, and so keeps no copy of its state.
fn scratch_canvas(gpu: &Gpu) -> Canvas {
    let mut canvas = Canvas::new(gpu);
    canvas.repeats_frames = false;
    canvas
}
