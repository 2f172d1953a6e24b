//! Goes through a frame plan's commands. `dispatches.rs`, `draws.rs` and `peeling.rs` record the ones that run a step.

use std::sync::Arc;

use shaderkiln_base::color::srgb_from_linear;
use shaderkiln_scene::plan::{Clear, Command, FramePlan};
use shaderkiln_scene::{ColorTarget, Scene};

use super::render_pass::{Attachments, ColorAttachment, DepthAttachment, PassQueries};
use super::submit::{Submitter, Timestamps};
use crate::program::LoadedStep;
use crate::resources::attachments::{AttachmentKey, AttachmentPool};
use crate::resources::groups::{Bindable, Groups};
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

impl Runner<'_> {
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

    pub(super) fn keep_last_frame(&mut self, name: &str, with_depth: bool) {
        let Some(target) = self.bindable.stores.targets.get(name) else { return };
        let Some(previous) = &target.previous else { return };

        let depth = with_depth.then_some((&target.now.depth_stencil, &previous.depth_stencil));
        for (from, to) in [(&target.now.color, &previous.color)].into_iter().chain(depth) {
            let from = from.texture();
            let to = to.texture();
            self.submitter.encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), from.size());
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
        if let Some(color) = color.as_mut().filter(|_| format != convert::format(surface.format)) {
            color[..3].iter_mut().for_each(|part| *part = srgb_from_linear(*part as f32).into());
        }

        let view = self.output_texture("output", format, surface.samples);
        let depth = surface.has_depth.then(|| DepthAttachment {
            view: self.output_texture("output depth", convert::DEPTH_FORMAT, surface.samples),
            clear: clear.filter(|clear| clear.depth).map(|_| 1.0),
        });
        (ColorAttachment { view, clear: color.map(convert::color), resolve: None }, depth)
    }

    /// A pass that draws nothing, for its clears, its resolve or its timestamps.
    pub(super) fn empty_pass(&mut self, label: &str, attachments: &Attachments, timestamps: Timestamps) {
        let queries = PassQueries { timestamps: timestamps.for_render_pass(self.bindable), occlusion: None };
        drop(attachments.begin(&mut self.submitter.encoder, label, queries));
    }
}

/// For drawing into one of a target's layers.
fn attachment_of(planes: &Planes, layer: &wgpu::TextureView) -> ColorAttachment {
    match &planes.samples {
        Some(samples) => ColorAttachment { view: samples.clone(), clear: None, resolve: Some(layer.clone()) },
        None => ColorAttachment { view: layer.clone(), clear: None, resolve: None },
    }
}
