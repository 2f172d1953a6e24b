//! Records one step's dispatches or draw calls.

use wgpu::TextureView;

use super::passes::{Attachments, Passes};
use super::slices::{Calls, Cutter, Grid, Slice};
use super::submit::Stamps;
use super::{Run, written_target};
use crate::preset::{Cull, Topology};
use crate::render::groups::{Binder, Choice};
use crate::render::pipeline::Pipeline;
use crate::render::queries::SLOT_BYTES;
use crate::render::{Canvas, Failure, convert, lines};
use crate::scene::{Draw, Source, View};
use crate::shader::passes::DispatchOffset;

impl Passes<'_> {
    pub fn dispatch(&mut self, run: &Run<'_>, stamps: Stamps) -> Result<(), Failure> {
        let (step, stage) = (run.step, &run.step.stages[0]);
        let group_size = step.shaders[stage.shader].workgroup_size(step.entry(stage), &stage.constants);
        let groups = match (&self.preset.passes[step.pass].workgroups, written_target(step)) {
            (Some(counts), _) => [0, 1, 2].map(|axis| counts.get(axis).copied().unwrap_or(1)),
            (None, Some(_)) => [run.size[0].div_ceil(group_size[0]), run.size[1].div_ceil(group_size[1]), 1],
            (None, None) => [1; 3],
        };
        let in_group: u64 = group_size.map(u64::from).iter().product();
        let (mut grid, mut quota) = (Grid::new(groups), self.submitter.allowance(step).for_invocations());
        loop {
            let taken = grid.take(quota.now / in_group).unwrap_or_default();
            let padded = |number: &dyn Fn(usize) -> u32| [number(0), number(1), number(2), 0];
            let slice = DispatchOffset {
                first_workgroup: padded(&|axis| taken[axis].start),
                first_invocation: padded(&|axis| taken[axis].start.wrapping_mul(group_size[axis])),
                total_workgroups: padded(&|axis| groups[axis]),
            };
            let counts = taken.map(|range| range.len() as u32);
            self.record_dispatch(run, slice, counts, stamps);
            let cost = counts.map(u64::from).iter().product::<u64>() * in_group;
            if grid.is_done() || self.submitter.is_rehearsal {
                self.submitter.hold(cost, &quota);
                return Ok(());
            }
            quota.learn(cost, self.submitter.send(&self.canvas.queries, stamps, grid.fraction_done())?);
        }
    }

    fn record_dispatch(&mut self, run: &Run<'_>, slice: DispatchOffset, [x, y, z]: [u32; 3], [start, end]: Stamps) {
        let Canvas { gpu, stores, queries, groups, .. } = &mut *self.canvas;
        let (step, loaded) = (run.step, &self.program.steps[run.index]);
        let Pipeline::Compute(pipeline) = &*loaded.pipelines.main else { return };
        gpu.queue.write_buffer(&stores.slices, run.index as u64 * SLOT_BYTES, bytemuck::bytes_of(&slice));
        let timestamp_writes = start.map(|_| wgpu::ComputePassTimestampWrites {
            query_set: queries.timestamps(gpu),
            beginning_of_pass_write_index: start,
            end_of_pass_write_index: end,
        });
        let descriptor = wgpu::ComputePassDescriptor { label: None, timestamp_writes };
        let mut pass = self.submitter.encoder.begin_compute_pass(&descriptor);
        let binder = Binder { gpu, stores, queries, index: run.index, step, loaded, packed: &run.packed };
        let (mut choice, mut dynamic) = (Choice::default(), Vec::new());
        binder.offsets(0, &mut choice.offsets, &mut dynamic);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, groups.get(&binder, &choice), &dynamic);
        pass.dispatch_workgroups(x, y, z);
    }

    /// Without a colour attachment this finds the next layer, and returns whether there is one.
    pub fn draw(
        &mut self,
        run: &Run<'_>,
        draw: &Draw,
        mut attachments: Attachments,
        layers: Option<[TextureView; 2]>,
        stamps: Stamps,
    ) -> Result<bool, Failure> {
        let (step, settings) = (run.step, &self.preset.passes[run.step.pass]);
        let is_thin = draw.state.fills() || self.program.scene.debug.view == View::Wireframe;
        let shifts = lines::offsets(if is_thin { 1.0 } else { settings.state.line_width });
        let by_part =
            run.edges.is_empty() && step.bindings.iter().any(|binding| matches!(binding.source, Source::Model(..)));
        let vertices = |object: usize, part: usize| match (run.edges.get(object), draw.indexed()) {
            (Some(edges), _) => edges.clone(),
            (None, Some(mesh)) if by_part => mesh.parts[part].indices.clone(),
            (None, Some(mesh)) => 0..mesh.indices.len() as u32,
            (None, None) => 0..draw.vertex_count(settings),
        };
        let is_culled = draw.state.cull == Cull::Both && draw.state.draws_triangles();
        let calls = Calls {
            objects: if is_culled { 0 } else { run.packed.objects.len() },
            parts: draw.indexed().filter(|_| by_part).map_or(1, |mesh| mesh.parts.len()),
            shifts: shifts.len(),
            instances: settings.instances,
            vertices: &vertices,
            overlap: overlap(run, draw),
            is_mesh: draw.indexed().is_some(),
        };
        let mut cutter = Cutter::new(calls, run.size, self.submitter.allowance(step));
        let (finds_layer, mut has_layer) = (attachments.color.is_none(), false);
        loop {
            let slice = cutter.next_slice();
            let mut pass = self.begin(&attachments, stamps, finds_layer);
            let choice = Choice { layers: layers.clone(), ..Choice::default() };
            self.record_draws(&mut pass, run, choice, &shifts, &slice, finds_layer);
            drop(pass);
            let (queries, done) = (&self.canvas.queries, cutter.fraction_done());
            let is_last = cutter.is_done() || self.submitter.is_rehearsal;
            if finds_layer {
                let (took, has_samples) = self.submitter.send_counted(queries, done)?;
                has_layer |= has_samples;
                cutter.quota.learn(slice.cost, took);
            } else if is_last {
                self.submitter.hold(slice.cost, &cutter.quota);
            } else {
                cutter.quota.learn(slice.cost, self.submitter.send(queries, stamps, done)?);
            }
            if is_last {
                return Ok(has_layer);
            }
            attachments.keep_content();
        }
    }

    fn record_draws(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        run: &Run<'_>,
        mut choice: Choice,
        shifts: &[[f32; 2]],
        slice: &Slice,
        finds_layer: bool,
    ) {
        let Canvas { gpu, stores, queries, groups, .. } = &mut *self.canvas;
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
        if let Some(rows) = &slice.rows {
            pass.set_scissor_rect(0, rows.start, run.size[0], rows.len() as u32);
        }
        if finds_layer {
            pass.begin_occlusion_query(0);
        }
        let binder = Binder { gpu, stores, queries, index: run.index, step, loaded, packed: &run.packed };
        let (mut dynamic, mut bound) = (Vec::new(), None);
        for piece in &slice.pieces {
            if bound.replace((piece.object, piece.part)) != Some((piece.object, piece.part)) {
                binder.offsets(piece.object, &mut choice.offsets, &mut dynamic);
                choice.part = piece.part;
                pass.set_bind_group(0, groups.get(&binder, &choice), &dynamic);
            }
            if shifts.len() > 1 {
                let [x, y] = shifts[piece.shift];
                pass.set_viewport(x, y, run.size[0] as f32, run.size[1] as f32, 0.0, 1.0);
            }
            if loaded.mesh.is_some() || !run.edges.is_empty() {
                pass.draw_indexed(piece.vertices.clone(), 0, piece.instances.clone());
            } else {
                pass.draw(piece.vertices.clone(), piece.instances.clone());
            }
        }
        if finds_layer {
            pass.end_occlusion_query();
        }
    }
}

/// See `Calls::overlap`. The index of a primitive starts again with each call.
fn overlap(run: &Run<'_>, draw: &Draw) -> Option<u32> {
    let mut inputs = run.step.stages.iter().flat_map(|stage| &run.step.entry(stage).inputs);
    match draw.state.topology {
        _ if inputs.any(|input| input.binding == naga::Binding::BuiltIn(naga::BuiltIn::PrimitiveIndex)) => None,
        Topology::LineStrip if run.edges.is_empty() => Some(1),
        Topology::TriangleStrip if run.edges.is_empty() => Some(2),
        _ => Some(0),
    }
}
