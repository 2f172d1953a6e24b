//! A uniform block, as a list of fields that each say where their numbers come from.

use serde_json::{Value, json};
use shaderkiln_base::words::Keyword;
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::values::{self, Builtins};
use shaderkiln_scene::{Binding, Draw, Scene, Step};
use shaderkiln_shader::{Builtin, Uniform};

use super::controls::Controls;
use super::motion;

pub fn block(scene: &Scene, step: &Step, binding: &Binding, controls: &Controls) -> Value {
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
