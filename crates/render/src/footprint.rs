//! Estimates the memory that a program holds, for a cache that is bounded in bytes.

use std::collections::HashMap;

use super::Program;
use shaderkiln_scene::assets::{Image, Mesh};

/// A pipeline with no code to speak of, as the software renderer keeps it. A real GPU's driver needs less.
const PIPELINE_BYTES: u64 = 512 << 10;

/// For each operation of a stage, with its calls inlined: our IR in all its forms, and the driver's, and its code.
const OPERATION_BYTES: u64 = 2 << 10;

/// A mesh or an image. Programs that use the same one hold it together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SharedAsset {
    /// No other mesh or image has it.
    pub id: u64,
    /// On the GPU and in main memory together.
    pub bytes: u64,
}

impl Program {
    /// All that it keeps alive. Targets and buffers do not count, since a canvas holds those.
    pub fn size_in_bytes(&self) -> u64 {
        self.own_size_in_bytes() + self.shared_assets().iter().map(|asset| asset.bytes).sum::<u64>()
    }

    /// Its modules and pipelines. To this a cache adds each of the `shared_assets` once, however many programs have it.
    pub fn own_size_in_bytes(&self) -> u64 {
        let mut bytes = 0;
        for (step, loaded) in self.scene.steps.iter().zip(&self.steps) {
            // A step in its general form gets a folded one beside it, and a peeled step has a second pipeline.
            let forms = if loaded.numbers.is_some() { 2 } else { 1 };
            let pipelines = if loaded.pipelines.finder.is_some() { 2 } else { 1 };
            bytes += forms * pipelines * (PIPELINE_BYTES + OPERATION_BYTES * step.cost());
        }
        bytes
    }

    /// Each mesh and each image once, in no order.
    pub fn shared_assets(&self) -> Vec<SharedAsset> {
        let mut bytes_by_id = HashMap::new();
        for step in &self.scene.steps {
            if let Some(mesh) = step.draw().and_then(|draw| draw.indexed()) {
                bytes_by_id.insert(mesh.id, 2 * mesh_bytes(mesh));
            }
            for image in step.bindings.iter().flat_map(|binding| step.images(binding)).flatten() {
                bytes_by_id.insert(image.id, 2 * image_bytes(image));
            }
        }
        bytes_by_id.into_iter().map(|(id, bytes)| SharedAsset { id, bytes }).collect()
    }
}

fn mesh_bytes(mesh: &Mesh) -> u64 {
    (size_of_val(mesh.vertices.as_slice()) + size_of_val(mesh.indices.as_slice())) as u64
}

fn image_bytes(image: &Image) -> u64 {
    image.levels.iter().map(|level| level.len() as u64).sum()
}
