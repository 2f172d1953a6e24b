//! The attachments of a render pass, and the textures that serve as attachments for one frame only.

use std::collections::HashMap;

use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use crate::Gpu;

#[derive(Default)]
pub struct Attachments {
    pub colors: Vec<ColorAttachment>,
    pub depth: Option<DepthAttachment>,
}

pub struct ColorAttachment {
    pub view: TextureView,
    /// `None` keeps the content.
    pub clear: Option<wgpu::Color>,
    /// Where the samples are averaged into at the end of the pass.
    pub resolve: Option<TextureView>,
}

pub struct DepthAttachment {
    pub view: TextureView,
    /// Clearing depth also sets any stencil to 0.
    pub clear: Option<f32>,
}

/// What a render pass measures.
#[derive(Default)]
pub struct PassQueries<'a> {
    pub timestamps: Option<wgpu::RenderPassTimestampWrites<'a>>,
    pub occlusion: Option<&'a wgpu::QuerySet>,
}

impl Attachments {
    pub fn depth_only(view: &TextureView, clear: f32) -> Self {
        Self { colors: Vec::new(), depth: Some(DepthAttachment { view: view.clone(), clear: Some(clear) }) }
    }

    /// For a later slice of the same draw.
    pub fn keep_content(&mut self) {
        for color in &mut self.colors {
            color.clear = None;
        }
        if let Some(depth) = &mut self.depth {
            depth.clear = None;
        }
    }

    pub fn begin(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        label: &str,
        queries: PassQueries<'_>,
    ) -> wgpu::RenderPass<'static> {
        let colors = self.colors.iter().map(|color| {
            Some(wgpu::RenderPassColorAttachment {
                view: &color.view,
                depth_slice: None,
                resolve_target: color.resolve.as_ref(),
                ops: operations(color.clear),
            })
        });
        let depth = self.depth.as_ref().map(|DepthAttachment { view, clear }| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(operations(*clear)),
            stencil_ops: view.texture().format().has_stencil_aspect().then(|| operations(clear.map(|_| 0))),
        });

        let descriptor = wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &colors.collect::<Vec<_>>(),
            depth_stencil_attachment: depth,
            timestamp_writes: queries.timestamps,
            occlusion_query_set: queries.occlusion,
            multiview_mask: None,
        };
        encoder.begin_render_pass(&descriptor).forget_lifetime()
    }
}

fn operations<T>(clear: Option<T>) -> Operations<T> {
    Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store: StoreOp::Store }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttachmentKey {
    /// Also tells two textures of one kind apart.
    pub label: &'static str,
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub samples: u32,
}

/// Textures that hold nothing from one frame to the next: the output, its depth, and the layers of depth peeling.
#[derive(Default)]
pub struct AttachmentPool(HashMap<AttachmentKey, TextureView>);

impl AttachmentPool {
    pub fn get(&mut self, gpu: &Gpu, key: AttachmentKey) -> TextureView {
        let make = || gpu.attachment(key.label, key.size, key.format, key.samples, TextureUsages::empty());
        self.0.entry(key).or_insert_with(make).clone()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
