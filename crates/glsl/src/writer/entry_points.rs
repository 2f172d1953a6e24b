//! Writes the entry points. Each copies its inputs to the global variables that GLSL has them in, calls `main`, and
//! returns the outputs. Those are taken apart into what WGSL allows at one location, and matched between the stages.

use shaderkiln_base::words::mentions;
use shaderkiln_shader::dialect::glsl::StageKind;
use shaderkiln_shader::{Attribute, Scalar, Semantic, Shape};

use super::expression::Expression;
use super::names::Names;
use super::program::{Program, Stage, Written};
use crate::lowered::{Direction, Interface, unescaped};
use crate::spirv::Type;

pub const VERTEX: &str = "vertex_main";
pub const FRAGMENT: &str = "main";

/// Returns the text of each entry point, and of the structs that it takes and returns.
pub fn write(program: &mut Program, stages: &[Stage<'_>]) -> Written<Vec<String>> {
    let varyings = |leaves: &[Leaf]| leaves.iter().filter(|leaf| leaf.is_varying()).cloned().collect::<Vec<Leaf>>();
    let mut parts = Vec::new();

    for stage in stages {
        let (inputs, outputs) = (leaves(program, stage, Direction::In), leaves(program, stage, Direction::Out));
        let mut entry = Entry::default();
        entry.add_built_in_inputs(&inputs);

        let (attribute, name) = if stage.lowered.kind == StageKind::Vertex {
            let handed_on = match stages.get(1) {
                Some(next) => link(&outputs, &varyings(&leaves(program, next, Direction::In)), next)?,
                None => varyings(&outputs),
            };
            entry.add_attributes(&varyings(&inputs));
            entry.add_vertex_outputs(outputs.iter().find(|leaf| leaf.name == "gl_Position"), &handed_on);
            ("@vertex\nfn ", VERTEX)
        } else {
            entry.add_varyings(
                &varyings(&inputs),
                if stages.len() > 1 { VaryingOrigin::Glsl } else { VaryingOrigin::Supplied },
            );
            entry.add_fragment_outputs(&outputs);
            ("@fragment\nfn ", FRAGMENT)
        };

        // Hints such as `@mesh` stand above the function that the user thinks of as the entry point.
        let lowered = stage.lowered;
        let mut declared = lowered.declared("mainImage").or(lowered.declared("main")).cloned();
        if let Some(declared) = &mut declared {
            declared.tokens.end = declared.name + 1;
        }
        let mut comments = program.sources.hints(lowered, declared.as_ref());
        comments.above.retain(|comment| comment.contains('@'));

        let head = comments.around("", &program.sources.marked_name(lowered, declared.as_ref(), attribute, name));
        let main = stage.module.functions.first().map_or("", |main| &stage.function_names[&main.id]);
        let written = entry.finish(&mut program.names, lowered.kind, head.trim_end(), main);
        let start = program.sources.marked_name(lowered, declared.as_ref(), "", "");
        parts.extend(written.into_iter().map(|part| format!("{start}{part}")));
    }
    Ok(parts)
}

/// The parts of one entry point.
#[derive(Default)]
struct Entry {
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

    fn add_built_in_inputs(&mut self, leaves: &[Leaf]) {
        for leaf in leaves {
            let Some(BuiltInInput { in_wgsl: name, ty, .. }) = leaf.built_in() else { continue };
            let value = self.input(&format!("@builtin({name})"), name, ty);
            let value = if leaf.shape.scalar == Scalar::I32 { format!("i32({value})") } else { value };
            self.copies.push(format!("{} = {value};", leaf.place));
        }
    }

    fn add_attributes(&mut self, leaves: &[Leaf]) {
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

    fn add_vertex_outputs(&mut self, position: Option<&Leaf>, varyings: &[Leaf]) {
        // OpenGL's depth runs from -w to w, and WebGPU's from 0.
        let clip = |Leaf { place, .. }: &Leaf| format!("vec4f({place}.xy, ({place}.z + {place}.w) * 0.5, {place}.w)");
        self.output("@builtin(position)", "clip_position", "vec4f", position.map_or("vec4f()".into(), clip));

        for (leaf, location) in varyings.iter().zip(locations(varyings)) {
            self.output(&leaf.attributes(location), &leaf.name, leaf.shape, leaf.place.clone());
        }
    }

    fn add_varyings(&mut self, leaves: &[Leaf], origin: VaryingOrigin) {
        for (leaf, location) in leaves.iter().zip(locations(leaves)) {
            let name = leaf.name.trim_start_matches("gl_");
            let value = self.input(&leaf.attributes(location), name, leaf.shape);

            let is_uv = origin == VaryingOrigin::Supplied
                && leaf.shape.rows > 1
                && Semantic::of(name, leaf.shape) == Semantic::Uv;
            self.copies.push(format!("{} = {};", leaf.place, if is_uv { leaf.flipped(&value) } else { value }));
        }
    }

    fn add_fragment_outputs(&mut self, leaves: &[Leaf]) {
        let (colors, depth): (Vec<Leaf>, Vec<Leaf>) = leaves.iter().cloned().partition(Leaf::is_varying);

        for (leaf, location) in colors.iter().zip(locations(&colors)) {
            let padding = ["", ", 0.0, 0.0, 1.0", ", 0.0, 1.0", ", 1.0", ""][leaf.shape.rows.min(4)];
            let attributes = format!("@location({location})");
            if leaf.shape.scalar.is_float() && !padding.is_empty() {
                self.output(&attributes, &leaf.name, "vec4f", format!("vec4f({}{padding})", leaf.place));
            } else {
                self.output(&attributes, &leaf.name, leaf.shape, leaf.place.clone());
            }
        }
        depth.into_iter().for_each(|leaf| self.output("@builtin(frag_depth)", "depth", "f32", leaf.place));
    }

    /// The structs of its inputs and outputs, and the function. `head` ends with its name.
    fn finish(self, names: &mut Names, kind: StageKind, head: &str, main: &str) -> Vec<String> {
        let stage = if kind == StageKind::Vertex { "Vertex" } else { "Fragment" };
        let mut parts = Vec::new();
        let mut define = |role: &str, members: &[String]| {
            let name = names.claim(&format!("{stage}{role}"));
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
enum VaryingOrigin {
    Glsl,
    /// The one that is supplied for a fragment stage alone.
    Supplied,
}

struct BuiltInInput {
    in_glsl: &'static str,
    in_wgsl: &'static str,
    ty: &'static str,
}

const BUILT_IN_INPUTS: [BuiltInInput; 5] = [
    BuiltInInput { in_glsl: "gl_VertexID", in_wgsl: "vertex_index", ty: "u32" },
    BuiltInInput { in_glsl: "gl_InstanceID", in_wgsl: "instance_index", ty: "u32" },
    BuiltInInput { in_glsl: "kiln_position", in_wgsl: "position", ty: "vec4f" },
    BuiltInInput { in_glsl: "gl_FrontFacing", in_wgsl: "front_facing", ty: "bool" },
    BuiltInInput { in_glsl: "gl_SampleID", in_wgsl: "sample_index", ty: "u32" },
];

/// An input or an output, or a part of one, that may still have parts of its own.
struct Part {
    place: Expression,
    ty: Type,
    path: String,
    name: String,
}

/// A scalar or a vector within an input or an output.
#[derive(Clone)]
struct Leaf {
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
fn leaves(program: &Program, stage: &Stage<'_>, direction: Direction) -> Vec<Leaf> {
    let mut found = Vec::new();
    for variable in stage.lowered.interface.iter().filter(|variable| variable.direction == direction) {
        let is_vertex_output = direction == Direction::Out && stage.lowered.kind == StageKind::Vertex;
        let Some(id) = stage.global_named(&variable.name).filter(|id| is_vertex_output || stage.used.contains(id))
        else {
            continue;
        };

        let first = found.len();
        let mut waiting = vec![Part {
            place: stage.globals[&id].clone(),
            ty: stage.module.ty(id),
            path: String::new(),
            name: unescaped(&variable.name).to_owned(),
        }];
        while let Some(Part { place, ty, path, name }) = waiting.pop() {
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
                        (format!(".{}", definition.members[index].name), definition.members[index].name.clone())
                    }
                    _ => (format!("[{index}]"), format!("{name}_{index}")),
                };
                let place = program.types.part(&place, &ty, index);
                waiting.push(Part { place, ty: ty.part(index), path: format!("{path}{step}"), name });
            }
        }
    }
    found
}

impl Leaf {
    fn built_in(&self) -> Option<&'static BuiltInInput> {
        BUILT_IN_INPUTS.iter().find(|found| found.in_glsl == self.name)
    }

    fn is_varying(&self) -> bool {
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
fn locations(leaves: &[Leaf]) -> Vec<u32> {
    let mut free = (0..).filter(|location| leaves.iter().all(|leaf| leaf.location != Some(*location)));
    leaves.iter().map(|leaf| leaf.location.or_else(|| free.next()).unwrap_or(0)).collect()
}

/// For each input of the fragment stage, the output of the vertex stage that feeds it, with the input's attributes.
fn link(outputs: &[Leaf], inputs: &[Leaf], fragment: &Stage<'_>) -> Written<Vec<Leaf>> {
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
