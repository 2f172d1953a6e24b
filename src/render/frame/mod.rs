//! Draws one frame, and says whether it can be trusted.

mod passes;
mod slices;
mod submit;
mod work;

use std::ops::Range;
use std::time::Instant;

use glam::DMat4;
pub use submit::Proceed;
use submit::Submitter;

use super::uniforms::{Arena, Builtins, Packed};
use super::{Ability, Canvas, Failure, Program, lines, pipeline};
use crate::base::{Diagnostic, limits};
use crate::preset::Preset;
use crate::scene::{Source, Step};
use crate::shader::passes::{Report, Runaway, StoppedBy};
use crate::shader::{Builtin, ResourceKind};

/// What a frame depends on besides the program and the preset.
#[derive(Clone, Debug, PartialEq)]
pub struct FrameInputs {
    pub size: [u32; 2],
    pub time: f64,
    pub delta_time: f64,
    /// The pointer and the last press, as fractions of the size from the top left.
    pub mouse: [f64; 4],
    /// The value of the literal that is being dragged.
    pub lifted: f32,
    /// False to draw the same frame again, with feedback standing still.
    pub advances: bool,
    pub times_passes: bool,
}

impl FrameInputs {
    /// For a frame whose pixels are not wanted. The software renderer compiles apart for reading a texture whose sides
    /// are powers of two, so neither these nor their halves and quarters are.
    pub const SMALL_SIZE: [u32; 2] = [13, 11];
    pub fn first(size: [u32; 2]) -> Self {
        Self {
            size,
            time: 0.0,
            delta_time: 1.0 / 60.0,
            mouse: [0.0; 4],
            lifted: 0.0,
            advances: true,
            times_passes: false,
        }
    }
}

pub struct Drawn {
    /// The next frame draws over it.
    pub output: wgpu::Texture,
    pub frame: u64,
    pub frame_ms: f64,
    /// For each pass of the preset; empty unless asked for.
    pub fragments: Vec<u64>,
    pub pass_ms: Vec<f64>,
}

/// A step that runs in this frame.
struct Run<'a> {
    index: usize,
    step: &'a Step,
    size: [u32; 2],
    packed: Packed,
    /// For each object drawn, its part of the canvas's edge list; empty where the adapter draws lines itself.
    edges: Vec<Range<u32>>,
}

impl Canvas {
    /// Waits for the GPU. `preset` must be the program's own, or come from `Scene::follow`.
    pub fn draw(
        &mut self,
        program: &Program,
        preset: &Preset,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
    ) -> Result<Drawn, Failure> {
        let drawn = self.gpu.clone().checked(|| self.draw_unchecked(program, preset, inputs, proceed, false));
        if drawn.is_err() {
            // It may hold a bind group that was refused.
            self.groups.clear();
        }
        drawn.map_err(|error| error.at(program.scene.steps.first().and_then(Step::location)))
    }

    /// Runs just enough of each step for the driver to compile it.
    pub(super) fn rehearse(mut self, program: &Program) -> Result<(), Failure> {
        let (preset, inputs) = (&program.scene.preset, FrameInputs::first(FrameInputs::SMALL_SIZE));
        self.gpu.clone().checked(|| self.draw_unchecked(program, preset, &inputs, &|_| true, true)).map(drop)
    }

    fn draw_unchecked(
        &mut self,
        program: &Program,
        preset: &Preset,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
        is_rehearsal: bool,
    ) -> Result<Drawn, Failure> {
        let (started, scene, gpu) = (Instant::now(), &program.scene, self.gpu.clone());
        self.groups.forget_dropped_steps();
        self.provide(scene, inputs.size)?;
        let advances = inputs.advances || self.frame == 0;
        let frame = self.frame - u64::from(!advances);
        let runs = self.prepare(program, preset, inputs, frame, advances)?;

        let has_report = |(step, loaded): (&Step, &std::sync::Arc<super::program::Loaded>)| {
            loaded.pipelines.layout.entries.iter().any(|entry| entry.binding as usize == step.bindings.len())
        };
        let has_reports = scene.steps.iter().zip(&program.steps).any(has_report);
        let is_timed = inputs.times_passes && gpu.can(Ability::Timestamps) && !runs.is_empty();
        let mut submitter = Submitter::new(&gpu, runs.len(), proceed, is_rehearsal);
        if has_reports {
            self.queries.clear_reports(&mut submitter.encoder, scene.steps.len());
        }
        let mut passes =
            passes::Passes { canvas: self, program, preset, size: inputs.size, is_timed, submitter, is_cleared: false };
        let output = passes.encode(&runs, advances)?;
        let Submitter { encoder, earlier_ticks, .. } = passes.submitter;
        let reports = if has_reports {
            self.queries.finish_with_reports(&gpu, encoder, scene.steps.len())?
        } else {
            gpu.finish(encoder).map(|()| Vec::new())?
        };
        if let Some(runaway) =
            scene.steps.iter().zip(&reports).find_map(|(step, report)| self.runaway(program, step, *report))
        {
            return Err(runaway.into());
        }
        self.frame = frame + 1;

        let mut drawn = Drawn {
            output,
            frame,
            frame_ms: started.elapsed().as_secs_f64() * 1e3,
            fragments: Vec::new(),
            pass_ms: Vec::new(),
        };
        if scene.debug.counts_fragments {
            drawn.fragments = vec![0; preset.passes.len()];
            scene
                .steps
                .iter()
                .zip(reports)
                .for_each(|(step, report)| drawn.fragments[step.pass] += u64::from(report.fragments));
        }
        if is_timed {
            let ticks = self.queries.finish_with_queries(
                &gpu,
                gpu.encoder(),
                self.queries.timestamps(&gpu),
                2 * runs.len() as u32,
            )?;
            drawn.pass_ms = vec![0.0; preset.passes.len()];
            for ((run, [start, end]), earlier) in runs.iter().zip(ticks.as_chunks().0).zip(earlier_ticks) {
                drawn.pass_ms[run.step.pass] +=
                    (earlier + end.saturating_sub(*start)) as f64 * f64::from(gpu.queue.get_timestamp_period()) / 1e6;
            }
        }
        Ok(drawn)
    }

    /// Works out and sends the uniforms of every step that runs.
    fn prepare<'a>(
        &mut self,
        program: &'a Program,
        preset: &Preset,
        inputs: &FrameInputs,
        frame: u64,
        advances: bool,
    ) -> Result<Vec<Run<'a>>, String> {
        let (scene, limits) = (&program.scene, self.gpu.device.limits());
        let alignment =
            limits.min_uniform_buffer_offset_alignment.max(limits.min_storage_buffer_offset_alignment) as usize;
        let mut arena = Arena { bytes: Vec::new(), alignment };
        arena.push(&inputs.lifted.to_le_bytes());
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let camera = scene.camera(preset, aspect(inputs.size));
        let (mut runs, mut edge_list) = (Vec::new(), Vec::new());
        for (index, step) in scene.steps.iter().enumerate().filter(|(_, step)| advances || !step.feeds_back) {
            let size = written_target(step)
                .and_then(|name| self.stores.targets.get(name))
                .map_or(inputs.size, |target| target.size);
            let builtins = Builtins {
                inputs,
                frame,
                size,
                eye: camera.eye(aspect(size)),
                world_from_object: DMat4::IDENTITY,
                object_index: 0,
            };
            let (packed, pass) = (arena.pack(step, preset, &builtins)?, &preset.passes[step.pass]);
            let mut edges = Vec::new();
            if let Some(draw) = step.draw.as_ref().filter(|draw| pipeline::draws_own_edges(&self.gpu, draw)) {
                let projects = scene.builtins(step).into_iter().any(Builtin::projects);
                for &object in &packed.objects {
                    let clip_from_object = builtins.for_object(object, &pass.objects[object]).clip_from_object();
                    let start = edge_list.len() as u32;
                    lines::edges(
                        draw,
                        draw.vertex_count(pass),
                        if projects { clip_from_object } else { DMat4::IDENTITY },
                        &mut edge_list,
                    );
                    edges.push(start..edge_list.len() as u32);
                    limits::TRIANGLES
                        .check(edge_list.len() / 6)
                        .map_err(|error| format!("as lines on this adapter, {error}"))?;
                }
            }
            runs.push(Run { index, step, size, packed, edges });
        }
        arena.push(&[]);
        self.send(&arena.bytes, &edge_list);
        Ok(runs)
    }

    fn runaway(&self, program: &Program, step: &Step, report: Report) -> Option<Diagnostic> {
        let Runaway { in_vertex_stage, offset, stopped_by } = report.runaway()?;
        let stage = if in_vertex_stage { step.stages.first() } else { step.stages.last() }?;
        let shader = &step.shaders[stage.shader];
        let keyword = crate::shader::syntax::lexer::scan(shader.code.text.get(offset..)?).next()?;
        let budget = pipeline::loop_budget(&self.gpu, &program.scene)?;
        let (how, help) = match self.gpu.own_loop_limit().filter(|_| stopped_by == StoppedBy::Driver) {
            Some(limit) => (
                format!("the software renderer's own limit of {limit} steps"),
                "that counts branches not taken and neighbouring pixels too; only a real GPU can go on longer",
            ),
            None => (
                format!("the limit of {budget} steps"),
                "if it is meant to run that long, raise `loop_limit` in the preset; 0 turns the guard off",
            ),
        };
        let error = Diagnostic::error(format!("this loop was stopped at {how}"));
        Some(error.at(shader.location(&(offset..offset + keyword.bytes.len()))).help(help))
    }
}

/// The target that a step draws into, or the first that it stores to.
fn written_target(step: &Step) -> Option<&str> {
    let Some(draw) = &step.draw else {
        return step.bindings.iter().find_map(|binding| match (&binding.source, step.resource(binding).kind) {
            (Source::Target { name, .. }, ResourceKind::Texture { class: naga::ImageClass::Storage { .. }, .. }) => {
                Some(name.as_str())
            }
            _ => None,
        });
    };
    draw.target.as_deref()
}
