//! Textures that hold nothing from one frame to the next: the output, its depth, and the layers of depth peeling.

use std::collections::HashMap;

use wgpu::{TextureFormat, TextureUsages, TextureView};

use crate::Gpu;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttachmentKey {
    /// Also tells two textures of one kind apart.
    pub label: &'static str,
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub samples: u32,
}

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
