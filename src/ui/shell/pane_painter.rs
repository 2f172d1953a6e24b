//! Draws the panes' text and shapes with a small shader of our own.
//!
//! egui's shader also holds dithering, and a texture filter for its tests. We use neither, but a software driver compiles
//! and runs them all the same: a start with no shader cache then takes two fifths longer, and drawing the window twice
//! as long. Images still go through egui's shader.

use std::ops::Range;

use egui::epaint::{ClippedShape, ImageData, ImageDelta, Primitive, Vertex, ViewportInPixels};
use egui::{FullOutput, PaintCallbackInfo, Rect, Shape, TextureId};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use shaderkiln_render::Gpu;
use wgpu::BufferUsages;

pub struct PanePainter {
    gpu: Gpu,
    pipeline: wgpu::RenderPipeline,
    /// It is `None` until egui has sent its glyphs.
    atlas: Option<Atlas>,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
}

/// Our copy of egui's texture of glyphs.
struct Atlas {
    texture: wgpu::Texture,
    bind_group: wgpu::BindGroup,
}

/// One mesh in the buffers that all meshes of a frame share.
struct ClippedMesh {
    clip_rect: Rect,
    indices: Range<u32>,
}

/// Meshes that follow each other, with no picture between them.
struct Batch {
    pipeline: wgpu::RenderPipeline,
    atlas: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    meshes: Vec<ClippedMesh>,
}

impl CallbackTrait for Batch {
    fn paint(&self, info: PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.atlas, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);

        for mesh in &self.meshes {
            let clip = ViewportInPixels::from_points(&mesh.clip_rect, info.pixels_per_point, info.screen_size_px);
            if clip.width_px > 0 && clip.height_px > 0 {
                pass.set_scissor_rect(
                    clip.left_px as u32,
                    clip.top_px as u32,
                    clip.width_px as u32,
                    clip.height_px as u32,
                );
                pass.draw_indexed(mesh.indices.clone(), 0, 0..1);
            }
        }
    }
}

impl PanePainter {
    /// `format` must not be sRGB. Add it to the context before the first frame ends, when egui sends its glyphs.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let module = &gpu.make().create_shader_module(wgpu::include_wgsl!("panes.wgsl"));
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Unorm8x4],
        };
        let target =
            wgpu::ColorTargetState { blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING), ..format.into() };

        let pipeline = gpu.make().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("panes"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(layout)],
            },
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            multiview_mask: None,
            cache: None,
        });

        let vertices = gpu.buffer("pane vertices", 4, BufferUsages::VERTEX);
        let indices = gpu.buffer("pane indices", 4, BufferUsages::INDEX);
        Self { gpu: gpu.clone(), pipeline, atlas: None, vertices, indices }
    }

    fn update_atlas(&mut self, delta: &ImageDelta) {
        let ImageData::Color(image) = &delta.image;
        let [width, height] = image.size.map(|side| side as u32);
        if delta.is_whole() {
            self.atlas = Some(self.new_atlas([width, height]));
        }

        let Some(Atlas { texture, .. }) = &self.atlas else { return };
        let [x, y] = delta.pos.unwrap_or_default().map(|at| at as u32);
        self.gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..texture.as_image_copy() },
            bytemuck::cast_slice(&image.pixels),
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }

    fn new_atlas(&self, size: [u32; 2]) -> Atlas {
        let view =
            self.gpu.attachment("glyphs", size, wgpu::TextureFormat::Rgba8Unorm, 1, wgpu::TextureUsages::empty());
        let sampler = self.gpu.make().create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });

        let bind_group = self.gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("glyphs"),
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[
                wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) },
                wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::Sampler(&sampler) },
            ],
        });
        Atlas { texture: view.texture().clone(), bind_group }
    }
}

/// Writes `bytes` into `buffer`, or into a larger one that takes its place.
fn upload(gpu: &Gpu, buffer: &mut wgpu::Buffer, bytes: &[u8]) {
    if buffer.size() < bytes.len() as u64 {
        *buffer = gpu.buffer("panes", 2 * bytes.len() as u64, buffer.usage());
    }
    if !bytes.is_empty() {
        gpu.queue.write_buffer(buffer, 0, bytes);
    }
}

/// A shape that egui goes on to draw, or the meshes of a batch.
enum Part {
    Shape(ClippedShape),
    Meshes(Vec<ClippedMesh>),
}

impl egui::Plugin for PanePainter {
    fn debug_name(&self) -> &'static str {
        "pane painter"
    }

    fn output_hook(&mut self, ctx: &egui::Context, output: &mut FullOutput) {
        for delta in output.textures_delta.set.remove(&TextureId::default()).into_iter().flatten() {
            self.update_atlas(&delta);
        }
        let Some(atlas) = &self.atlas else { return };

        let screen = ctx.viewport_rect();
        let in_clip_space = |vertex: &Vertex| Vertex {
            pos: egui::pos2(2.0 * vertex.pos.x / screen.width() - 1.0, 1.0 - 2.0 * vertex.pos.y / screen.height()),
            ..*vertex
        };
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut indices: Vec<u32> = Vec::new();
        let mut parts = Vec::new();

        for clipped in ctx.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point) {
            let clip_rect = clipped.clip_rect;
            match clipped.primitive {
                Primitive::Mesh(mesh) if mesh.texture_id == TextureId::default() => {
                    let start = indices.len() as u32;
                    indices.extend(mesh.indices.iter().map(|index| index + vertices.len() as u32));
                    vertices.extend(mesh.vertices.iter().map(in_clip_space));

                    let drawn = ClippedMesh { clip_rect, indices: start..indices.len() as u32 };
                    match parts.last_mut() {
                        Some(Part::Meshes(meshes)) => meshes.push(drawn),
                        _ => parts.push(Part::Meshes(vec![drawn])),
                    }
                }
                Primitive::Mesh(mesh) => parts.push(Part::Shape(ClippedShape::new(clip_rect, Shape::mesh(mesh)))),
                Primitive::Callback(call) => {
                    parts.push(Part::Shape(ClippedShape::new(clip_rect, Shape::Callback(call))))
                }
            }
        }
        upload(&self.gpu, &mut self.vertices, bytemuck::cast_slice(&vertices));
        upload(&self.gpu, &mut self.indices, bytemuck::cast_slice(&indices));

        output.shapes.extend(parts.into_iter().map(|part| match part {
            Part::Shape(shape) => shape,
            Part::Meshes(meshes) => {
                let batch = Batch {
                    pipeline: self.pipeline.clone(),
                    atlas: atlas.bind_group.clone(),
                    vertices: self.vertices.clone(),
                    indices: self.indices.clone(),
                    meshes,
                };
                ClippedShape::new(screen, Shape::Callback(Callback::new_paint_callback(screen, batch)))
            }
        }));
    }
}
