//! Draws frames, and keeps what lasts from one to the next.
//!
//! Every drawing of a frame starts from the state that the frame before left. So a paused frame can be drawn any number
//! of times, and a frame that fails or is given up leaves no trace.

use std::time::Instant;

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::inputs::{Advance, FrameInputs};
use shaderkiln_scene::plan::{self, Command, FramePlan};
use shaderkiln_scene::preset::{Format, Preset};
use shaderkiln_scene::{Scene, Step};
use shaderkiln_shader::passes::{AddedResource, Report};

use super::attachments::AttachmentPool;
use super::cost_model::CostModel;
use super::runaway;
use super::runner::Runner;
use super::submit::{Extent, Proceed, Submitter};
use crate::overrides::OverridePrograms;
use crate::resources::checkpoint::Checkpoint;
use crate::resources::groups::{Bindable, Groups};
use crate::resources::queries::{self, Queries};
use crate::resources::stores::Stores;
use crate::{Ability, Failure, Gpu, Program, pipeline};

pub struct Canvas {
    /// Whether to time each pass, where the adapter can.
    pub times_passes: bool,
    /// Whether a frame may be drawn again, or tried again after a failure. If none will be, switching this off saves
    /// a copy of the carried state in each frame.
    pub repeats_frames: bool,
    gpu: Gpu,
    current: CurrentFrame,
    checkpoint: Checkpoint,
    size: [u32; 2],
    stores: Stores,
    attachments: AttachmentPool,
    groups: Groups,
    queries: Queries,
    costs: CostModel,
    overrides: OverridePrograms,
    /// The loop that was stopped in the last frame that was drawn to its end.
    pub(crate) runaway: Option<Diagnostic>,
}

/// The frame that was begun last.
#[derive(Clone, Copy, Default)]
struct CurrentFrame {
    /// The count starts again when feedback does.
    number: u64,
    /// Until it has been drawn to its end, no other frame can follow it.
    is_finished: bool,
    /// These two say how it differs from the frame before, and so hold each time that it is drawn.
    delta_time: Option<f64>,
    has_new_press: bool,
}

impl CurrentFrame {
    fn is_left_behind_by(self, advance: Advance) -> bool {
        self.is_finished && advance == Advance::NextFrame
    }
}

pub struct Drawn {
    /// The next frame draws over it.
    pub output: wgpu::Texture,
    pub frame: u64,
    pub frame_ms: f64,
    /// These two have a number for each pass of the preset, and are empty unless asked for.
    pub fragments: Vec<u64>,
    /// A pass has no time if the driver gave none that can be right.
    pub pass_ms: Vec<Option<f64>>,
}

impl Canvas {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            times_passes: false,
            repeats_frames: true,
            gpu: gpu.clone(),
            current: CurrentFrame::default(),
            checkpoint: Checkpoint::default(),
            size: [0; 2],
            stores: Stores::new(gpu),
            attachments: AttachmentPool::default(),
            groups: Groups::default(),
            queries: Queries::new(gpu),
            costs: CostModel::default(),
            overrides: OverridePrograms::default(),
            runaway: None,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Has the next frame start with small slices again, since it may be far more work than the last.
    pub fn forget_costs(&mut self) {
        self.costs = CostModel::default();
    }

    /// Each target's name, format and colour.
    pub fn targets(&self) -> impl Iterator<Item = (&str, Format, &wgpu::Texture)> {
        self.stores
            .targets
            .iter()
            .filter(|(_, target)| target.now.layers.len() == 1)
            .map(|(name, target)| (name.as_str(), target.format, target.now.color.texture()))
    }

    /// Waits for the GPU. `preset` must be the program's own, or come from `Scene::follow`.
    pub fn draw(
        &mut self,
        program: &Program,
        preset: &Preset,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
    ) -> Result<Drawn, Failure> {
        let overridden = self.overrides.at(&self.gpu, program, preset, inputs.moment(), &|| proceed(0.0))?;
        let program = overridden.as_deref().unwrap_or(program);

        let drawn = self.gpu.clone().checked(|| self.draw_unchecked(program, preset, inputs, proceed, Extent::Whole));
        if drawn.is_err() {
            // One of the bind groups may be what the GPU refused.
            self.groups.clear();
        }
        drawn.map_err(|error| error.at(program.scene.steps.first().and_then(Step::location)))
    }

    /// Takes on the state from which `original` would draw these inputs. Returns an empty log of this size.
    pub(crate) fn start_from(
        &mut self,
        original: &Self,
        scene: &Scene,
        inputs: &FrameInputs,
        log_bytes: u64,
    ) -> Result<wgpu::Buffer, Failure> {
        self.groups.clear();
        self.stores = Stores::new(&self.gpu);
        self.stores.provide(&self.gpu, scene, inputs.size)?;
        self.stores.trace_log = self.gpu.buffer("trace", log_bytes, self.stores.trace_log.usage());
        self.current = original.current;
        self.repeats_frames = false;

        let nothing_saved = Checkpoint::default();
        let is_new_frame = original.current.is_left_behind_by(inputs.advance);
        let checkpoint = if is_new_frame { &nothing_saved } else { &original.checkpoint };

        let mut encoder = self.gpu.encoder("copy the state");
        checkpoint.copy_state(&self.gpu, &mut encoder, &original.stores, &self.stores);
        self.gpu.finish(encoder)?;
        Ok(self.stores.trace_log.clone())
    }

    /// Runs just enough of each step for the driver to compile it.
    pub(crate) fn warm_up(mut self, program: &Program, on_step: &dyn Fn(usize)) -> Result<(), Failure> {
        let gpu = self.gpu.clone();
        let inputs = FrameInputs::first(gpu.quirks.smallest_trial_size());
        let extent = Extent::WarmUp(on_step);
        gpu.checked(|| self.draw_unchecked(program, &program.scene.preset, &inputs, &|_| true, extent)).map(drop)
    }

    fn draw_unchecked(
        &mut self,
        program: &Program,
        preset: &Preset,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
        extent: Extent<'_>,
    ) -> Result<Drawn, Failure> {
        let started = Instant::now();
        let scene = &program.scene;
        let (plan, frame) = self.prepare(program, preset, inputs)?;
        let steps = program.best_steps();

        let Self { gpu, stores, queries, attachments, groups, costs, .. } = self;
        let steps_run: Vec<usize> = plan.commands.iter().filter_map(Command::step).collect();
        let is_timed = self.times_passes && gpu.can(Ability::Timestamps) && !steps_run.is_empty();
        let has_reports = steps.iter().any(|step| step.pipelines.uses(AddedResource::Report));

        let mut submitter = Submitter::new(gpu, queries, costs, steps_run.len(), proceed, extent);
        if has_reports {
            queries.clear_reports(&mut submitter.encoder, scene.steps.len());
        }
        let bindable = Bindable { gpu, stores, queries };
        let mut runner = Runner {
            bindable,
            attachments,
            groups,
            scene,
            steps,
            size: inputs.size,
            is_timed,
            submitter,
            pending_clear: None,
        };
        let output = runner.run(&plan)?;

        let mut submitter = runner.submitter;
        let earlier_ticks = std::mem::take(&mut submitter.earlier_ticks);
        let cuts = submitter.cuts;
        let read_back = has_reports.then(|| queries.ask_for_reports(&mut submitter.encoder, scene.steps.len()));
        let finished = submitter.finish();

        // The buffer is used again, so it has to be unmapped even after a failure.
        let reports = read_back.map(queries::reports_in).transpose();
        let reports = finished.and(reports)?.unwrap_or_default();
        self.runaway = runaway::check(gpu, scene, &reports).err();
        if let Some(runaway) = &self.runaway {
            return Err(runaway.clone().into());
        }
        self.current.is_finished = true;

        let frame_ms = started.elapsed().as_secs_f64() * 1e3;
        let commands = plan.commands.len();
        log::trace!("frame {frame}: {commands} commands at {:?}, with {cuts} cuts, in {frame_ms:.2} ms", inputs.size);
        Ok(Drawn {
            output,
            frame,
            frame_ms,
            fragments: if scene.debug.counts_fragments { fragments_by_pass(scene, &reports) } else { Vec::new() },
            pass_ms: if is_timed { self.times_by_pass(scene, &steps_run, &earlier_ticks)? } else { Vec::new() },
        })
    }

    /// Makes the targets and buffers, plans the frame, and sends its bytes. Returns the plan and the frame's number.
    fn prepare(
        &mut self,
        program: &Program,
        preset: &Preset,
        inputs: &FrameInputs,
    ) -> Result<(FramePlan, u64), Failure> {
        let scene = &program.scene;
        self.groups.forget_dropped_steps();
        let provided = self.stores.provide(&self.gpu, scene, inputs.size)?;

        let is_resized = self.size != inputs.size;
        if is_resized {
            self.size = inputs.size;
            self.attachments.clear();
        }
        if is_resized || provided.has_dropped {
            self.groups.clear();
        }

        let inputs = self.begin_frame(inputs);
        // Shaders seed their state at frame 0, so state that has been wiped starts the count again.
        if provided.has_added && scene.has_feedback() {
            self.current.number = 0;
        }
        let frame = self.current.number;
        if self.repeats_frames {
            self.checkpoint.restore_or_save(&self.gpu, &self.stores, &plan::carried_state(scene, preset, frame));
        }

        let plan = plan::plan_frame(scene, preset, &inputs, frame, pipeline::device_caps(&self.gpu))?;
        let has_new_textures = self.stores.frame_textures.update(&self.gpu, scene, &inputs.textures)?;
        let has_new_buffers = self.stores.send(&self.gpu, &plan);
        if has_new_textures || has_new_buffers {
            self.groups.clear();
        }
        Ok((plan, frame))
    }

    /// Moves on to the next frame if that is asked for, and returns the inputs to draw with.
    fn begin_frame(&mut self, inputs: &FrameInputs) -> FrameInputs {
        let current = &mut self.current;
        if current.is_left_behind_by(inputs.advance) {
            current.number += 1;
            self.checkpoint.expire();
        }
        current.is_finished = false;

        if inputs.advance == Advance::NextFrame {
            current.delta_time = Some(inputs.delta_time);
            current.has_new_press = inputs.drag.is_new;
        }
        let mut inputs = inputs.clone();
        inputs.delta_time = current.delta_time.unwrap_or(inputs.delta_time);
        inputs.drag.is_new |= current.has_new_press;
        inputs.drag.is_down |= current.has_new_press;
        inputs
    }

    /// Reads the timestamps of the last slice of each step that ran, and adds the ticks of its earlier slices.
    fn times_by_pass(
        &self,
        scene: &Scene,
        steps_run: &[usize],
        earlier_ticks: &[Option<u64>],
    ) -> Result<Vec<Option<f64>>, Failure> {
        let Self { gpu, queries, .. } = self;
        let count = 2 * steps_run.len() as u32;
        let stamps = queries.read_timestamps(gpu, count)?;

        let ms_per_tick = f64::from(gpu.queue.get_timestamp_period()) / 1e6;
        let mut times = vec![Some(0.0); scene.preset.passes.len()];
        for ((&step, [start, end]), earlier) in steps_run.iter().zip(stamps.as_chunks().0).zip(earlier_ticks) {
            let ticks = earlier.zip(queries::ticks_between(*start, *end)).map(|(earlier, last)| earlier + last);
            let time = &mut times[scene.steps[step].pass];
            *time = time.zip(ticks).map(|(ms, ticks)| ms + ticks as f64 * ms_per_tick);
        }
        Ok(times)
    }
}

fn fragments_by_pass(scene: &Scene, reports: &[Report]) -> Vec<u64> {
    let mut fragments = vec![0; scene.preset.passes.len()];
    for (step, report) in scene.steps.iter().zip(reports) {
        fragments[step.pass] += u64::from(report.fragments);
    }
    fragments
}
