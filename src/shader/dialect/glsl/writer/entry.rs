//! Writes the entry points. Each copies its inputs to the global variables that GLSL has them in, calls `main`, and
//! returns the outputs.

use super::body::Written;
use super::expression::Expression;
use super::names::Names;
use super::program::Program;
use super::stage::Stage;
use crate::base::words::mentions;
use crate::shader::attribute::{Attribute, Semantic};
use crate::shader::dialect::glsl::glslang::StageKind;
use crate::shader::dialect::glsl::lowered::{Direction, Interface, unescaped};
use crate::shader::dialect::glsl::spirv::Type;
use crate::shader::shape::{Scalar, Shape};

pub const VERTEX: &str = "vertex_main";
pub const FRAGMENT: &str = "main";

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
    name: String,
    place: String,
    shape: Shape,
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
    fn built_in(&self) -> Option<(&'static str, &'static str)> {
        BUILT_IN_INPUTS.iter().find(|found| found.0 == self.name).map(|found| (found.1, found.2))
    }

    pub fn is_varying(&self) -> bool {
        self.built_in().is_none() && !matches!(self.name.as_str(), "gl_Position" | "gl_FragDepth")
    }

    /// The attributes of a varying. The fragment stage has the say on how it is interpolated.
    fn attributes(&self, location: u32) -> String {
        let interpolation = if self.shape.scalar.is_float() { self.variable.interpolation } else { Some("flat") };
        format!(
            "@location({location}){}",
            interpolation.map_or_else(String::new, |kind| format!(" @interpolate({kind})"))
        )
    }

    /// `value`, which counts rows from the top, as OpenGL counts them.
    fn flipped(&self, value: &str) -> String {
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

/// The parts of one entry point.
#[derive(Default)]
pub struct Entry {
    /// Of the members of the struct of inputs, and of that of outputs.
    input_names: Names,
    output_names: Names,
    inputs: Vec<String>,
    copies: Vec<String>,
    outputs: Vec<String>,
    results: Vec<String>,
}

impl Entry {
    /// Returns the way to read it.
    fn input(&mut self, attributes: &str, name: &str, ty: impl std::fmt::Display) -> String {
        let name = self.input_names.claim_member(name);
        self.inputs.push(format!("{attributes} {name}: {ty}"));
        format!("input.{name}")
    }

    fn output(&mut self, attributes: &str, name: &str, ty: impl std::fmt::Display, value: String) {
        self.outputs.push(format!("{attributes} {}: {ty}", self.output_names.claim_member(name)));
        self.results.push(value);
    }

    pub fn add_built_in_inputs(&mut self, leaves: &[Leaf]) {
        for (leaf, (name, ty)) in leaves.iter().filter_map(|leaf| Some((leaf, leaf.built_in()?))) {
            let value = self.input(&format!("@builtin({name})"), name, ty);
            let value = if leaf.shape.scalar == Scalar::I32 { format!("i32({value})") } else { value };
            self.copies.push(format!("{} = {value};", leaf.place));
        }
    }

    pub fn add_attributes(&mut self, leaves: &[Leaf]) {
        let locations = locations(leaves);
        let spare = locations.iter().max().map_or(0, |last| last.saturating_add(1));

        for (leaf, location) in leaves.iter().zip(locations) {
            let (attributes, name) = (format!("@location({location})"), leaf.name.trim_start_matches("gl_"));

            // A mesh has no bitangents, but they follow from what it has.
            let value = if mentions(name, &["bitangent", "binormal"]) && leaf.shape.rows == 3 {
                let normal = self.input(&attributes, "attr_normal", "vec3f");
                let tangent = self.input(&format!("@location({spare})"), "attr_tangent", "vec4f");
                format!("cross({normal}, {tangent}.xyz) * {tangent}.w")
            } else if name.starts_with("MultiTexCoord") || Attribute::named(name) == Some(Attribute::Uv) {
                let value = self.input(&attributes, name.trim_start_matches("Multi"), leaf.shape);
                if leaf.shape.rows > 1 && leaf.shape.scalar.is_float() { leaf.flipped(&value) } else { value }
            } else {
                self.input(&attributes, name, leaf.shape)
            };
            self.copies.push(format!("{} = {value};", leaf.place));
        }
    }

    pub fn add_vertex_outputs(&mut self, position: Option<&Leaf>, varyings: &[Leaf]) {
        // OpenGL's depth runs from -w to w, and WebGPU's from 0.
        let clip = |Leaf { place, .. }: &Leaf| format!("vec4f({place}.xy, ({place}.z + {place}.w) * 0.5, {place}.w)");
        self.output("@builtin(position)", "clip_position", "vec4f", position.map_or("vec4f()".into(), clip));

        for (leaf, location) in varyings.iter().zip(locations(varyings)) {
            self.output(&leaf.attributes(location), &leaf.name, leaf.shape, leaf.place.clone());
        }
    }

    pub fn add_varyings(&mut self, leaves: &[Leaf], origin: VaryingOrigin) {
        for (leaf, location) in leaves.iter().zip(locations(leaves)) {
            let name = leaf.name.trim_start_matches("gl_");
            let value = self.input(&leaf.attributes(location), name, leaf.shape);

            let is_uv = origin == VaryingOrigin::Supplied
                && leaf.shape.rows > 1
                && Semantic::of(name, leaf.shape) == Semantic::Uv;
            self.copies.push(format!("{} = {};", leaf.place, if is_uv { leaf.flipped(&value) } else { value }));
        }
    }

    pub fn add_fragment_outputs(&mut self, leaves: &[Leaf]) {
        let (colors, depth): (Vec<Leaf>, Vec<Leaf>) = leaves.iter().cloned().partition(Leaf::is_varying);

        for (leaf, location) in colors.iter().zip(locations(&colors)) {
            let padding = ["", ", 0.0, 0.0, 1.0", ", 0.0, 1.0", ", 1.0", ""][leaf.shape.rows.min(4)];
            let attributes = format!("@location({location})");
            match leaf.shape.scalar.is_float() && !padding.is_empty() {
                true => self.output(&attributes, &leaf.name, "vec4f", format!("vec4f({}{padding})", leaf.place)),
                false => self.output(&attributes, &leaf.name, leaf.shape, leaf.place.clone()),
            }
        }
        depth.into_iter().for_each(|leaf| self.output("@builtin(frag_depth)", "depth", "f32", leaf.place));
    }

    /// The structs of its inputs and outputs, and the function. `head` ends with its name.
    pub fn finish(self, names: &mut Names, kind: StageKind, head: &str, main: &str) -> Vec<String> {
        let mut parts = Vec::new();
        let mut define = |role: &str, members: &[String]| {
            let name = names.claim(&format!("{kind:?}{role}"));
            parts.push(format!(
                "struct {name} {{\n{}}}\n",
                members.iter().map(|member| format!("    {member},\n")).collect::<String>()
            ));
            name
        };

        let parameter =
            if self.inputs.is_empty() { String::new() } else { format!("input: {}", define("Input", &self.inputs)) };
        let mut lines = self.copies;
        lines.push(format!("{main}();"));

        let mut result = String::new();
        if !self.outputs.is_empty() {
            let ty = define("Output", &self.outputs);
            let values: Vec<Expression> = self.results.iter().map(Expression::name).collect();
            lines.push(format!("return {};", Expression::call(&ty, &values).text));
            result = format!(" -> {ty}");
        }

        parts.push(format!(
            "{head}({parameter}){result} {{\n{}}}\n",
            lines.iter().map(|line| format!("    {line}\n")).collect::<String>()
        ));
        parts
    }
}

/// Which vertex stage a fragment stage's inputs come from.
#[derive(Clone, Copy, PartialEq)]
pub enum VaryingOrigin {
    Glsl,
    /// The one that is supplied for a fragment stage alone.
    Supplied,
}

pub fn position(outputs: &[Leaf]) -> Option<&Leaf> {
    outputs.iter().find(|leaf| leaf.name == "gl_Position")
}
