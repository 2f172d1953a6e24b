//! Turns a picture into what a screen or a PNG shows. Both go through this one shader.

use std::collections::HashMap;

use shaderkiln_scene::preset::Format;

use super::look::{Alpha, Look};
use super::picture::{self, Picture};
use crate::gpu::covering;
use crate::{Failure, Gpu, GpuError};

pub const DISPLAY_SHADER: &str = include_str!("display.wgsl");

/// Matches `Settings` in the shader.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Settings {
    /// The part of the picture to show, in uv: origin and size.
    pub window: [f32; 4],
    /// The values, or the distances, that are black and white.
    pub range: [f32; 2],
    /// Near and far of a perspective camera; zeros for depth that is linear already.
    pub planes: [f32; 2],
}

impl Default for Settings {
    fn default() -> Self {
        Self { window: [0.0, 0.0, 1.0, 1.0], range: [0.0, 1.0], planes: [0.0; 2] }
    }
}

pub struct Display {
    gpu: Gpu,
    format: wgpu::TextureFormat,
    pipelines: HashMap<PipelineKey, wgpu::RenderPipeline>,
    /// For each place on the screen, what it showed last.
    slots: HashMap<u64, Slot>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PipelineKey {
    look: Look,
    format: Format,
    alpha: Alpha,
}

struct Slot {
    picture: Picture,
    settings: wgpu::Buffer,
    group: wgpu::BindGroup,
}

/// Draws one picture over the whole of a viewport.
pub struct Shown {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

impl Shown {
    pub fn paint(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.draw(0..3, 0..1);
    }
}

impl Display {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        Self { gpu: gpu.clone(), format, pipelines: HashMap::new(), slots: HashMap::new() }
    }

    /// `slot` names a place that shows one picture at a time.
    pub fn show(&mut self, slot: u64, picture: &Picture, settings: Settings, alpha: Alpha) -> Shown {
        let key = PipelineKey { look: picture.look, format: picture.format, alpha };
        let pipeline = self.pipelines.entry(key).or_insert_with(|| pipeline(&self.gpu, key, self.format)).clone();

        if self.slots.get(&slot).is_some_and(|shown| shown.picture != *picture) {
            self.slots.remove(&slot);
        }
        let slot = self.slots.entry(slot).or_insert_with(|| {
            let buffer = self.gpu.buffer("display settings", size_of::<Settings>() as u64, wgpu::BufferUsages::UNIFORM);
            let entries = [
                wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() },
                wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::TextureView(&picture.view) },
            ];
            let group = self.gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("display"),
                layout: &pipeline.get_bind_group_layout(0),
                entries: &entries,
            });
            Slot { picture: picture.clone(), settings: buffer, group }
        });

        self.gpu.queue.write_buffer(&slot.settings, 0, bytemuck::bytes_of(&settings));
        Shown { pipeline, group: slot.group.clone() }
    }

    /// The picture as a screen would show it.
    pub fn image(&mut self, picture: &Picture, alpha: Alpha) -> Result<image::RgbaImage, Failure> {
        let gpu = self.gpu.clone();
        let size = picture.size();

        let target = gpu.checked(|| {
            let shown = self.show(0, picture, Settings::default(), alpha);
            let view = gpu.attachment("exported picture", size, self.format, 1, wgpu::TextureUsages::empty());
            let mut encoder = gpu.encoder("display");
            covering::draw(&mut encoder, "display", &view, &shown.pipeline, &shown.group);
            gpu.finish(encoder).map(|()| view)
        })?;

        let bytes = picture::read_bytes(&gpu, target.texture(), [0, 0], size)?;
        image::RgbaImage::from_raw(size[0], size[1], bytes).ok_or(Failure::Gpu(GpuError::Unreadable))
    }
}

fn pipeline(
    gpu: &Gpu,
    PipelineKey { look, format, alpha }: PipelineKey,
    target: wgpu::TextureFormat,
) -> wgpu::RenderPipeline {
    let scalar = format.scalar().name();
    let text = format!("alias Texel = {scalar};\n{DISPLAY_SHADER}");

    let constants = [
        ("tone", f64::from(look.tone as u8)),
        ("is_linear", look.is_linear.into()),
        ("is_transparent", (alpha == Alpha::Premultiplied).into()),
        ("source_is_srgb", (format == Format::Rgba8Srgb).into()),
        ("target_is_srgb", target.is_srgb().into()),
    ];
    covering::pipeline(gpu, "display", text, &constants, target, 1)
}
