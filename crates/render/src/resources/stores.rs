//! What bind groups refer to, and what lasts from frame to frame and from build to build: targets and buffers.

use std::collections::{BTreeMap, HashMap};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::limits::{self, Limit, LimitError};
use shaderkiln_scene::Scene;
use shaderkiln_scene::plan::FramePlan;
use shaderkiln_scene::preset::{Format, Samples, Target};
use shaderkiln_shader::passes::BufferAccess;
use wgpu::{BufferUsages, TextureUsages, TextureView};

use super::frame_textures::FrameTextures;
use super::queries::{MAX_STEPS, SLOT_BYTES};
use crate::{Gpu, convert, layout};

/// A block may be bound as either.
const UNIFORM_USAGE: BufferUsages = BufferUsages::UNIFORM.union(BufferUsages::STORAGE);

const STORAGE_USAGE: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

pub struct Stores {
    pub targets: BTreeMap<String, TargetTextures>,
    pub buffers: HashMap<String, wgpu::Buffer>,
    pub frame_textures: FrameTextures,
    /// These three hold the frame plan's bytes.
    pub uniforms: wgpu::Buffer,
    pub edges: wgpu::Buffer,
    pub vertices: wgpu::Buffer,
    /// For each step, the part of its dispatch that is running.
    pub dispatch_offsets: wgpu::Buffer,
    /// It has no room until a frame is traced.
    pub trace_log: wgpu::Buffer,
}

pub struct TargetTextures {
    pub size: [u32; 2],
    pub format: Format,
    msaa: Samples,
    pub now: Planes,
    /// As the frame before left it; only for a target that reads itself.
    pub previous: Option<Planes>,
}

pub struct Planes {
    pub color: TextureView,
    /// Each layer of `color` by itself.
    pub layers: Vec<TextureView>,
    /// If it is multisampled: what is drawn into, and averaged into `color` after each draw.
    pub samples: Option<TextureView>,
    pub depth_stencil: TextureView,
    /// The same texture, as a shader reads it.
    pub depth: TextureView,
}

/// What `Stores::provide` has done.
pub struct Provided {
    /// Something is gone that a bind group may refer to.
    pub has_dropped: bool,
    /// There is a new target or buffer, which holds zeros.
    pub has_added: bool,
}

#[derive(Debug, thiserror::Error)]
enum StoreError {
    #[error("the size {} × {} is too large: {cause}", size[0], size[1])]
    TooLarge { size: [u32; 2], cause: LimitError },
    #[error(transparent)]
    TooMuchInAll(#[from] LimitError),
}

impl Stores {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            targets: BTreeMap::new(),
            buffers: HashMap::new(),
            frame_textures: FrameTextures::default(),
            uniforms: gpu.buffer("uniforms", 16 << 10, UNIFORM_USAGE),
            edges: gpu.buffer("edges", 4, BufferUsages::INDEX),
            vertices: gpu.buffer("posed vertices", 4, BufferUsages::VERTEX),
            trace_log: gpu.buffer("trace", 16, STORAGE_USAGE),
            dispatch_offsets: gpu.buffer("dispatch offsets", MAX_STEPS * SLOT_BYTES, BufferUsages::STORAGE),
        }
    }

    /// Makes what `scene` needs and is not there yet. What is there keeps its content.
    pub fn provide(&mut self, gpu: &Gpu, scene: &Scene, output_size: [u32; 2]) -> Result<Provided, Diagnostic> {
        check_size(gpu, output_size)?;
        check_memory(gpu, scene, output_size)?;

        let count_before = self.count();
        self.targets.retain(|name, held| {
            let wanted = scene.targets.get(name);
            wanted.is_some_and(|wanted| {
                wanted.size_beside(output_size) == held.size
                    && wanted.format.unwrap_or_default() == held.format
                    && wanted.layers as usize == held.now.layers.len()
                    && wanted.msaa == held.msaa
            })
        });
        // A pass that is switched off for a moment should find its buffer again.
        self.buffers
            .retain(|name, held| scene.buffers.get(name).is_none_or(|&bytes| held.size() == buffer_size(bytes)));
        let count_kept = self.count();

        for (name, wanted) in &scene.targets {
            let size = wanted.size_beside(output_size);
            let format = wanted.format.unwrap_or_default();
            let make = || TargetTextures {
                size,
                format,
                msaa: wanted.msaa,
                now: Planes::new(gpu, name, size, wanted),
                previous: None,
            };

            let target = self.targets.entry(name.clone()).or_insert_with(make);
            if scene.reads_previous(name) {
                target.previous.get_or_insert_with(|| Planes::new(gpu, &format!("{name}, last frame"), size, wanted));
            }
        }
        for (name, &bytes) in &scene.buffers {
            self.buffers.entry(name.clone()).or_insert_with(|| gpu.buffer(name, buffer_size(bytes), STORAGE_USAGE));
        }
        Ok(Provided { has_dropped: count_kept < count_before, has_added: self.count() > count_kept })
    }

    fn count(&self) -> usize {
        self.targets.len() + self.buffers.len()
    }

    /// Sends a plan's bytes. Returns whether a buffer had to be replaced, which outdates bind groups.
    pub fn send(&mut self, gpu: &Gpu, plan: &FramePlan) -> bool {
        let mut has_replaced = false;

        // A hidden block is bound with bytes after it that are never read, and the last block needs room for those.
        let uniform_slack = BufferAccess::Hidden.bound_bytes(layout::MAX_HIDDEN_BLOCK_BYTES);
        for (buffer, label, bytes, slack) in [
            (&mut self.uniforms, "uniforms", plan.uniforms.as_slice(), uniform_slack),
            (&mut self.edges, "edges", bytemuck::cast_slice(&plan.edges), 0),
            (&mut self.vertices, "posed vertices", bytemuck::cast_slice(&plan.vertices), 0),
        ] {
            let needed = bytes.len() as u64 + u64::from(slack);
            if buffer.size() < needed {
                *buffer = gpu.buffer(label, needed * 3 / 2, buffer.usage());
                has_replaced = true;
            }
            if !bytes.is_empty() {
                gpu.queue.write_buffer(buffer, 0, bytes);
            }
        }
        has_replaced
    }
}

impl Planes {
    fn new(gpu: &Gpu, label: &str, size: [u32; 2], target: &Target) -> Self {
        let format = convert::format(target.format.unwrap_or_default());
        let allowed = gpu.adapter.get_texture_format_features(format).allowed_usages;
        let storage = if format.is_srgb() { TextureUsages::empty() } else { allowed & TextureUsages::STORAGE_BINDING };
        let color = gpu.layered_attachment(label, size, target.layers, format, 1, storage);
        let layer = |base_array_layer: u32| {
            color.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer,
                array_layer_count: Some(1),
                ..Default::default()
            })
        };
        let layers = (0..target.layers).map(layer).collect();

        let is_multisampled = target.msaa.0 > 1 && gpu.can_multisample(format) && target.layers == 1;
        // A checkpoint copies the samples, where the driver can.
        let copies = if gpu.quirks.has_opengl_textures {
            TextureUsages::empty()
        } else {
            TextureUsages::COPY_SRC | TextureUsages::COPY_DST
        };
        let samples = is_multisampled.then(|| gpu.attachment(label, size, format, target.msaa.0, copies));

        let label = format!("{label}, depth");
        let depth_stencil = gpu.attachment(
            &label,
            size,
            convert::DEPTH_FORMAT,
            if is_multisampled { target.msaa.0 } else { 1 },
            TextureUsages::empty(),
        );
        let depth = depth_stencil.texture().create_view(&wgpu::TextureViewDescriptor {
            label: Some(&label),
            aspect: wgpu::TextureAspect::DepthOnly,
            ..Default::default()
        });
        Self { color, layers, samples, depth_stencil, depth }
    }
}

fn buffer_size(bytes: u32) -> u64 {
    u64::from(bytes).next_multiple_of(4).max(4)
}

fn check_size(gpu: &Gpu, size: [u32; 2]) -> Result<(), StoreError> {
    let max = limits::TEXTURE_SIDE.max.min(gpu.device.limits().max_texture_dimension_2d.into());
    Limit { max, ..limits::TEXTURE_SIDE }
        .check(size[0].max(size[1]))
        .map_err(|cause| StoreError::TooLarge { size, cause })
}

/// A software renderer grants any amount of memory, and the system ends the program once that is used.
fn check_memory(gpu: &Gpu, scene: &Scene, output_size: [u32; 2]) -> Result<(), Diagnostic> {
    let blame = |table: &str, name: &str, error: StoreError| {
        Diagnostic::error(format!("the {table} `{name}`: {error}")).at(scene.preset.origin.location(&[table, name]))
    };
    let mut total = 0;
    let mut add = |bytes: u64| {
        total += bytes;
        limits::STORED_BYTES.check(total).map_err(StoreError::from)
    };

    for (name, target) in &scene.targets {
        let size = target.size_beside(output_size);
        check_size(gpu, size).map_err(|error| blame("target", name, error))?;

        // Four bytes are for depth and stencil.
        let texel_bytes =
            convert::format(target.format.unwrap_or_default()).block_copy_size(None).unwrap_or(16) * target.layers + 4;
        let copies = if scene.reads_previous(name) { 2 } else { 1 }
            * if target.msaa.0 > 1 { u64::from(target.msaa.0) + 1 } else { 1 };
        let bytes = u64::from(size[0]) * u64::from(size[1]) * u64::from(texel_bytes) * copies;
        add(bytes).map_err(|error| blame("target", name, error))?;
    }
    for (name, &bytes) in &scene.buffers {
        add(bytes.into()).map_err(|error| blame("buffer", name, error))?;
    }
    Ok(())
}
