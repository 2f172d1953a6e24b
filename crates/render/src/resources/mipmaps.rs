//! Draws the mipmaps of a picture that moves. The processor would take longer over them than a frame lasts.

use wgpu::{TextureFormat, TextureSampleType, TextureUsages, TextureView};

use crate::Gpu;
use crate::gpu::covering;

const LABEL: &str = "mipmaps";

pub struct Mipmaps {
    pipeline: wgpu::RenderPipeline,
    /// Each level after the first, with the group that reads the one before it.
    levels: Vec<(TextureView, wgpu::BindGroup)>,
}

impl Mipmaps {
    /// With a view of a new texture that has room for them.
    pub fn with_texture(
        gpu: &Gpu,
        label: &str,
        [width, height]: [u32; 2],
        format: TextureFormat,
    ) -> (Self, TextureView) {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let texture = gpu.make().create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size,
            mip_level_count: size.max_mips(wgpu::TextureDimension::D2),
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });

        let pipeline = pipeline(gpu, format);
        let view = |base_mip_level: u32, mip_level_count: Option<u32>| {
            texture.create_view(&wgpu::TextureViewDescriptor { base_mip_level, mip_level_count, ..Default::default() })
        };
        let reading = |level: u32| {
            let resource = wgpu::BindingResource::TextureView(&view(level, Some(1)));
            gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some(LABEL),
                layout: &pipeline.get_bind_group_layout(0),
                entries: &[wgpu::BindGroupEntry { binding: 0, resource }],
            })
        };

        let levels = (1..texture.mip_level_count()).map(|level| (view(level, Some(1)), reading(level - 1))).collect();
        (Self { pipeline, levels }, view(0, None))
    }

    /// From what has last been written to the first level.
    pub fn draw(&self, gpu: &Gpu) {
        let mut encoder = gpu.encoder(LABEL);

        for (view, larger) in &self.levels {
            covering::draw(&mut encoder, LABEL, view, &self.pipeline, larger);
        }
        gpu.queue.submit([encoder.finish()]);
    }
}

fn pipeline(gpu: &Gpu, format: TextureFormat) -> wgpu::RenderPipeline {
    let scalar = match format.sample_type(None, None) {
        Some(TextureSampleType::Uint) => "u32",
        Some(TextureSampleType::Sint) => "i32",
        _ => "f32",
    };

    let text = format!("alias Texel = {scalar};\n{}", include_str!("mipmaps.wgsl"));
    let constants = [("is_color", format.is_srgb().into()), ("is_whole", (scalar != "f32").into())];
    covering::pipeline(gpu, LABEL, text, &constants, format, 1)
}
