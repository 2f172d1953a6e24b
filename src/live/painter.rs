//! The thread that draws. A frame is shown only when it is whole and no loop ran away in it.

use std::sync::Arc;
use std::time::Instant;

use super::pacing::{self, Pace};
use super::slow_frame::SlowFrameMonitor;
use super::{Shared, Side, ViewRequest};
use crate::base::Diagnostic;
use crate::base::threads::lock;
use crate::inputs::{Advance, FrameInputs};
use crate::preset::Preset;
use crate::render::present::Look;
use crate::render::{Canvas, Drawn, Failure, Gpu, Picture, Proceed, Program};

/// Everything that a frame depends on. One that equals the last is not drawn.
#[derive(Clone, PartialEq)]
struct Job {
    program_id: u64,
    preset: Preset,
    size: [u32; 2],
    mouse: [f64; 4],
    lifted: f32,
    /// The tick, and the time if it stands still; only for an animated program.
    instant: Option<(u64, Option<f64>)>,
    /// Whether the targets are wanted, and the full size.
    options: [bool; 2],
}

impl Job {
    fn new(program: &Program, edited: &Preset, request: &ViewRequest) -> Self {
        Self {
            program_id: program.id,
            preset: program.scene.follow(edited),
            size: request.size,
            mouse: if program.reads_mouse { request.mouse } else { [0.0; 4] },
            lifted: if program.scene.debug.live_literal.is_some() { request.lifted_value } else { 0.0 },
            instant: program
                .is_animated
                .then(|| (request.tick, (!request.clock.is_playing()).then(|| request.clock.seconds()))),
            options: [request.wants_targets && !program.scene.targets.is_empty(), request.keeps_full_size],
        }
    }

    fn has_values_of(&self, other: &Self) -> bool {
        (self.program_id, &self.preset.values, &self.preset.passes, self.lifted)
            == (other.program_id, &other.preset.values, &other.preset.passes, other.lifted)
    }
}

/// One side's canvases, and what was last done on them.
struct SidePainter {
    canvas: Canvas,
    scratch: Option<Canvas>,
    drawn: Option<(Job, Instant)>,
    /// Not tried again until a value or the program changes.
    failed: Vec<Job>,
    pace: Pace,
    is_misjudged: bool,
}

struct Frame {
    drawn: Drawn,
    picture: Picture,
}

pub fn run(shared: &Arc<Shared>) {
    let mut painters: [Option<SidePainter>; 2] = [None, None];
    let (mut epoch, mut probed_at) = ((0, 0), None);
    while shared.paint.wait() {
        let document = lock(&shared.document);
        let (id, edited, request, status) =
            (document.id, document.shown.clone(), lock(&shared.request).clone(), lock(&shared.status).clone());
        drop(document);
        if std::mem::replace(&mut epoch, (id, request.restarts)) != (id, request.restarts) {
            painters = [None, None];
        }
        if request.is_held || request.size.contains(&0) {
            continue;
        }
        let mut is_news = false;
        for (index, preset) in [Some(&edited), request.pinned.as_ref()].into_iter().enumerate() {
            let Some(preset) = preset else {
                painters[index] = None;
                continue;
            };
            let painter = painters[index].get_or_insert_with(|| SidePainter::new(&shared.gpu));
            let monitor = SlowFrameMonitor::new(shared, id, &edited, &request, &status);
            let Some((outcome, error)) = painter.paint(shared, &status.sides[index], preset, &request, &monitor) else {
                continue;
            };
            drop(monitor);
            let targets = (index == 0 && request.wants_targets && outcome.is_some())
                .then(|| painter.target_pictures(&shared.gpu, &status.targets));
            is_news = true;
            shared.publish(id, |status| {
                let side = &mut status.sides[index];
                side.draw_error = error.unwrap_or(side.draw_error.take());
                let Some((program, Frame { drawn, picture })) = outcome else { return };
                (side.program, side.picture, side.divisor) = (Some(program), Some(picture), painter.pace.divisor);
                if index == 0 {
                    (status.frame, status.frame_ms, status.fragments, status.pass_ms) =
                        (drawn.frame, drawn.frame_ms, drawn.fragments, drawn.pass_ms);
                    status.targets = targets.unwrap_or_default();
                    status.work.frames += 1;
                }
            });
        }
        if std::mem::replace(&mut probed_at, request.probe) != request.probe || is_news {
            is_news |= probe(shared, id, &request);
        }
        if is_news {
            (shared.notify)();
        }
    }
}

/// Returns whether the reading differs from the last.
fn probe(shared: &Shared, id: u64, request: &ViewRequest) -> bool {
    let picture = lock(&shared.status).sides[0].picture.clone();
    let probed = picture.zip(request.probe).and_then(|(picture, at)| {
        let size = picture.size();
        let pixel = [0, 1].map(|axis| ((at[axis] * size[axis] as f32) as u32).min(size[axis] - 1));
        Some((pixel, *picture.read(&shared.gpu, pixel, [1, 1]).ok()?.first()?))
    });
    let mut differs = false;
    shared.publish(id, |status| differs = std::mem::replace(&mut status.probed, probed) != probed);
    differs
}

/// A new frame if there is one; and the error from now on, if that has changed.
type Painted = (Option<(Arc<Program>, Frame)>, Option<Option<Diagnostic>>);

impl SidePainter {
    fn new(gpu: &Gpu) -> Self {
        Self {
            canvas: Canvas::new(gpu),
            scratch: None,
            drawn: None,
            failed: Vec::new(),
            pace: Pace::FULL,
            is_misjudged: false,
        }
    }

    /// Tries the newest program, and falls back on the one that is showing.
    fn paint(
        &mut self,
        shared: &Shared,
        side: &Side,
        edited: &Preset,
        request: &ViewRequest,
        monitor: &SlowFrameMonitor<'_>,
    ) -> Option<Painted> {
        let mut error = None;
        for (nth, program) in side.candidate.iter().chain(&side.program).enumerate() {
            let job = Job::new(program, edited, request);
            if self.failed.iter().any(|failed| failed.has_values_of(&job) && failed.size == job.size) {
                continue;
            }
            if nth == 0 {
                self.failed.clear();
                error = side.draw_error.is_some().then_some(None);
            }
            if self.drawn.as_ref().is_some_and(|(drawn, _)| *drawn == job) {
                break;
            }
            let started = Instant::now();
            shared.journal.set_drawing(true);
            let proceed = |done: f32| monitor.proceed(program, done);
            let frame = self.draw(&shared.gpu, program, &job, request, side.picture.as_ref(), &proceed);
            shared.journal.set_drawing(matches!(frame, Err(Failure::Gpu(_))));
            match frame {
                Ok(frame) => {
                    self.drawn = Some((job, started));
                    return Some((Some((program.clone(), frame)), error));
                }
                Err(Failure::Stopped) => {
                    shared.paint.raise();
                    break;
                }
                Err(why) => {
                    self.failed.truncate(1);
                    self.failed.push(job);
                    error = if nth == 0 { Some(Some(why.diagnostic())) } else { error };
                }
            }
        }
        error.is_some().then_some((None, error))
    }

    fn draw(
        &mut self,
        gpu: &Gpu,
        program: &Program,
        job: &Job,
        request: &ViewRequest,
        reusable: Option<&Picture>,
        proceed: Proceed<'_>,
    ) -> Result<Frame, Failure> {
        let last = self.drawn.as_ref();
        let is_next = |(last, _): &(Job, Instant)| {
            last.instant.map(|at| at.0) != job.instant.map(|at| at.0) || last.program_id != job.program_id
        };
        let mut inputs = FrameInputs {
            size: job.size,
            time: request.clock.seconds(),
            delta_time: last
                .filter(|_| request.clock.is_playing())
                .map_or(1.0 / 60.0, |(_, at)| at.elapsed().as_secs_f64().min(0.25)),
            mouse: job.mouse,
            live_literal: job.lifted,
            advance: if last.is_none_or(is_next) { Advance::NextFrame } else { Advance::SameFrame },
            textures: Default::default(),
        };
        self.canvas.times_passes = program.scene.debug.counts_fragments;
        let is_changed = last
            .is_none_or(|(last, _)| !last.has_values_of(job) || (last.size, last.options) != (job.size, job.options));
        if request.keeps_full_size {
            self.pace = Pace::FULL;
        } else if self.is_misjudged || (is_changed && (program.may_be_slow() || self.pace.divisor > 1)) {
            let scratch = self.scratch.get_or_insert_with(|| Canvas::new(gpu));
            self.pace = Pace::find(scratch, program, &job.preset, &inputs, proceed)?;
        } else if last.is_some_and(|(last, _)| last.program_id != job.program_id) {
            self.pace = Pace::FULL;
        }
        inputs.size = pacing::reduced(job.size, self.pace.divisor);
        let drawn = self.canvas.draw(program, &job.preset, &inputs, proceed)?;
        self.is_misjudged = self.pace.is_belied_by(drawn.frame_ms);

        let picture = gpu.checked(|| Ok(Picture::of_output(gpu, &program.scene, &drawn.output, reusable)))?;
        Ok(Frame { drawn, picture })
    }

    fn target_pictures(&self, gpu: &Gpu, old: &[(String, Picture)]) -> Vec<(String, Picture)> {
        let copy = |(name, format, texture): (&str, crate::preset::Format, &wgpu::Texture)| {
            let reusable = old.iter().find(|(other, _)| other == name).map(|(_, picture)| picture);
            (name.to_owned(), Picture::copy(gpu, texture, format, Look::of_format(format), reusable))
        };
        gpu.checked(|| Ok(self.canvas.targets().map(copy).collect())).unwrap_or_default()
    }
}
