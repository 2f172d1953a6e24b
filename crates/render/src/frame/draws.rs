//! Records a draw, slice by slice, and for depth peeling layer by layer.

use naga::{Binding, BuiltIn};
use shaderkiln_scene::Step;
use shaderkiln_scene::assets::Vertex;
use shaderkiln_scene::plan::{DrawCommand, Geometry, TraceSlots};
use shaderkiln_scene::preset::Topology;

use super::attachments::{AttachmentKey, Attachments, PassQueries};
use super::cost_model::Work;
use super::runner::Runner;
use super::slices::{Calls, Slice, Slicer};
use super::submit::Timestamps;
use crate::Failure;
use crate::convert::{self, LAYER_FORMAT};
use crate::pipeline::Pipeline;
use crate::resources::groups::PeelLayers;

/// The last layer of depth peeling takes whatever is left, unsorted.
const MAX_LAYERS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum Layer {
    /// The last frame had it. If it is gone, drawing it does no harm, so nobody waits to hear.
    Expected,
    Uncertain,
}

impl Runner<'_> {
    /// Draws into the step's own targets. With `layers`, only the fragments of one layer are kept.
    pub(super) fn draw(
        &mut self,
        command: &DrawCommand,
        layers: Option<&PeelLayers>,
        trace: Option<&TraceSlots>,
        timestamps: Timestamps,
    ) -> Result<(), Failure> {
        let Some(draw) = self.scene.steps[command.step].draw() else { return Ok(()) };
        let loaded = &self.steps[command.step];
        let mut attachments = self.attachments_for(&draw.color_targets);
        let ranges = |object: usize, part: usize| command.geometry.range(object, part);
        let work = Work::Main(loaded.id);
        let mut slicer = self.slicer(command, work, &ranges);

        loop {
            let slice = slicer.next_slice();
            self.submitter.costs.note_slice(work, slice.cost, &slicer.quota);
            let queries = PassQueries { timestamps: timestamps.for_render_pass(self.bindable), occlusion: None };
            let mut pass = attachments.begin(&mut self.submitter.encoder, &loaded.label, queries);
            self.record_slice(&mut pass, &loaded.pipelines.main, command, layers, trace, &slice);
            drop(pass);

            if slicer.is_done() || self.submitter.is_warm_up() {
                return Ok(());
            }
            self.submitter.cuts += 1;
            slicer.quota.learn(slice.cost, self.submitter.send(timestamps, slicer.fraction_done())?);
            attachments.keep_content();
        }
    }

    /// It peels from the back, so that each layer can be blended straight onto the target with the pass's own state.
    pub(super) fn peel(&mut self, command: &DrawCommand, timestamps: Timestamps) -> Result<(), Failure> {
        let scene = self.scene;
        let samples = scene.steps[command.step].draw().map_or(1, |draw| scene.first_surface(draw).samples);
        let [peeled, current] = ["peeling layer A", "peeling layer B"].map(|label| {
            self.attachments
                .get(self.bindable.gpu, AttachmentKey { label, size: command.size, format: LAYER_FORMAT, samples })
        });
        let mut layers = PeelLayers { peeled, current };

        // At first nothing is peeled, which is a layer at the far plane.
        let start = Timestamps { end: None, ..timestamps };
        self.empty_pass("start peeling", &Attachments::depth_only(&layers.peeled, 1.0), start);

        let id = self.steps[command.step].id;
        let known = self.submitter.costs.known_layers(id);

        for count in 1..=MAX_LAYERS {
            // Each layer shades all fragments, so tracing the first is enough.
            let trace = if count == 1 { command.trace.as_ref() } else { None };
            if count == MAX_LAYERS {
                self.empty_pass("last layer", &Attachments::depth_only(&layers.current, 0.0), Timestamps::NONE);
            } else {
                let layer = if count <= known { Layer::Expected } else { Layer::Uncertain };
                let has_layer = self.find_layer(command, &layers, layer)?;
                // A warm-up has to reach the draw below, and once is enough.
                let goes_on = if self.submitter.is_warm_up() { count == 1 } else { has_layer || trace.is_some() };
                if !goes_on {
                    break;
                }
            }

            self.draw(command, Some(&layers), trace, Timestamps::NONE)?;
            self.submitter.costs.note_layers(id, count);
            std::mem::swap(&mut layers.peeled, &mut layers.current);
        }

        if timestamps.end.is_some() {
            let end = Timestamps { start: None, ..timestamps };
            self.empty_pass("end peeling", &Attachments::depth_only(&layers.current, 0.0), end);
        }
        Ok(())
    }

    /// Writes the depth of the next layer into `layers.current`. Returns whether there is such a layer.
    fn find_layer(&mut self, command: &DrawCommand, layers: &PeelLayers, layer: Layer) -> Result<bool, Failure> {
        let Some(finder) = &self.steps[command.step].pipelines.finder else { return Ok(false) };
        let mut attachments = Attachments::depth_only(&layers.current, 0.0);
        let ranges = |object: usize, part: usize| command.geometry.range(object, part);
        let work = Work::Finder(self.steps[command.step].id);
        let mut slicer = self.slicer(command, work, &ranges);

        // The texture that is being written cannot be bound too, and the finder does not read it.
        let bound = PeelLayers { peeled: layers.peeled.clone(), current: layers.peeled.clone() };
        let mut has_layer = false;

        loop {
            let slice = slicer.next_slice();
            self.submitter.costs.note_slice(work, slice.cost, &slicer.quota);
            let queries =
                PassQueries { timestamps: None, occlusion: Some(self.bindable.queries.occlusion(self.bindable.gpu)) };
            let mut pass = attachments.begin(&mut self.submitter.encoder, "find a layer", queries);
            pass.begin_occlusion_query(0);
            self.record_slice(&mut pass, finder, command, Some(&bound), None, &slice);
            pass.end_occlusion_query();
            drop(pass);

            if layer == Layer::Expected && slicer.is_done() && !self.submitter.is_full() {
                return Ok(true);
            }
            let (took, samples) = self.submitter.send_and_count(slicer.fraction_done())?;
            has_layer |= samples > 0;
            if slicer.is_done() || self.submitter.is_warm_up() {
                return Ok(has_layer);
            }
            self.submitter.cuts += 1;
            slicer.quota.learn(slice.cost, took);
            attachments.keep_content();
        }
    }

    fn slicer<'r>(
        &self,
        command: &DrawCommand,
        work: Work,
        ranges: &'r dyn Fn(usize, usize) -> std::ops::Range<u32>,
    ) -> Slicer<'r> {
        let step = &self.scene.steps[command.step];
        let calls = Calls {
            objects: command.objects,
            parts: command.geometry.parts(),
            shifts: command.shifts.len(),
            instances: command.instances,
            vertices: ranges,
            overlap: overlap(step, &command.geometry),
            is_mesh: self.steps[command.step].mesh.is_some(),
        };
        let mut slicer = Slicer::new(
            calls,
            if only_pixel(command).is_some() { [3, 3] } else { command.size },
            self.submitter.initial_quota(step),
        );
        self.submitter.costs.raise(work, &mut slicer.quota);
        slicer
    }

    fn record_slice(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &Pipeline,
        command: &DrawCommand,
        layers: Option<&PeelLayers>,
        trace: Option<&TraceSlots>,
        slice: &Slice,
    ) {
        let Pipeline::Render(pipeline) = pipeline else { return };
        let [width, height] = command.size;
        pass.set_pipeline(pipeline);
        pass.set_blend_constant(convert::color(command.blend_constant));
        pass.set_stencil_reference(command.stencil_reference);
        self.set_buffers(pass, command);
        if let Some([x, y]) = only_pixel(command) {
            // A driver may cut samples of a line off at the scissor's edge. Otherwise there is no margin, since a
            // neighbour's endless loop would stop this pixel before its first step.
            let margin = u32::from(self.scene.steps[command.step].draw().is_some_and(|draw| !draw.state.fills()));
            let [left, top] = [x, y].map(|at| at.saturating_sub(margin));
            let [right, bottom] = [(x + 1 + margin).min(width), (y + 1 + margin).min(height)];
            pass.set_scissor_rect(left, top, right - left, bottom - top);
        } else if let Some(rows) = &slice.rows {
            pass.set_scissor_rect(0, rows.start, width, rows.len() as u32);
        }

        let mut binder = self.binder(command.step, &command.blocks, layers.cloned());
        let mut bound = None;
        for piece in &slice.pieces {
            if bound != Some((piece.object, piece.part)) {
                bound = Some((piece.object, piece.part));
                let (group, dynamic_offsets) = binder.group(
                    self.groups,
                    piece.object,
                    command.geometry.mesh_part(piece.part),
                    trace.map_or(0, |trace| trace.offset(piece.object, piece.part)),
                );
                pass.set_bind_group(0, group, dynamic_offsets);
            }
            if command.shifts.len() > 1 {
                let [x, y] = command.shifts[piece.shift];
                pass.set_viewport(x, y, width as f32, height as f32, 0.0, 1.0);
            }

            match command.geometry {
                Geometry::Vertices(_) => pass.draw(piece.vertices.clone(), piece.instances.clone()),
                Geometry::Mesh(_) | Geometry::Edges(_) => {
                    pass.draw_indexed(piece.vertices.clone(), 0, piece.instances.clone())
                }
            }
        }
    }

    fn set_buffers(&self, pass: &mut wgpu::RenderPass<'_>, command: &DrawCommand) {
        let loaded = &self.steps[command.step];
        if let Some(mesh) = &loaded.mesh {
            let posed =
                command.posed.map(|start| self.bindable.stores.vertices.slice((start * size_of::<Vertex>()) as u64..));
            pass.set_vertex_buffer(0, posed.unwrap_or(mesh.vertices.slice(..)));
            pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
        }
        if let Some(constants) = &loaded.constants {
            pass.set_vertex_buffer(1, constants.slice(..));
        }
        if let Geometry::Edges(_) = command.geometry {
            pass.set_index_buffer(self.bindable.stores.edges.slice(..), wgpu::IndexFormat::Uint32);
        }
    }
}

fn only_pixel(command: &DrawCommand) -> Option<[u32; 2]> {
    command.trace.as_ref()?.only_pixel
}

/// See `Calls::overlap`. The index of a primitive starts again with each call, so a shader that reads it is not cut.
fn overlap(step: &Step, geometry: &Geometry) -> Option<u32> {
    let mut inputs = step.stages().flat_map(|stage| &step.entry(stage).inputs);
    if step.tracing.is_some() || inputs.any(|input| input.binding == Binding::BuiltIn(BuiltIn::PrimitiveIndex)) {
        return None;
    }

    Some(match (step.draw()?.state.topology, geometry) {
        (_, Geometry::Edges(_)) => 0,
        (Topology::LineStrip, _) => 1,
        (Topology::TriangleStrip, _) => 2,
        _ => 0,
    })
}
