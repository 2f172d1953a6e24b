//! What fills each of a step's bindings.

use naga::{ImageClass, ImageDimension};
use serde_json::{Value, json};
use shaderkiln_base::words::Keyword;
use shaderkiln_render::{layout, texels};
use shaderkiln_scene::assets::Image;
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::values::{self, Builtins};
use shaderkiln_scene::{Binding, Draw, Scene, Source, Step};
use shaderkiln_shader::{Builtin, Resource, ResourceKind, Uniform};

use super::blobs::Blobs;
use super::controls::Controls;
use super::{motion, targets};
use crate::web::descriptors::{self, WebName};

/// Textures and samplers are lists, with one for each part of the mesh and then one for any other.
pub fn describe(scene: &Scene, step: &Step, binding: &Binding, controls: &Controls, blobs: &mut Blobs) -> Value {
    let resource = step.resource(binding);

    match &binding.source {
        Source::Values => {
            json!({ "kind": "block", "block": blobs.json(&block(scene, step, binding, controls)) })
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

fn view_dimension(resource: &Resource) -> Option<&'static str> {
    let ResourceKind::Texture { dimension, is_array, .. } = resource.kind else { return None };
    Some(layout::view_dimension(dimension, is_array).web_name())
}

/// Returns its blob. With no image, the texture is one texel, as the editor's is.
fn texture(resource: &Resource, image: Option<&Image>, blobs: &mut Blobs) -> usize {
    let ResourceKind::Texture { dimension, class, .. } = resource.kind else { return blobs.json(&Value::Null) };
    let format = texels::format(wgpu::Features::empty(), class, image.map(|image| image.texels));
    let texel_bytes = format.block_copy_size(None).unwrap_or(4) as usize;

    let is_storage = matches!(class, ImageClass::Storage { .. });
    let is_multisampled = matches!(class, ImageClass::Sampled { multi: true, .. } | ImageClass::Depth { multi: true });
    let blank_layers = if dimension == ImageDimension::Cube { 6 } else { 1 };

    let mut level = |[width, height]: [u32; 2], layers: u32, bytes: &[u8]| {
        let blob = blobs.elements(bytes, texel_bytes);
        json!({ "size": [width, height, layers], "bytes": blob })
    };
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
        "dimension": texels::dimension(dimension).web_name(),
        "viewDimension": view_dimension(resource),
        "texelBytes": texel_bytes,
        "isStorage": is_storage,
        "isMultisampled": is_multisampled,
        "levels": levels,
    }))
}

/// A uniform block, as a list of fields that each say where their numbers come from.
fn block(scene: &Scene, step: &Step, binding: &Binding, controls: &Controls) -> Value {
    let (preset, shader) = (&*scene.preset, &*step.shaders[binding.shader]);
    let pass = &preset.passes[step.pass];
    let resolved = values::resolve(shader, &[&preset.values, &pass.values]);
    let sources = values::sources(shader, preset, pass);
    let motions = values::motions(shader, preset, pass);

    // For each uniform, the objects that have their own value for it.
    let mut of_objects: Vec<Vec<Value>> = vec![Vec::new(); shader.uniforms.list.len()];
    for (index, object) in pass.objects.iter().enumerate() {
        values::assign(&shader.uniforms, &object.values, |at, numbers| {
            of_objects[at].push(json!([index, sent(&shader.uniforms.list[at], &numbers)]));
        });
    }

    let mut fields = Vec::new();
    for (index, uniform) in shader.uniforms.list.iter().enumerate() {
        let Some(offset) = uniform.offset_in(binding.resource) else { continue };
        let shape = uniform.shape;
        let mut field =
            json!({ "offset": offset, "scalar": shape.scalar.name(), "columns": shape.columns, "rows": shape.rows });

        match sources[index] {
            Some(builtin) if builtin.follows_part() => field["ofParts"] = of_parts(scene, step, builtin, uniform),
            Some(builtin) => {
                field["builtin"] = json!(builtin.word());
                field["isOpengl"] = json!(uniform.is_opengl);
                field["varies"] = json!(builtin.follows_object() || builtin == Builtin::RepeatIndex);
            }
            None => {
                field["numbers"] = json!(sent(uniform, &resolved[index]));
                field["control"] = json!(controls.index_of(step, uniform));
                if let Some((_, motion)) = motions.iter().find(|(driven, _)| *driven == index) {
                    field["motion"] = motion::describe(motion, |number| uniform.control.sent(number));
                }
                if !of_objects[index].is_empty() {
                    field["ofObjects"] = std::mem::take(&mut of_objects[index]).into();
                }
            }
        }
        fields.push(field);
    }
    json!({ "size": step.resource(binding).size_in_bytes, "fields": fields })
}

fn sent(uniform: &Uniform, numbers: &[f64]) -> Vec<f64> {
    numbers.iter().map(|&number| uniform.control.sent(number)).collect()
}

/// The built-in's numbers for each part of the mesh, or for a draw that has none.
fn of_parts(scene: &Scene, step: &Step, builtin: Builtin, uniform: &Uniform) -> Value {
    let inputs = FrameInputs::first([1, 1]);
    let builtins = Builtins::at_start(scene, step.pass, &inputs);
    let numbers =
        |material| json!(Builtins { material, ..builtins }.numbers(builtin, uniform)[..uniform.shape.count()]);

    match step.draw().and_then(Draw::indexed) {
        Some(mesh) => mesh.parts.iter().map(|part| numbers(part.material.as_deref())).collect(),
        None => json!([numbers(None)]),
    }
}
