//! Draws the panes' text and shapes with a small shader of our own.
//!
//! egui's shader also holds dithering and a texture filter for its tests. We use neither, and compiling them is the
//! longest part of a start on a driver with no cache. Images still go through egui's.

use std::ops::Range;

use egui::epaint::{ClippedShape, ImageData, ImageDelta, Primitive, Vertex, ViewportInPixels};
use egui::{FullOutput, PaintCallbackInfo, Rect, Shape, TextureId};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use shaderkiln_render::Gpu;
use wgpu::BufferUsages;

pub struct PanePainter {
    gpu: Gpu,
    pipeline: wgpu::RenderPipeline,
    /// egui's atlas of glyphs, once it has sent that.
    atlas: Option<(wgpu::Texture, wgpu::BindGroup)>,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
}

/// Meshes that follow each other, with no picture between them.
struct Batch {
    pipeline: wgpu::RenderPipeline,
    atlas: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// Each with its clip rectangle.
    meshes: Vec<(Rect, Range<u32>)>,
}

impl CallbackTrait for Batch {
    fn paint(&self, info: PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.atlas, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);

        for (clip, indices) in &self.meshes {
            let clip = ViewportInPixels::from_points(clip, info.pixels_per_point, info.screen_size_px);
            if clip.width_px > 0 && clip.height_px > 0 {
                pass.set_scissor_rect(
                    clip.left_px as u32,
                    clip.top_px as u32,
                    clip.width_px as u32,
                    clip.height_px as u32,
                );
                pass.draw_indexed(indices.clone(), 0, 0..1);
            }
        }
    }
}

impl PanePainter {
    /// `format` must not be sRGB.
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

        let Some((texture, _)) = &self.atlas else { return };
        let [x, y] = delta.pos.unwrap_or_default().map(|at| at as u32);
        self.gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..texture.as_image_copy() },
            bytemuck::cast_slice(&image.pixels),
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }

    fn new_atlas(&self, size: [u32; 2]) -> (wgpu::Texture, wgpu::BindGroup) {
        let view =
            self.gpu.attachment("glyphs", size, wgpu::TextureFormat::Rgba8Unorm, 1, wgpu::TextureUsages::empty());
        let sampler = self.gpu.make().create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });

        let group = self.gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("glyphs"),
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[
                wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) },
                wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::Sampler(&sampler) },
            ],
        });
        (view.texture().clone(), group)
    }

    fn send(&mut self, vertices: &[Vertex], indices: &[u32]) {
        let all =
            [(&mut self.vertices, bytemuck::cast_slice(vertices)), (&mut self.indices, bytemuck::cast_slice(indices))];
        for (buffer, bytes) in all.into_iter().filter(|(_, bytes): &(_, &[u8])| !bytes.is_empty()) {
            if buffer.size() < bytes.len() as u64 {
                *buffer = self.gpu.buffer("panes", 2 * bytes.len() as u64, buffer.usage());
            }
            self.gpu.queue.write_buffer(buffer, 0, bytes);
        }
    }
}

/// A shape that egui goes on to draw, or the meshes of a batch.
enum Part {
    Shape(ClippedShape),
    Meshes(Vec<(Rect, Range<u32>)>),
}

impl egui::Plugin for PanePainter {
    fn debug_name(&self) -> &'static str {
        "pane painter"
    }

    fn output_hook(&mut self, ctx: &egui::Context, output: &mut FullOutput) {
        let deltas = output.textures_delta.set.remove(&TextureId::default());
        deltas.iter().flatten().for_each(|delta| self.update_atlas(delta));
        let Some((_, atlas)) = self.atlas.clone() else { return };

        let screen = ctx.viewport_rect();
        let in_clip_space = |vertex: &Vertex| Vertex {
            pos: egui::pos2(2.0 * vertex.pos.x / screen.width() - 1.0, 1.0 - 2.0 * vertex.pos.y / screen.height()),
            ..*vertex
        };
        let (mut vertices, mut indices, mut parts) = (Vec::new(), Vec::new(), Vec::new());

        for clipped in ctx.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point) {
            let clip_rect = clipped.clip_rect;
            match clipped.primitive {
                Primitive::Mesh(mesh) if mesh.texture_id == TextureId::default() => {
                    let start = indices.len() as u32;
                    indices.extend(mesh.indices.iter().map(|index| index + vertices.len() as u32));
                    vertices.extend(mesh.vertices.iter().map(in_clip_space));

                    let drawn = (clip_rect, start..indices.len() as u32);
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
        self.send(&vertices, &indices);

        output.shapes.extend(parts.into_iter().map(|part| match part {
            Part::Shape(shape) => shape,
            Part::Meshes(meshes) => {
                let (pipeline, atlas) = (self.pipeline.clone(), atlas.clone());
                let batch =
                    Batch { pipeline, atlas, vertices: self.vertices.clone(), indices: self.indices.clone(), meshes };
                ClippedShape::new(screen, Shape::Callback(Callback::new_paint_callback(screen, batch)))
            }
        }));
    }
}
