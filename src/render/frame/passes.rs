//! Records the GPU passes of one frame.

use wgpu::{LoadOp, StoreOp, TextureView};

use super::{Run, written_target};
use crate::base::color::srgb_from_linear;
use crate::preset::{Cull, Preset};
use crate::render::groups::{Binder, Choice};
use crate::render::pipeline::{LAYER_FORMAT, Pipeline, encodes_in_shader};
use crate::render::{Canvas, Failure, Program, convert, lines};
use crate::scene::{Draw, Source, View};

/// Layers of `order = "independent"`. The last one takes whatever is left, unsorted.
const MOST_LAYERS: usize = 32;

pub struct Passes<'a> {
    pub canvas: &'a mut Canvas,
    pub program: &'a Program,
    pub preset: &'a Preset,
    pub size: [u32; 2],
    pub is_timed: bool,
    pub encoder: wgpu::CommandEncoder,
    /// Whether the output has been cleared in this frame.
    pub is_cleared: bool,
}

/// The attachments of one GPU pass, and what to clear them to.
#[derive(Default)]
struct Attachments {
    color: Option<(TextureView, Option<wgpu::Color>)>,
    resolve: Option<TextureView>,
    depth: Option<(TextureView, Option<f32>)>,
}

/// The indices of the timestamps at the start and the end of a GPU pass.
type Stamps = [Option<u32>; 2];

impl Passes<'_> {
    /// Returns the texture that will hold the picture.
    pub fn encode(&mut self, runs: &[Run<'_>], advances: bool) -> Result<wgpu::Texture, Failure> {
        self.start_targets(runs, advances);
        for (nth, run) in runs.iter().enumerate() {
            let stamps = [0, 1].map(|end| self.is_timed.then_some(2 * nth as u32 + end));
            match &run.step.draw {
                None => self.dispatch(run, stamps),
                Some(draw) if draw.is_peeled => self.peel(run, draw, stamps)?,
                Some(draw) => {
                    let attachments = self.attachments(draw.target.as_deref());
                    self.draw(run, draw, &attachments, None, stamps);
                }
            }
        }
        let surface = self.program.scene.output;
        let output = self.canvas.attachment((self.size, self.output_format(), 1, 0));
        if surface.samples > 1 || !self.is_cleared {
            let attachments = Attachments {
                resolve: (surface.samples > 1).then(|| output.clone()),
                depth: None,
                ..self.attachments(None)
            };
            drop(self.begin(&attachments, [None; 2], false));
        }
        Ok(output.texture().clone())
    }

    /// Keeps the frame before for those who read it, then clears depth, and colour where the preset asks.
    fn start_targets(&mut self, runs: &[Run<'_>], advances: bool) {
        for (name, settings) in &self.program.scene.targets {
            let Some(target) = self.canvas.stores.targets.get(name) else { continue };
            let mut sources =
                self.program.scene.steps.iter().flat_map(|step| &step.bindings).map(|binding| &binding.source);
            let reads_depth = sources
                .any(|source| matches!(source, Source::Target { name: read, is_depth: true, .. } if read == name));
            if let Some(previous) = target.previous.as_ref().filter(|_| advances) {
                let pairs =
                    [(&target.now.color, &previous.color), (&target.now.depth_stencil, &previous.depth_stencil)];
                for (from, to) in pairs.into_iter().take(1 + usize::from(reads_depth)) {
                    self.encoder.copy_texture_to_texture(
                        from.texture().as_image_copy(),
                        to.texture().as_image_copy(),
                        from.texture().size(),
                    );
                }
            }
            let writers = || runs.iter().filter(|run| written_target(run.step) == Some(name));
            if advances || writers().next().is_some() {
                let color = settings.clear.map(|clear| (target.now.color.clone(), Some(convert::color(clear.0))));
                let has_depth = reads_depth || writers().any(|run| run.step.draw.is_some());
                let depth = has_depth.then(|| (target.now.depth_stencil.clone(), Some(1.0)));
                if color.is_some() || depth.is_some() {
                    drop(self.begin(&Attachments { color, resolve: None, depth }, [None; 2], false));
                }
            }
        }
    }

    fn output_format(&self) -> wgpu::TextureFormat {
        let format = convert::format(self.program.scene.output.format);
        if encodes_in_shader(&self.canvas.gpu, &self.program.scene) { format.remove_srgb_suffix() } else { format }
    }

    fn attachments(&mut self, target: Option<&str>) -> Attachments {
        if let Some(target) = target.and_then(|name| self.canvas.stores.targets.get(name)) {
            return Attachments {
                color: Some((target.now.color.clone(), None)),
                resolve: None,
                depth: Some((target.now.depth_stencil.clone(), None)),
            };
        }
        let (scene, clears) = (&self.program.scene, !std::mem::replace(&mut self.is_cleared, true));
        let format = self.output_format();
        let mut clear = match scene.instruments.view {
            View::Shaded if scene.instruments.is_transparent => [0.0; 4],
            View::Shaded | View::Wireframe => self.preset.output.clear.0,
            View::Normals => [0.1, 0.1, 0.12, 1.0],
            View::Depth => [1.0; 4],
            View::Overdraw | View::Value(..) => [0.0; 4],
        };
        if format != convert::format(scene.output.format) {
            clear[..3].iter_mut().for_each(|part| *part = srgb_from_linear(*part as f32).into());
        }
        let mut attachment =
            |format: wgpu::TextureFormat| self.canvas.attachment((self.size, format, scene.output.samples, 0));
        let color = Some((attachment(format), clears.then_some(convert::color(clear))));
        Attachments {
            color,
            resolve: None,
            depth: scene.output.has_depth.then(|| (attachment(convert::DEPTH_FORMAT), clears.then_some(1.0))),
        }
    }

    fn begin(
        &mut self,
        attachments: &Attachments,
        [start, end]: Stamps,
        counts_samples: bool,
    ) -> wgpu::RenderPass<'static> {
        fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
            wgpu::Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store: StoreOp::Store }
        }
        let Canvas { gpu, meters, .. } = &*self.canvas;
        let color = attachments.color.iter().map(|(view, clear)| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: attachments.resolve.as_ref(),
                ops: operations(*clear),
            })
        });
        let descriptor = wgpu::RenderPassDescriptor {
            color_attachments: &color.collect::<Vec<_>>(),
            depth_stencil_attachment: attachments.depth.as_ref().map(|(view, clear)| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(operations(*clear)),
                    stencil_ops: view.texture().format().has_stencil_aspect().then(|| operations(clear.map(|_| 0))),
                }
            }),
            timestamp_writes: start.or(end).map(|_| wgpu::RenderPassTimestampWrites {
                query_set: meters.timestamps(gpu),
                beginning_of_pass_write_index: start,
                end_of_pass_write_index: end,
            }),
            occlusion_query_set: counts_samples.then(|| meters.occlusion(gpu)),
            ..Default::default()
        };
        self.encoder.begin_render_pass(&descriptor).forget_lifetime()
    }

    fn dispatch(&mut self, run: &Run<'_>, [start, end]: Stamps) {
        let Canvas { gpu, stores, meters, groups, .. } = &mut *self.canvas;
        let (step, loaded) = (run.step, &self.program.steps[run.index]);
        let Pipeline::Compute(pipeline) = &*loaded.pipelines.main else { return };
        let timestamp_writes = start.map(|_| wgpu::ComputePassTimestampWrites {
            query_set: meters.timestamps(gpu),
            beginning_of_pass_write_index: start,
            end_of_pass_write_index: end,
        });
        let mut pass = self.encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        let binder = Binder { gpu, stores, meters, index: run.index, step, loaded, packed: &run.packed };
        let (mut choice, mut dynamic) = (Choice::default(), Vec::new());
        binder.offsets(0, &mut choice.offsets, &mut dynamic);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, groups.get(&binder, &choice), &dynamic);
        let group_size =
            step.shaders[step.stages[0].shader].workgroup_size(step.entry(&step.stages[0]), &step.stages[0].constants);
        let [x, y, z] = match (&self.preset.passes[step.pass].workgroups, written_target(step)) {
            (Some(counts), _) => [0, 1, 2].map(|axis| counts.get(axis).copied().unwrap_or(1)),
            (None, Some(_)) => [run.size[0].div_ceil(group_size[0]), run.size[1].div_ceil(group_size[1]), 1],
            (None, None) => [1; 3],
        };
        pass.dispatch_workgroups(x, y, z);
    }

    /// Peels from the back, so that each layer can be blended straight onto the target with the pass's own state.
    fn peel(&mut self, run: &Run<'_>, draw: &Draw, [mut start, end]: Stamps) -> Result<(), Failure> {
        let samples = self.program.scene.surface(draw).samples;
        let [mut before, mut layer] =
            [0, 1].map(|which| self.canvas.attachment((run.size, LAYER_FORMAT, samples, which)));
        let depth_only = |view: &TextureView, clear: f32| Attachments {
            depth: Some((view.clone(), Some(clear))),
            ..Attachments::default()
        };
        drop(self.begin(&depth_only(&before, 1.0), [start.take(), None], false));
        for count in 1..=MOST_LAYERS {
            if count < MOST_LAYERS {
                self.draw(run, draw, &depth_only(&layer, 0.0), Some([before.clone(), before.clone()]), [None; 2]);
                let Canvas { gpu, meters, .. } = &*self.canvas;
                let encoder = std::mem::replace(&mut self.encoder, gpu.encoder());
                if meters.finish_with_queries(gpu, encoder, meters.occlusion(gpu), 1)? == [0] {
                    break;
                }
            } else {
                drop(self.begin(&depth_only(&layer, 0.0), [None; 2], false));
            }
            let attachments = self.attachments(draw.target.as_deref());
            self.draw(run, draw, &attachments, Some([before.clone(), layer.clone()]), [None; 2]);
            std::mem::swap(&mut before, &mut layer);
        }
        if end.is_some() {
            drop(self.begin(&depth_only(&layer, 0.0), [None, end], false));
        }
        Ok(())
    }

    /// Without a colour attachment this finds the next layer, and counts its samples.
    fn draw(
        &mut self,
        run: &Run<'_>,
        draw: &Draw,
        attachments: &Attachments,
        layers: Option<[TextureView; 2]>,
        stamps: Stamps,
    ) {
        let finds_layer = attachments.color.is_none();
        let mut pass = self.begin(attachments, stamps, finds_layer);
        let Canvas { gpu, stores, meters, groups, .. } = &mut *self.canvas;
        let (step, loaded, settings) = (run.step, &self.program.steps[run.index], &self.preset.passes[run.step.pass]);
        let pipeline = loaded.pipelines.finder.as_ref().filter(|_| finds_layer).unwrap_or(&loaded.pipelines.main);
        let Pipeline::Render(pipeline) = &**pipeline else { return };
        pass.set_pipeline(pipeline);
        pass.set_blend_constant(convert::color(settings.state.sent_blend_constant()));
        pass.set_stencil_reference(settings.state.stencil.reference);
        if let Some(mesh) = &loaded.mesh {
            pass.set_vertex_buffer(0, mesh.vertices.slice(..));
            pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
        }
        loaded.constants.iter().for_each(|constants| pass.set_vertex_buffer(1, constants.slice(..)));
        if !run.edges.is_empty() {
            pass.set_index_buffer(stores.edges.slice(..), wgpu::IndexFormat::Uint32);
        }

        let is_thin = draw.state.fills() || self.program.scene.instruments.view == View::Wireframe;
        let shifts = lines::offsets(if is_thin { 1.0 } else { settings.state.line_width });
        let by_part =
            run.edges.is_empty() && step.bindings.iter().any(|binding| matches!(binding.source, Source::Model(..)));
        let ranges: Vec<Option<std::ops::Range<u32>>> = match draw.indexed() {
            Some(mesh) if by_part => mesh.parts.iter().map(|part| Some(part.indices.clone())).collect(),
            mesh => vec![mesh.map(|mesh| 0..mesh.indices.len() as u32)],
        };
        let count =
            if draw.state.cull == Cull::Both && draw.state.draws_triangles() { 0 } else { run.packed.objects.len() };
        let binder = Binder { gpu, stores, meters, index: run.index, step, loaded, packed: &run.packed };
        let (mut choice, mut dynamic) = (Choice { layers, ..Choice::default() }, Vec::new());
        if finds_layer {
            pass.begin_occlusion_query(0);
        }
        for nth in 0..count {
            binder.offsets(nth, &mut choice.offsets, &mut dynamic);
            for (part, range) in ranges.iter().enumerate() {
                choice.part = part;
                pass.set_bind_group(0, groups.get(&binder, &choice), &dynamic);
                for [x, y] in &shifts {
                    if shifts.len() > 1 {
                        pass.set_viewport(*x, *y, run.size[0] as f32, run.size[1] as f32, 0.0, 1.0);
                    }
                    match run.edges.get(nth).or(range.as_ref()) {
                        Some(indices) => pass.draw_indexed(indices.clone(), 0, 0..settings.instances),
                        None => pass.draw(0..draw.vertex_count(settings), 0..settings.instances),
                    }
                }
            }
        }
        if finds_layer {
            pass.end_occlusion_query();
        }
    }
}
