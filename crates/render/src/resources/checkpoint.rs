//! The state from before a frame, from which that frame can be drawn again.

use std::collections::HashMap;

use shaderkiln_scene::plan::Carried;
use wgpu::{BufferUsages, TextureUsages};

use super::stores::{Planes, Stores};
use crate::Gpu;
use crate::gpu::covering;

const LABEL: &str = "checkpoint";

#[derive(Default)]
pub struct Checkpoint(HashMap<Carried, Saved>);

struct Saved {
    originals: Vec<Memory>,
    copies: Vec<Memory>,
    /// False once a newer frame has begun. The copies are then only room for the next ones.
    is_current: bool,
}

#[derive(Clone, PartialEq)]
enum Memory {
    Texture(wgpu::Texture),
    Buffer(wgpu::Buffer),
}

impl Checkpoint {
    /// Forgets what was saved, since a new frame begins.
    pub fn expire(&mut self) {
        for saved in self.0.values_mut() {
            saved.is_current = false;
        }
    }

    /// Puts back all that has been saved for this frame, and saves the parts of `carried` that have not.
    pub fn restore_or_save(&mut self, gpu: &Gpu, stores: &Stores, carried: &[Carried]) {
        self.0.retain(|part, saved| {
            (saved.is_current || carried.contains(part)) && saved.originals == memory_of(stores, part)
        });
        for part in carried {
            self.0.entry(part.clone()).or_insert_with(|| {
                let originals = memory_of(stores, part);
                let copies = originals.iter().map(|original| original.blank_twin(gpu)).collect();
                Saved { originals, copies, is_current: false }
            });
        }
        if self.0.is_empty() {
            return;
        }

        let mut encoder = gpu.encoder(LABEL);
        for (part, saved) in &mut self.0 {
            if saved.is_current {
                load(gpu, &mut encoder, &saved.copies, stores, part);
            } else {
                copy(&mut encoder, &saved.originals, &saved.copies);
                saved.is_current = true;
            }
        }
        // It does not go with the frame's own commands, since it has to happen even if those are refused.
        gpu.queue.submit([encoder.finish()]);
    }

    /// Gives `to` the state that `restore_or_save` would leave in `from`, wherever both have the same form.
    pub fn copy_state(&self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, from: &Stores, to: &Stores) {
        let of_targets =
            to.targets.keys().flat_map(|name| [Carried::Color(name.clone()), Carried::Depth(name.clone())]);
        for part in of_targets.chain(to.buffers.keys().cloned().map(Carried::Buffer)) {
            let originals = memory_of(from, &part);
            let source = match self.0.get(&part) {
                Some(saved) if saved.is_current && saved.originals == originals => &saved.copies,
                _ => &originals,
            };
            load(gpu, encoder, source, to, &part);
        }
    }
}

/// The textures or the buffer that hold a part of the state, as far as they can be copied.
fn memory_of(stores: &Stores, part: &Carried) -> Vec<Memory> {
    let planes = |name: &String| stores.targets.get(name).map(|target| &target.now);
    let views = match part {
        Carried::Buffer(name) => return Vec::from_iter(stores.buffers.get(name).cloned().map(Memory::Buffer)),
        Carried::Color(name) => planes(name).map(|planes| [Some(&planes.color), planes.samples.as_ref()]),
        Carried::Depth(name) => planes(name).map(|planes| [Some(&planes.depth_stencil), None]),
    };

    let textures = views.unwrap_or_default().into_iter().flatten().map(wgpu::TextureView::texture);
    textures.filter(|texture| can_be_copied(texture)).cloned().map(Memory::Texture).collect()
}

fn can_be_copied(texture: &wgpu::Texture) -> bool {
    texture.usage().contains(TextureUsages::COPY_SRC)
}

/// Fills a part of the state from `source`.
fn load(gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, source: &[Memory], stores: &Stores, part: &Carried) {
    copy(encoder, source, &memory_of(stores, part));

    if let Carried::Color(name) = part
        && let Some(Planes { color, samples: Some(samples), .. }) = stores.targets.get(name).map(|target| &target.now)
        && !can_be_copied(samples.texture())
    {
        spread_over_samples(gpu, encoder, color, samples);
    }
}

fn copy(encoder: &mut wgpu::CommandEncoder, from: &[Memory], to: &[Memory]) {
    let form = |texture: &wgpu::Texture| (texture.size(), texture.format(), texture.sample_count());

    for pair in from.iter().zip(to) {
        match pair {
            (Memory::Texture(from), Memory::Texture(to)) if form(from) == form(to) => {
                encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), from.size());
            }
            (Memory::Buffer(from), Memory::Buffer(to)) if from.size() == to.size() => {
                encoder.copy_buffer_to_buffer(from, 0, to, 0, from.size());
            }
            _ => {}
        }
    }
}

/// OpenGL cannot copy samples, so each gets the mean of its pixel. That differs only along the edges of triangles.
fn spread_over_samples(
    gpu: &Gpu,
    encoder: &mut wgpu::CommandEncoder,
    means: &wgpu::TextureView,
    samples: &wgpu::TextureView,
) {
    let texture = samples.texture();
    let text = include_str!("spread.wgsl").to_owned();
    let pipeline = covering::pipeline(gpu, LABEL, text, &[], texture.format(), texture.sample_count());
    let group = gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some(LABEL),
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(means) }],
    });
    covering::draw(encoder, LABEL, samples, &pipeline, &group);
}

impl Memory {
    /// A new one of the same form.
    fn blank_twin(&self, gpu: &Gpu) -> Self {
        match self {
            Self::Buffer(buffer) => Self::Buffer(gpu.buffer(LABEL, buffer.size(), BufferUsages::COPY_SRC)),
            Self::Texture(texture) => Self::Texture(gpu.make().create_texture(&wgpu::TextureDescriptor {
                label: Some(LABEL),
                size: texture.size(),
                mip_level_count: 1,
                sample_count: texture.sample_count(),
                dimension: texture.dimension(),
                format: texture.format(),
                usage: texture.usage(),
                view_formats: &[],
            })),
        }
    }
}
