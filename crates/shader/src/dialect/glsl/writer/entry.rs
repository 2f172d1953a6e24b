//! Writes the entry points. Each copies its inputs to the global variables that GLSL has them in, calls `main`, and
//! returns the outputs.

use shaderkiln_base::words::mentions;

use super::expression::Expression;
use super::interface::{Leaf, locations};
use super::names::Names;
use crate::attribute::{Attribute, Semantic};
use crate::dialect::glsl::glslang::StageKind;
use crate::shape::Scalar;

pub const VERTEX: &str = "vertex_main";
pub const FRAGMENT: &str = "main";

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
