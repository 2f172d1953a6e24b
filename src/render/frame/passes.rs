//! Records the GPU passes of one frame.

use wgpu::{LoadOp, StoreOp, TextureView};

use super::submit::{Stamps, Submitter};
use super::{Run, written_target};
use crate::base::color::srgb_from_linear;
use crate::preset::Preset;
use crate::render::pipeline::{LAYER_FORMAT, encodes_in_shader};
use crate::render::{Canvas, Failure, Program, convert};
use crate::scene::{Draw, Source, View};

/// Layers of `order = "independent"`. The last one takes whatever is left, unsorted.
const MAX_LAYERS: usize = 32;

pub struct Passes<'a> {
    pub canvas: &'a mut Canvas,
    pub program: &'a Program,
    pub preset: &'a Preset,
    pub size: [u32; 2],
    pub is_timed: bool,
    pub submitter: Submitter<'a>,
    /// Whether the output has been cleared in this frame.
    pub is_cleared: bool,
}

/// The attachments of one GPU pass, and what to clear them to.
#[derive(Default)]
pub struct Attachments {
    pub color: Option<(TextureView, Option<wgpu::Color>)>,
    resolve: Option<TextureView>,
    depth: Option<(TextureView, Option<f32>)>,
}

impl Attachments {
    pub fn keep_content(&mut self) {
        self.color.iter_mut().for_each(|(_, clear)| *clear = None);
        self.depth.iter_mut().for_each(|(_, clear)| *clear = None);
    }
}

impl Passes<'_> {
    /// Returns the texture that will hold the picture.
    pub fn encode(&mut self, runs: &[Run<'_>], advances: bool) -> Result<wgpu::Texture, Failure> {
        self.start_targets(runs, advances);
        for (nth, run) in runs.iter().enumerate() {
            let stamps = [0, 1].map(|end| self.is_timed.then_some(2 * nth as u32 + end));
            self.submitter.start_run(nth, &self.canvas.queries)?;
            match &run.step.draw {
                None => self.dispatch(run, stamps)?,
                Some(draw) if draw.is_peeled => self.peel(run, draw, stamps)?,
                Some(draw) => {
                    let attachments = self.attachments(draw.target.as_deref());
                    self.draw(run, draw, attachments, None, stamps)?;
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
            let mut sources = self.program.scene.sources();
            let reads_depth = sources
                .any(|source| matches!(source, Source::Target { name: read, is_depth: true, .. } if read == name));
            if let Some(previous) = target.previous.as_ref().filter(|_| advances) {
                let pairs =
                    [(&target.now.color, &previous.color), (&target.now.depth_stencil, &previous.depth_stencil)];
                for (from, to) in pairs.into_iter().take(1 + usize::from(reads_depth)) {
                    self.submitter.encoder.copy_texture_to_texture(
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
        let mut clear = match scene.debug.view {
            View::Shaded if scene.debug.is_transparent => [0.0; 4],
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

    pub fn begin(
        &mut self,
        attachments: &Attachments,
        [start, end]: Stamps,
        counts_samples: bool,
    ) -> wgpu::RenderPass<'static> {
        fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
            wgpu::Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store: StoreOp::Store }
        }
        let Canvas { gpu, queries, .. } = &*self.canvas;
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
                query_set: queries.timestamps(gpu),
                beginning_of_pass_write_index: start,
                end_of_pass_write_index: end,
            }),
            occlusion_query_set: counts_samples.then(|| queries.occlusion(gpu)),
            ..Default::default()
        };
        self.submitter.encoder.begin_render_pass(&descriptor).forget_lifetime()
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
        for count in 1..=MAX_LAYERS {
            if count < MAX_LAYERS {
                let layers = Some([before.clone(), before.clone()]);
                let has_layer = self.draw(run, draw, depth_only(&layer, 0.0), layers, [None; 2])?;
                // A rehearsal has to reach the draw below, and once is enough.
                if !if self.submitter.is_rehearsal { count == 1 } else { has_layer } {
                    break;
                }
            } else {
                drop(self.begin(&depth_only(&layer, 0.0), [None; 2], false));
            }
            let attachments = self.attachments(draw.target.as_deref());
            self.draw(run, draw, attachments, Some([before.clone(), layer.clone()]), [None; 2])?;
            std::mem::swap(&mut before, &mut layer);
        }
        if end.is_some() {
            drop(self.begin(&depth_only(&layer, 0.0), [None, end], false));
        }
        Ok(())
    }
}
