//! Which pass writes each target, and which textures read it.

use naga::ImageClass;
use shaderkiln_shader::ResourceKind;

use super::{Scene, Source};
use crate::preset::{Plane, Preset};

/// The ports of one pass.
#[derive(Default)]
pub struct Wiring {
    pub inputs: Vec<Input>,
    /// The names of its targets, with `None` for the picture.
    pub outputs: Vec<Option<String>>,
}

/// A texture that a pass reads.
pub struct Input {
    pub texture: String,
    pub target: Option<String>,
    pub plane: Plane,
    /// Whether it gets what the frame before left there.
    pub is_feedback: bool,
    /// A dialect's own wires cannot be moved.
    pub is_fixed: bool,
}

impl Scene {
    /// For each pass of `edited`. One that has not been built has no inputs.
    pub fn wiring(&self, edited: &Preset) -> Vec<Wiring> {
        let of_pass = |index: usize| {
            let mut wiring = self.built_pass(edited, index).map(|built| self.wiring_of(built)).unwrap_or_default();
            if wiring.outputs.is_empty() && !edited.passes[index].enabled {
                wiring.outputs = edited.passes[index].drawn_targets().iter().cloned().map(Some).collect();
            }
            wiring
        };
        (0..edited.passes.len()).map(of_pass).collect()
    }

    fn wiring_of(&self, pass: usize) -> Wiring {
        let mut wiring = Wiring::default();

        for (index, step) in self.steps.iter().enumerate().filter(|(_, step)| step.pass == pass) {
            let mut outputs: Vec<Option<String>> = step.written_targets().map(|name| Some(name.to_owned())).collect();
            if step.draw().is_some_and(|draw| draw.draws_to_output()) {
                outputs.push(None);
            }
            for output in outputs {
                if !wiring.outputs.contains(&output) {
                    wiring.outputs.push(output);
                }
            }

            for binding in step.bindings.iter().filter(|binding| step.is_named(binding.shader)) {
                let resource = step.resource(binding);
                let ResourceKind::Texture { class, .. } = resource.kind else { continue };
                if resource.is_writable() || wiring.inputs.iter().any(|input| input.texture == resource.name) {
                    continue;
                }

                let (target, is_depth, is_previous) = match &binding.source {
                    Source::Target { name, is_depth, is_previous } => (Some(name), *is_depth, *is_previous),
                    _ => (None, matches!(class, ImageClass::Depth { .. }), false),
                };
                let is_written_by = |steps: &[super::Step]| {
                    steps
                        .iter()
                        .any(|other| other.written_targets().any(|name| Some(name) == target.map(String::as_str)))
                };
                let (earlier, later) = self.steps.split_at(index);

                wiring.inputs.push(Input {
                    texture: resource.name.clone(),
                    target: target.cloned(),
                    plane: if is_depth { Plane::Depth } else { Plane::Color },
                    is_feedback: is_previous || (!is_written_by(earlier) && is_written_by(later)),
                    is_fixed: target.is_some_and(|name| self.dialect_targets.contains(name)),
                });
            }
        }
        wiring
    }
}
