//! Goes through a frame plan's commands, and records its clears, copies and dispatches. `draws.rs` records the draws.

use std::sync::Arc;

use shaderkiln_base::color::srgb_from_linear;
use shaderkiln_scene::plan::{BlockOffsets, Clear, Command, Dispatch, FramePlan};
use shaderkiln_scene::{ColorTarget, Scene};
use shaderkiln_shader::passes::DispatchOffset;

use super::attachments::{AttachmentKey, AttachmentPool, Attachments, ColorAttachment, DepthAttachment, PassQueries};
use super::cost_model::Work;
use super::slices::Grid;
use super::submit::{Submitter, Timestamps};
use crate::pipeline::Pipeline;
use crate::program::LoadedStep;
use crate::resources::groups::{Bindable, Binder, Groups, PeelLayers};
use crate::resources::queries::SLOT_BYTES;
use crate::resources::stores::Planes;
use crate::{Failure, convert, pipeline};

pub struct Runner<'a> {
    pub bindable: Bindable<'a>,
    pub attachments: &'a mut AttachmentPool,
    pub groups: &'a mut Groups,
    pub scene: &'a Scene,
    pub steps: &'a [Arc<LoadedStep>],
    /// Of the output.
    pub size: [u32; 2],
    pub is_timed: bool,
    pub submitter: Submitter<'a>,
    /// The output's clear waits for the first pass that draws there, which saves a pass of its own.
    pub pending_clear: Option<Clear>,
}

impl<'a> Runner<'a> {
    /// Returns the texture that will hold the picture.
    pub fn run(&mut self, plan: &FramePlan) -> Result<wgpu::Texture, Failure> {
        for command in &plan.commands {
            match command {
                Command::Clear(clear) => self.clear(clear),
                Command::Copy { target, with_depth } => self.keep_last_frame(target, *with_depth),
                Command::Dispatch(dispatch) => {
                    let timestamps = self.start_step(dispatch.step)?;
                    self.dispatch(dispatch, timestamps)?;
                }
                Command::Draw(draw) => {
                    let timestamps = self.start_step(draw.step)?;
                    self.draw(draw, None, draw.trace.as_ref(), timestamps)?;
                }
                Command::Peel(draw) => {
                    let timestamps = self.start_step(draw.step)?;
                    self.peel(draw, timestamps)?;
                }
            }
        }
        Ok(self.finish_output())
    }

    fn start_step(&mut self, index: usize) -> Result<Timestamps, Failure> {
        let nth = self.submitter.start_step(index)? as u32;
        Ok(if self.is_timed { Timestamps { start: Some(2 * nth), end: Some(2 * nth + 1) } } else { Timestamps::NONE })
    }

    fn clear(&mut self, clear: &Clear) {
        let Some(target) = clear.target.name().and_then(|name| self.bindable.stores.targets.get(name)) else {
            self.pending_clear = Some(clear.clone());
            return;
        };

        for view in &target.now.layers {
            let color = clear.color.map(|color| ColorAttachment {
                clear: Some(convert::color(color)),
                ..attachment_of(&target.now, view)
            });
            let depth =
                clear.depth.then(|| DepthAttachment { view: target.now.depth_stencil.clone(), clear: Some(1.0) });
            self.empty_pass(
                "clear a target",
                &Attachments { colors: color.into_iter().collect(), depth },
                Timestamps::NONE,
            );
        }
    }

    fn keep_last_frame(&mut self, name: &str, with_depth: bool) {
        let Some(target) = self.bindable.stores.targets.get(name) else { return };
        let Some(previous) = &target.previous else { return };

        let mut copy = |from: &wgpu::TextureView, to: &wgpu::TextureView| {
            let (from, to) = (from.texture(), to.texture());
            self.submitter.encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), from.size());
        };
        copy(&target.now.color, &previous.color);
        if with_depth {
            copy(&target.now.depth_stencil, &previous.depth_stencil);
        }
    }

    /// Resolves the output's samples, and clears it if nothing has drawn there.
    fn finish_output(&mut self) -> wgpu::Texture {
        let is_multisampled = self.scene.output.samples > 1;
        let output = self.output_texture("output", pipeline::output_format(self.bindable.gpu, self.scene), 1);

        if is_multisampled || self.pending_clear.is_some() {
            let mut attachments = self.attachments_for(&[ColorTarget::Output]);
            attachments.depth = None;
            attachments.colors[0].resolve = is_multisampled.then(|| output.clone());
            self.empty_pass("finish the output", &attachments, Timestamps::NONE);
        }
        output.texture().clone()
    }

    fn output_texture(&mut self, label: &'static str, format: wgpu::TextureFormat, samples: u32) -> wgpu::TextureView {
        self.attachments.get(self.bindable.gpu, AttachmentKey { label, size: self.size, format, samples })
    }

    /// The colours of all these targets, and the depth of the first.
    pub(super) fn attachments_for(&mut self, targets: &[ColorTarget]) -> Attachments {
        let mut attachments = Attachments::default();

        for (index, target) in targets.iter().enumerate() {
            let (color, depth) = match target.name().and_then(|name| self.bindable.stores.targets.get(name)) {
                Some(textures) => (
                    attachment_of(&textures.now, &textures.now.color),
                    Some(DepthAttachment { view: textures.now.depth_stencil.clone(), clear: None }),
                ),
                None => self.output_attachments(),
            };
            attachments.colors.push(color);
            if index == 0 {
                attachments.depth = depth;
            }
        }
        attachments
    }

    fn output_attachments(&mut self) -> (ColorAttachment, Option<DepthAttachment>) {
        let surface = self.scene.output;
        let format = pipeline::output_format(self.bindable.gpu, self.scene);
        let clear = self.pending_clear.take();

        // Where the shaders apply the sRGB curve, the clear colour needs it too.
        let mut color = clear.as_ref().and_then(|clear| clear.color);
        if format != convert::format(surface.format)
            && let Some(color) = &mut color
        {
            color[..3].iter_mut().for_each(|part| *part = srgb_from_linear(*part as f32).into());
        }

        let view = self.output_texture("output", format, surface.samples);
        let depth = surface.has_depth.then(|| DepthAttachment {
            view: self.output_texture("output depth", convert::DEPTH_FORMAT, surface.samples),
            clear: if clear.is_some_and(|clear| clear.depth) { Some(1.0) } else { None },
        });
        (ColorAttachment { view, clear: color.map(convert::color), resolve: None }, depth)
    }

    pub(super) fn binder<'b>(&self, index: usize, blocks: &'b BlockOffsets, layers: Option<PeelLayers>) -> Binder<'b>
    where
        'a: 'b,
    {
        Binder::new(self.bindable, index, &self.scene.steps[index], &self.steps[index], blocks, layers)
    }

    /// A pass that draws nothing, for its clears, its resolve or its timestamps.
    pub(super) fn empty_pass(&mut self, label: &str, attachments: &Attachments, timestamps: Timestamps) {
        let queries = PassQueries { timestamps: timestamps.for_render_pass(self.bindable), occlusion: None };
        drop(attachments.begin(&mut self.submitter.encoder, label, queries));
    }

    fn dispatch(&mut self, dispatch: &Dispatch, timestamps: Timestamps) -> Result<(), Failure> {
        // Its timestamps have to be written even if there is nothing to do.
        if dispatch.repeats.is_empty() {
            let timestamp_writes = timestamps.for_compute_pass(self.bindable);
            drop(
                self.submitter
                    .encoder
                    .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes }),
            );
        }

        let mut was_cut = false;
        for (index, blocks) in dispatch.repeats.iter().enumerate() {
            // All repeats share the slot that says which slice is running. Only whole ones fill it alike.
            if was_cut || self.submitter.is_full() {
                self.submitter.send(timestamps, index as f64 / dispatch.repeats.len() as f64)?;
            }
            for target in &dispatch.copies {
                self.keep_last_frame(target, self.scene.reads_depth(target));
            }
            was_cut = self.dispatch_once(dispatch, blocks, timestamps)?;

            if self.submitter.is_warm_up() {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether it was cut into slices.
    fn dispatch_once(
        &mut self,
        dispatch: &Dispatch,
        blocks: &BlockOffsets,
        timestamps: Timestamps,
    ) -> Result<bool, Failure> {
        if let Some([x, y]) = dispatch.trace.as_ref().and_then(|trace| trace.only_pixel) {
            let group = [x / dispatch.workgroup_size[0], y / dispatch.workgroup_size[1], 0];
            let counts = [0, 1, 2].map(|axis| u32::from(group[axis] < dispatch.workgroups[axis]));
            self.record_dispatch(dispatch, blocks, group, counts, timestamps);
            return Ok(true);
        }

        let invocations_in_group: u64 = dispatch.workgroup_size.map(u64::from).iter().product();
        let mut grid = Grid::new(dispatch.workgroups);
        let mut quota = self.submitter.initial_quota(&self.scene.steps[dispatch.step]).for_invocations();
        let work = Work::Main(self.steps[dispatch.step].id);
        self.submitter.costs.raise(work, &mut quota);

        loop {
            let groups = grid.take(quota.now / invocations_in_group).unwrap_or_default();
            let first = groups.each_ref().map(|range| range.start);
            let counts = groups.map(|range| range.len() as u32);
            self.record_dispatch(dispatch, blocks, first, counts, timestamps);

            let cost = counts.map(u64::from).iter().product::<u64>() * invocations_in_group;
            self.submitter.costs.note_slice(work, cost, &quota);
            if grid.is_done() || self.submitter.is_warm_up() {
                return Ok(first != [0; 3]);
            }
            self.submitter.cuts += 1;
            quota.learn(cost, self.submitter.send(timestamps, grid.fraction_done())?);
        }
    }

    /// Records `counts` workgroups, from the one at `first` on.
    fn record_dispatch(
        &mut self,
        dispatch: &Dispatch,
        blocks: &BlockOffsets,
        first: [u32; 3],
        counts: [u32; 3],
        timestamps: Timestamps,
    ) {
        let loaded = &self.steps[dispatch.step];
        let Pipeline::Compute(pipeline) = &*loaded.pipelines.main else { return };

        let padded = |[x, y, z]: [u32; 3]| [x, y, z, 0];
        let offset = DispatchOffset {
            first_workgroup: padded(first),
            first_invocation: padded([0, 1, 2].map(|axis| first[axis].wrapping_mul(dispatch.workgroup_size[axis]))),
            total_workgroups: padded(dispatch.workgroups),
        };
        let slot = dispatch.step as u64 * SLOT_BYTES;
        self.bindable.gpu.queue.write_buffer(&self.bindable.stores.dispatch_offsets, slot, bytemuck::bytes_of(&offset));

        let mut binder = self.binder(dispatch.step, blocks, None);
        let (group, dynamic_offsets) =
            binder.group(self.groups, 0, 0, dispatch.trace.as_ref().map_or(0, |trace| trace.offset(0, 0)));

        let timestamp_writes = timestamps.for_compute_pass(self.bindable);
        let descriptor = wgpu::ComputePassDescriptor { label: Some(&loaded.label), timestamp_writes };
        let mut pass = self.submitter.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, dynamic_offsets);
        pass.dispatch_workgroups(counts[0], counts[1], counts[2]);
    }
}

/// For drawing into one of a target's layers.
fn attachment_of(planes: &Planes, layer: &wgpu::TextureView) -> ColorAttachment {
    match &planes.samples {
        Some(samples) => ColorAttachment { view: samples.clone(), clear: None, resolve: Some(layer.clone()) },
        None => ColorAttachment { view: layer.clone(), clear: None, resolve: None },
    }
}
