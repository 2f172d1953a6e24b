//! What lasts from frame to frame and from build to build: targets, buffers and attachments.

use std::collections::{BTreeMap, HashMap};

use wgpu::{BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::groups::Groups;
use super::queries::{MAX_STEPS, Queries, SLOT_BYTES};
use super::{Gpu, convert};
use crate::base::{Diagnostic, limits};
use crate::preset::{Format, Target};
use crate::scene::{Scene, Source};

pub struct Canvas {
    pub(super) gpu: Gpu,
    /// The number of the next frame. It starts again when feedback does.
    pub(super) frame: u64,
    pub(super) stores: Stores,
    pub(super) groups: Groups,
    pub(super) queries: Queries,
    size: [u32; 2],
    attachments: HashMap<AttachmentKey, TextureView>,
}

/// Size, format, samples, and a number to tell two of a kind apart.
type AttachmentKey = ([u32; 2], TextureFormat, u32, usize);

/// What bind groups refer to.
pub(super) struct Stores {
    pub targets: BTreeMap<String, TargetTextures>,
    pub buffers: HashMap<String, wgpu::Buffer>,
    pub uniforms: wgpu::Buffer,
    pub edges: wgpu::Buffer,
    /// For each step, the part of its dispatch that is running.
    pub slices: wgpu::Buffer,
}

pub(super) struct TargetTextures {
    pub size: [u32; 2],
    pub format: Format,
    pub now: Planes,
    /// As the frame before left it; only for a target that reads itself.
    pub previous: Option<Planes>,
}

pub(super) struct Planes {
    pub color: TextureView,
    pub depth_stencil: TextureView,
    pub depth: TextureView,
}

const UNIFORM_USAGE: BufferUsages = BufferUsages::UNIFORM.union(BufferUsages::STORAGE);

impl Canvas {
    pub fn new(gpu: &Gpu) -> Self {
        let (uniforms, edges) = (gpu.buffer(16 << 10, UNIFORM_USAGE), gpu.buffer(4, BufferUsages::INDEX));
        let slices = gpu.buffer(MAX_STEPS * SLOT_BYTES, BufferUsages::STORAGE);
        let stores = Stores { targets: BTreeMap::new(), buffers: HashMap::new(), uniforms, edges, slices };
        Self {
            gpu: gpu.clone(),
            frame: 0,
            stores,
            groups: Groups::default(),
            queries: Queries::new(gpu),
            size: [0; 2],
            attachments: HashMap::new(),
        }
    }

    /// Each target's name, format and colour.
    pub fn targets(&self) -> impl Iterator<Item = (&str, Format, &wgpu::Texture)> {
        self.stores.targets.iter().map(|(name, target)| (name.as_str(), target.format, target.now.color.texture()))
    }

    pub(super) fn attachment(&mut self, key: AttachmentKey) -> TextureView {
        self.attachments
            .entry(key)
            .or_insert_with(|| self.gpu.surface(key.0, key.1, key.2, TextureUsages::empty()))
            .clone()
    }

    /// Makes what `scene` needs and is not there yet. What is there keeps its content.
    pub(super) fn provide(&mut self, scene: &Scene, size: [u32; 2]) -> Result<(), Diagnostic> {
        self.check_size(size)?;
        self.check_stores(scene, size)?;
        if std::mem::replace(&mut self.size, size) != size {
            self.attachments.clear();
            self.groups.clear();
        }
        let before = self.stores.targets.len() + self.stores.buffers.len();
        let fits = |name: &String, held: &mut TargetTextures| {
            scene.targets.get(name).is_some_and(|wanted| {
                (target_size(wanted, size), wanted.format.unwrap_or_default()) == (held.size, held.format)
            })
        };
        self.stores.targets.retain(fits);
        // A pass that is switched off for a moment should find its buffer again.
        self.stores.buffers.retain(|name, held| {
            scene.buffers.get(name).is_none_or(|&bytes| held.size() == u64::from(bytes).next_multiple_of(4).max(4))
        });
        if self.stores.targets.len() + self.stores.buffers.len() < before {
            self.groups.clear();
        }

        let mut is_new = false;
        for (name, wanted) in &scene.targets {
            let (size, format) = (target_size(wanted, size), wanted.format.unwrap_or_default());

            let target = self.stores.targets.entry(name.clone()).or_insert_with(|| {
                is_new = true;
                TargetTextures { size, format, now: planes(&self.gpu, size, format), previous: None }
            });
            if is_read_back(scene, name) {
                target.previous.get_or_insert_with(|| planes(&self.gpu, size, format));
            }
        }
        for (name, &bytes) in &scene.buffers {
            self.stores.buffers.entry(name.clone()).or_insert_with(|| {
                is_new = true;
                self.gpu.buffer(bytes.max(4).into(), BufferUsages::STORAGE)
            });
        }
        // Shaders seed their state at frame 0, so state that has been wiped starts the count again.
        if is_new && scene.has_feedback() {
            self.frame = 0;
        }
        Ok(())
    }

    /// A software renderer grants any amount of memory, and the system ends the program once it is used.
    fn check_stores(&self, scene: &Scene, output: [u32; 2]) -> Result<(), Diagnostic> {
        let mut total = 0;
        let mut add = |table: &str, name: &str, bytes: Result<u64, String>| {
            let checked = bytes.and_then(|bytes| {
                total += bytes;
                Ok(limits::STORED_BYTES.check(total)?)
            });
            let location = || scene.preset.origin.location(&[table, name]);
            checked.map_err(|error| Diagnostic::error(format!("the {table} `{name}`: {error}")).at(location()))
        };
        for (name, target) in &scene.targets {
            let (size, format) = (target_size(target, output), convert::format(target.format.unwrap_or_default()));
            // Four bytes are for depth and stencil.
            let texel =
                u64::from(format.block_copy_size(None).unwrap_or(16) + 4) << u8::from(is_read_back(scene, name));
            add("target", name, self.check_size(size).map(|()| u64::from(size[0]) * u64::from(size[1]) * texel))?;
        }
        scene.buffers.iter().try_for_each(|(name, &bytes)| add("buffer", name, Ok(bytes.into())))
    }

    fn check_size(&self, [width, height]: [u32; 2]) -> Result<(), String> {
        let most = self.gpu.device.limits().max_texture_dimension_2d.min(limits::TEXTURE_SIDE.max as u32);
        let checked = limits::Limit { max: most.into(), ..limits::TEXTURE_SIDE }.check(width.max(height));
        checked.map_err(|error| format!("the size {width} × {height} is too large: {error}"))
    }

    pub(super) fn send(&mut self, uniforms: &[u8], edges: &[u32]) {
        let both = [
            (&mut self.stores.uniforms, uniforms, UNIFORM_USAGE),
            (&mut self.stores.edges, bytemuck::cast_slice(edges), BufferUsages::INDEX),
        ];
        for (buffer, bytes, usage) in both.into_iter().filter(|(_, bytes, _)| !bytes.is_empty()) {
            if buffer.size() < bytes.len() as u64 {
                *buffer = self.gpu.buffer(bytes.len() as u64 * 3 / 2, usage);
                self.groups.clear();
            }
            self.gpu.queue.write_buffer(buffer, 0, bytes);
        }
    }
}

/// Whether a pass reads the target as the frame before left it.
fn is_read_back(scene: &Scene, name: &str) -> bool {
    scene.sources().any(|source| matches!(source, Source::Target { name: read, is_previous: true, .. } if read == name))
}

fn target_size(target: &Target, output: [u32; 2]) -> [u32; 2] {
    target.size.unwrap_or(output.map(|side| ((f64::from(side) * target.scale).round() as u32).max(1)))
}

fn planes(gpu: &Gpu, size: [u32; 2], format: Format) -> Planes {
    let format = convert::format(format);
    let storage = gpu.adapter.get_texture_format_features(format).allowed_usages & TextureUsages::STORAGE_BINDING;
    let depth_stencil = gpu.surface(size, convert::DEPTH_FORMAT, 1, TextureUsages::empty());
    let depth = depth_stencil
        .texture()
        .create_view(&wgpu::TextureViewDescriptor { aspect: wgpu::TextureAspect::DepthOnly, ..Default::default() });
    Planes {
        color: gpu.surface(size, format, 1, if format.is_srgb() { TextureUsages::empty() } else { storage }),
        depth_stencil,
        depth,
    }
}
