//! A stage's inputs and outputs, taken apart into what WGSL allows at one location, and matched between stages.

use super::body::Written;
use super::program::Program;
use super::stage::Stage;
use crate::dialect::glsl::glslang::StageKind;
use crate::dialect::glsl::lowered::{Direction, Interface, unescaped};
use crate::dialect::glsl::spirv::Type;
use crate::shape::Shape;

/// GLSL's name, WGSL's name, and WGSL's type.
const BUILT_IN_INPUTS: [(&str, &str, &str); 5] = [
    ("gl_VertexID", "vertex_index", "u32"),
    ("gl_InstanceID", "instance_index", "u32"),
    ("kiln_position", "position", "vec4f"),
    ("gl_FrontFacing", "front_facing", "bool"),
    ("gl_SampleID", "sample_index", "u32"),
];

/// A scalar or a vector within an input or an output.
#[derive(Clone)]
pub struct Leaf {
    variable: Interface,
    /// From the variable to here, as GLSL would write it.
    path: String,
    /// What it is called as a parameter or a member.
    pub name: String,
    pub place: String,
    pub shape: Shape,
    location: Option<u32>,
}

/// Those of the variables that the stage uses. An output counts even if it is never set.
pub fn leaves(program: &Program, stage: &Stage<'_>, direction: Direction) -> Vec<Leaf> {
    let mut found = Vec::new();
    for variable in stage.lowered.interface.iter().filter(|variable| variable.direction == direction) {
        let is_vertex_output = direction == Direction::Out && stage.lowered.kind == StageKind::Vertex;
        let Some(id) = stage.global_named(&variable.name).filter(|id| is_vertex_output || stage.used.contains(id))
        else {
            continue;
        };

        let first = found.len();
        let mut waiting = vec![(
            stage.globals[&id].clone(),
            stage.module.ty(id),
            String::new(),
            unescaped(&variable.name).to_owned(),
        )];
        while let Some((place, ty, path, name)) = waiting.pop() {
            let count = match &ty {
                Type::Numeric(shape) if shape.columns == 1 => {
                    let location =
                        variable.location.map(|location| location.saturating_add((found.len() - first) as u32));
                    found.push(Leaf {
                        variable: variable.clone(),
                        path,
                        name,
                        place: place.text,
                        shape: *shape,
                        location,
                    });
                    continue;
                }
                Type::Numeric(shape) => shape.columns,
                Type::Array(_, length) => *length,
                Type::Struct(definition) => definition.members.len(),
                Type::Void | Type::Texture(_) => 0,
            };

            for index in (0..count).rev() {
                let (step, name) = match &ty {
                    Type::Struct(definition) => {
                        (format!(".{}", definition.members[index].0), definition.members[index].0.clone())
                    }
                    _ => (format!("[{index}]"), format!("{name}_{index}")),
                };
                waiting.push((program.types.part(&place, &ty, index), ty.part(index), format!("{path}{step}"), name));
            }
        }
    }
    found
}

impl Leaf {
    pub fn built_in(&self) -> Option<(&'static str, &'static str)> {
        BUILT_IN_INPUTS.iter().find(|found| found.0 == self.name).map(|found| (found.1, found.2))
    }

    pub fn is_varying(&self) -> bool {
        self.built_in().is_none() && !matches!(self.name.as_str(), "gl_Position" | "gl_FragDepth")
    }

    /// The attributes of a varying. The fragment stage has the say on how it is interpolated.
    pub fn attributes(&self, location: u32) -> String {
        let interpolation = if self.shape.scalar.is_float() { self.variable.interpolation } else { Some("flat") };
        format!(
            "@location({location}){}",
            interpolation.map_or_else(String::new, |kind| format!(" @interpolate({kind})"))
        )
    }

    /// `value`, which counts rows from the top, as OpenGL counts them.
    pub fn flipped(&self, value: &str) -> String {
        let rest = ["", "", "", ".z", ".zw"][self.shape.rows.min(4)];
        let rest = if rest.is_empty() { String::new() } else { format!(", {value}{rest}") };
        format!("{}({value}.x, 1.0 - {value}.y{rest})", self.shape)
    }
}

/// The location of each leaf: its own, or else the first that is free.
pub fn locations(leaves: &[Leaf]) -> Vec<u32> {
    let mut free = (0..).filter(|location| leaves.iter().all(|leaf| leaf.location != Some(*location)));
    leaves.iter().map(|leaf| leaf.location.or_else(|| free.next()).unwrap_or(0)).collect()
}

/// For each input of the fragment stage, the output of the vertex stage that feeds it, with the input's attributes.
pub fn link(outputs: &[Leaf], inputs: &[Leaf], fragment: &Stage<'_>) -> Written<Vec<Leaf>> {
    let feed = |input: &Leaf| {
        let by_name =
            |output: &&Leaf| output.variable.link_name == input.variable.link_name && output.path == input.path;
        let by_location = |output: &&Leaf| input.location.is_some() && output.location == input.location;
        let name = format!("{}{}", unescaped(&input.variable.name), input.path);

        match outputs.iter().find(by_name).or_else(|| outputs.iter().find(by_location)) {
            Some(output) if output.shape == input.shape => Ok(Leaf { place: output.place.clone(), ..input.clone() }),
            Some(_) => Err(format!("the vertex stage gives `{name}` another type")),
            None => Err(format!("the vertex stage has no output `{name}`")),
        }
        .map_err(|message| fragment.lowered.error_about(&input.variable.name, message))
    };
    inputs.iter().map(feed).collect()
}

pub fn position(outputs: &[Leaf]) -> Option<&Leaf> {
    outputs.iter().find(|leaf| leaf.name == "gl_Position")
}
