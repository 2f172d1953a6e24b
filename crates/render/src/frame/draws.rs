//! Records a draw, slice by slice.

use naga::{Binding, BuiltIn};
use shaderkiln_scene::Step;
use shaderkiln_scene::assets::Vertex;
use shaderkiln_scene::plan::{DrawCommand, Geometry, TraceSlots};
use shaderkiln_scene::preset::Topology;

use super::learning::Work;
use super::render_pass::{Attachments, PassQueries};
use super::runner::Runner;
use super::slices::{Calls, Slice, Slicer};
use super::submit::Timestamps;
use crate::pipeline::Pipeline;
use crate::resources::groups::{Binder, PeelLayers};
use crate::{Failure, convert};

#[derive(Clone, Copy, PartialEq)]
pub enum Layer {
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
            self.submitter.learning.note_slice(work, slice.cost, &slicer.quota);
            let queries = PassQueries { timestamps: timestamps.for_render_pass(self.bindable), occlusion: None };
            let mut pass = attachments.begin(&mut self.submitter.encoder, &loaded.label, queries);
            self.record_slice(&mut pass, &loaded.pipelines.main, command, (layers, trace), &slice);
            drop(pass);

            if slicer.is_done() || self.submitter.is_rehearsal() {
                return Ok(());
            }
            self.submitter.cuts += 1;
            slicer.quota.learn(slice.cost, self.submitter.send(timestamps, slicer.fraction_done())?);
            attachments.keep_content();
        }
    }

    /// Writes the depth of the next layer into `layers.current`. Returns whether there is such a layer.
    pub(super) fn find_layer(
        &mut self,
        command: &DrawCommand,
        layers: &PeelLayers,
        layer: Layer,
    ) -> Result<bool, Failure> {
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
            self.submitter.learning.note_slice(work, slice.cost, &slicer.quota);
            let queries =
                PassQueries { timestamps: None, occlusion: Some(self.bindable.queries.occlusion(self.bindable.gpu)) };
            let mut pass = attachments.begin(&mut self.submitter.encoder, "find a layer", queries);
            pass.begin_occlusion_query(0);
            self.record_slice(&mut pass, finder, command, (Some(&bound), None), &slice);
            pass.end_occlusion_query();
            drop(pass);

            if layer == Layer::Expected && slicer.is_done() && !self.submitter.is_full() {
                return Ok(true);
            }
            let (took, samples) = self.submitter.send_and_count(slicer.fraction_done())?;
            has_layer |= samples > 0;
            if slicer.is_done() || self.submitter.is_rehearsal() {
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
            only_pixel(command).map_or(command.size, |_| [3, 3]),
            self.submitter.initial_quota(step),
        );
        self.submitter.learning.raise(work, &mut slicer.quota);
        slicer
    }

    fn record_slice(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &Pipeline,
        command: &DrawCommand,
        (layers, trace): (Option<&PeelLayers>, Option<&TraceSlots>),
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

        let mut binder =
            Binder::new(self.bindable, (&self.scene.steps, self.steps), command.step, &command.blocks, layers.cloned());
        let mut bound = None;
        for piece in &slice.pieces {
            if bound.replace((piece.object, piece.part)) != Some((piece.object, piece.part)) {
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
