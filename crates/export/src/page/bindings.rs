//! What fills each of a step's bindings.

use naga::{ImageClass, ImageDimension};
use serde_json::{Value, json};
use shaderkiln_render::{layout, texels};
use shaderkiln_scene::assets::Image;
use shaderkiln_scene::{Binding, Scene, Source, Step};
use shaderkiln_shader::{Resource, ResourceKind};

use super::blobs::Blobs;
use super::controls::Controls;
use super::{motion, targets, uniforms};
use crate::web::descriptors;

/// Textures and samplers are lists, with one for each part of the mesh and then one for any other.
pub fn describe(scene: &Scene, step: &Step, binding: &Binding, controls: &Controls, blobs: &mut Blobs) -> Value {
    let resource = step.resource(binding);

    match &binding.source {
        Source::Values => {
            json!({ "kind": "block", "block": blobs.json(&uniforms::block(scene, step, binding, controls)) })
        }
        Source::Buffer(name) => {
            json!({ "kind": "buffer", "index": scene.buffers.keys().position(|known| known == name) })
        }
        Source::Target { name, is_depth, is_previous } => {
            let index = targets::index(scene, Some(name));
            let dimension = view_dimension(resource);
            json!({ "kind": "target", "index": index, "isDepth": is_depth, "isPrevious": is_previous, "dimension": dimension })
        }
        Source::Sampler(sampling) => {
            json!({ "kind": "samplers", "samplers": step.samplings(*sampling).map(descriptors::sampler).collect::<Value>() })
        }
        Source::Blank | Source::Image(..) | Source::Model(..) => {
            motion::feed(scene, step, binding).unwrap_or_else(|| {
                let textures = step.images(binding).into_iter().map(|image| texture(resource, image, blobs));
                json!({ "kind": "textures", "textures": textures.collect::<Value>() })
            })
        }
    }
}

fn view_dimension(resource: &Resource) -> Option<String> {
    let ResourceKind::Texture { dimension, is_array, .. } = resource.kind else { return None };
    Some(descriptors::spelled(layout::view_dimension(dimension, is_array)))
}

/// Returns its blob. With no image, the texture is one texel, as the editor's is.
fn texture(resource: &Resource, image: Option<&Image>, blobs: &mut Blobs) -> usize {
    let ResourceKind::Texture { dimension, class, .. } = resource.kind else { return blobs.json(&Value::Null) };
    let format = texels::format(wgpu::Features::empty(), class, image.map(|image| image.texels));
    let texel_bytes = format.block_copy_size(None).unwrap_or(4) as usize;

    let is_storage = matches!(class, ImageClass::Storage { .. });
    let is_multisampled = matches!(class, ImageClass::Sampled { multi: true, .. } | ImageClass::Depth { multi: true });
    let blank_layers = if dimension == ImageDimension::Cube { 6 } else { 1 };

    let mut level = |[width, height]: [u32; 2], layers: u32, bytes: &[u8]| json!({ "size": [width, height, layers], "bytes": blobs.elements(bytes, texel_bytes) });
    let levels: Vec<Value> = match image {
        Some(image) => (0..image.levels.len())
            .map(|at| level(image.level_size(at), image.level_layers(at), &texels::of_level(image, at, format)))
            .collect(),
        None => {
            let bytes = vec![if is_storage { 0 } else { 255 }; texel_bytes * blank_layers as usize];
            vec![level([1, 1], blank_layers, &bytes)]
        }
    };

    blobs.json(&json!({
        "format": descriptors::format(format),
        "dimension": descriptors::spelled(texels::dimension(dimension)),
        "viewDimension": view_dimension(resource),
        "texelBytes": texel_bytes,
        "isStorage": is_storage,
        "isMultisampled": is_multisampled,
        "levels": levels,
    }))
}
