//! Draws one side's picture, if anything that it depends on has changed.

use std::sync::Arc;
use std::time::Instant;

use shaderkiln_base::Diagnostic;
use shaderkiln_render::present::{Look, Original, Route};
use shaderkiln_render::{Canvas, Drawn, Failure, Picture, Proceed, Program};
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

/// A frame that was planned ahead is used if its time is right to this part of a step.
const MAX_TIMING_ERROR: f64 = 0.25;

pub struct Frame {
    program: Arc<Program>,
    picture: Picture,
    divisor: u32,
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

pub struct SidePainter {
    canvas: Canvas,
    feeder: Feeder,
    /// For frames that are only timed, so that they do not advance feedback.
    scratch: Option<Canvas>,
    /// The last frame that was drawn, and when it was begun.
    last: Option<(FrameKey, Instant)>,
    last_inputs: Option<FrameInputs>,
    /// Frames that are not tried again until a value or the program changes.
    failed: Vec<FrameKey>,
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
            last_inputs: None,
            failed: Vec::new(),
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
        let mut draw_error = side.draw_error.clone();

        for (index, program) in side.candidate.iter().chain(&side.program).enumerate() {
            let is_newest = index == 0;
            let key = FrameKey::new(program, edited, request);
            if self.failed.iter().any(|failed| failed.has_work_of(&key)) {
                continue;
            }
            if is_newest {
                self.failed.clear();
                draw_error = None;
            }
            let is_drawn = self.is_last(&key);
            if is_drawn && !self.is_draft {
                break;
            }

            // Nobody waits for the full size of a draft, so it gives way to any change at once.
            let proceed = |done: f32| (!is_drawn || monitor.is_up_to_date()) && monitor.proceed(program, done);

            let reuse = (shared.devices.route(), side.picture.as_ref());
            let frame = shared.marked(Activity::Drawing, || self.draw(program, &key, request, reuse, &proceed));

            match frame {
                Ok(frame) => {
                    if self.is_draft {
                        shared.paint.raise();
                    }
                    return Painted { frame: Some(frame), draw_error };
                }
                Err(Failure::Stopped) => {
                    shared.paint.raise();
                    break;
                }
                Err(error) => {
                    // The newest program's failure stays first, beside the latest of the fallback.
                    self.failed.truncate(1);
                    self.failed.push(key);
                    if is_newest {
                        draw_error = Some(error.diagnostic());
                    }
                }
            }
        }
        Painted { frame: None, draw_error }
    }

    /// The state that the picture has left, and the inputs that drew it.
    pub fn canvas_and_inputs(&self, request: &ViewRequest) -> (&Canvas, FrameInputs) {
        let first = || FrameInputs { time: request.clock.seconds(), ..FrameInputs::first(request.size) };
        (&self.canvas, self.last_inputs.clone().unwrap_or_else(first))
    }

    fn is_last(&self, key: &FrameKey) -> bool {
        self.last.as_ref().is_some_and(|(last, _)| last == key)
    }

    fn draw(
        &mut self,
        program: &Arc<Program>,
        key: &FrameKey,
        request: &ViewRequest,
        (route, reusable): (Route<'_>, Option<&Picture>),
        proceed: Proceed<'_>,
    ) -> Result<Frame, Failure> {
        let started = Instant::now();
        let mut inputs = self.inputs(key, request);
        self.feeder.keyboard = request.keyboard;
        self.feeder.feed(&program.scene, &key.preset, &mut inputs);

        let follows_draft = self.is_last(key);
        if !follows_draft {
            self.choose_pace(program, key, &inputs, proceed)?;
        }

        let divisor = if follows_draft { 1 } else { self.pace.divisor };
        inputs.size = pacing::reduced(key.size, divisor);

        if self.last.as_ref().is_none_or(|(last, _)| !last.has_work_of(key)) {
            self.canvas.take_care();
        }
        if !program.scene.needs_feeding() {
            self.look_ahead(key, request, &mut inputs);
        }

        self.canvas.times_passes = program.scene.debug.counts_fragments;
        let drawn = self.canvas.draw(program, &key.preset, &inputs, proceed)?;
        if !follows_draft {
            self.is_pace_misjudged = self.pace.is_misjudged(drawn.frame_ms);
        }

        let picture = self.keep_pictures(route, Original::output(&program.scene, &drawn.output, reusable), key)?;
        self.last = Some((key.clone(), started));
        let bands = self.last_inputs.insert(inputs).bands;
        self.is_draft = divisor > 1 && key.tick.is_none() && !program.reads_mouse;

        let faults = self.feeder.faults(&program.scene);
        Ok(Frame { program: program.clone(), picture, divisor, drawn, bands, faults })
    }

    fn inputs(&self, key: &FrameKey, request: &ViewRequest) -> FrameInputs {
        let since_last = self.last.as_ref().filter(|_| request.clock.is_playing()).map(|(_, at)| at.elapsed());

        // Moving a slider shows the same frame again, and does not step a simulation.
        let is_same_frame =
            self.last.as_ref().is_some_and(|(last, _)| last.tick == key.tick && last.program_id == key.program_id);

        // A click that falls between two frames still counts in the second.
        let (drag, presses) = key.drag;
        let is_new =
            self.last.as_ref().is_some_and(|(last, _)| last.program_id == key.program_id && last.drag.1 != presses);

        FrameInputs {
            drag: Drag { is_new, is_down: drag.is_down || is_new, ..drag },
            date: Some(local_date()),
            time: request.clock.seconds(),
            delta_time: since_last.map_or(DEFAULT_DELTA_SECONDS, |time| time.as_secs_f64().min(MAX_DELTA_SECONDS)),
            mouse: key.mouse,
            advance: if is_same_frame { Advance::SameFrame } else { Advance::NextFrame },
            ..FrameInputs::first(key.size)
        }
    }

    /// While only time goes on, each frame is planned during the one before, for the time at which it should be due.
    fn look_ahead(&mut self, key: &FrameKey, request: &ViewRequest, inputs: &mut FrameInputs) {
        let is_next = |last: &FrameKey| last.tick != key.tick && FrameKey { tick: key.tick, ..last.clone() } == *key;
        let is_steady = request.clock.is_playing() && self.last.as_ref().is_some_and(|(last, _)| is_next(last));
        let step = inputs.delta_time;
        let later = |inputs: &FrameInputs, seconds: f64| FrameInputs {
            time: request.clock.looped(inputs.time + seconds),
            date: inputs.date.map(|[year, month, day, time]| [year, month, day, time + seconds]),
            ..inputs.clone()
        };

        if let Some(planned) = self.canvas.planned_inputs().filter(|planned| is_steady && planned.size == inputs.size)
            && (planned.time - inputs.time).abs() < MAX_TIMING_ERROR * step
        {
            *inputs = planned.clone();
        }
        self.canvas.expected =
            (is_steady && !inputs.drag.is_new).then(|| FrameInputs { delta_time: step, ..later(inputs, step) });
    }

    /// Measuring costs frames of its own, so it is done only when the answer may have changed.
    fn choose_pace(
        &mut self,
        program: &Program,
        key: &FrameKey,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
    ) -> Result<(), Failure> {
        let last = self.last.as_ref().map(|(last, _)| last);
        let is_other_work = last.is_none_or(|last| {
            !last.has_work_of(key)
                || last.wants_targets != key.wants_targets
                || last.keeps_full_size != key.keeps_full_size
        });

        if key.keeps_full_size {
            self.pace = Pace::FULL;
        } else if self.is_pace_misjudged || (is_other_work && (program.may_be_slow() || self.pace.divisor > 1)) {
            let scratch = self.scratch.get_or_insert_with(|| Canvas::new(self.canvas.gpu()));
            self.pace = Pace::find(scratch, program, &key.preset, inputs, proceed)?;
        } else if last.is_some_and(|last| last.program_id != key.program_id) {
            self.pace = Pace::FULL;
        }
        Ok(())
    }

    /// The output, and the off-screen targets if those are on show.
    fn keep_pictures(&mut self, route: Route<'_>, output: Original<'_>, key: &FrameKey) -> Result<Picture, Failure> {
        let targets: Vec<_> = self.canvas.targets().filter(|_| key.wants_targets).collect();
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
