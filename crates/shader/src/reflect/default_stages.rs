//! Writes the stage that a shader lacks.

use std::fmt::Write;

use naga::{Binding, Interpolation, Sampling};

use super::entries::{Entry, Varying};
use crate::attribute::{Attribute, Semantic};
use crate::shape::{Scalar, Shape};

/// The path that a stage from here goes by.
pub const PATH: &str = "(default stage)";

/// An input of a fragment stage that has a `@location`, and so has to come from the vertex stage.
struct Input<'a> {
    varying: &'a Varying,
    shape: Shape,
    semantic: Semantic,
}

fn inputs_of(fragment: &Entry) -> impl Iterator<Item = Input<'_>> {
    fragment.inputs.iter().filter_map(|varying| {
        let (_, shape) = varying.location()?;
        Some(Input { varying, shape, semantic: Semantic::of(&varying.name, shape) })
    })
}

pub fn wants_3d(fragment: &Entry) -> bool {
    inputs_of(fragment).any(|input| {
        matches!(
            input.semantic,
            Semantic::ObjectPosition | Semantic::WorldPosition | Semantic::Normal | Semantic::Tangent
        )
    })
}

/// The inputs that get a stand-in value.
pub fn unknown_inputs(fragment: &Entry) -> Vec<&str> {
    let unknown = inputs_of(fragment).filter(|input| input.semantic == Semantic::Unknown);
    unknown.map(|input| input.varying.name.as_str()).collect()
}

/// What a default vertex stage draws.
#[derive(Clone, Copy, PartialEq)]
pub enum Geometry {
    Screen,
    Mesh,
}

/// A vertex stage for `fragment`. Its matrices go at `binding` of group 0.
pub fn vertex_stage(fragment: &Entry, geometry: Geometry, binding: u32) -> String {
    let fills_screen = geometry == Geometry::Screen;

    let mut inputs = String::new();
    for (semantic, input) in [
        (Semantic::Normal, "@location(1) normal: vec3f"),
        (Semantic::Tangent, "@location(3) tangent: vec4f"),
        (Semantic::UvSets, "@location(5) uv_sets: vec4f"),
        (Semantic::Color, "@location(4) color: vec4f"),
    ] {
        if inputs_of(fragment).any(|wanted| wanted.semantic == semantic) {
            let _ = write!(inputs, ", {input}");
        }
    }

    let mut members = String::new();
    let mut body = String::new();
    for (index, Input { varying, shape, semantic }) in inputs_of(fragment).enumerate() {
        let value = match semantic {
            Semantic::Uv => "vec4f(uv, 0.0, 1.0)",
            Semantic::Coord => "vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0)",
            Semantic::ObjectPosition => "position",
            Semantic::WorldPosition if fills_screen => "position",
            Semantic::Tangent if fills_screen => "vec4f(1.0, 0.0, 0.0, 1.0)",
            Semantic::Color if fills_screen => "vec4f(1.0)",
            Semantic::WorldPosition => "(model * position)",
            Semantic::Normal if fills_screen => "vec4f(0.0, 0.0, 1.0, 0.0)",
            Semantic::Normal => "vec4f(normalize(supplied.world_normal_matrix * normal), 0.0)",
            Semantic::Tangent => "vec4f(normalize((model * vec4f(tangent.xyz, 0.0)).xyz), tangent.w)",
            Semantic::Color => "color",
            Semantic::UvSets if fills_screen => "uv.xyxy",
            Semantic::UvSets => "uv_sets",
            Semantic::Unknown if shape.scalar.is_float() => "vec4f(1.0)",
            Semantic::Unknown => "vec4f()",
        };
        let _ = writeln!(members, "    {} value_{index}: {shape},", attributes(&varying.binding));
        let _ = writeln!(body, "    out.value_{index} = {shape}({value}.{});", &"xyzw"[..shape.rows]);
    }

    // One triangle covers the screen. With no vertex buffer to fetch from, it is also quicker for a driver to compile.
    let (uniforms, inputs, start) = if fills_screen {
        (String::new(), "@builtin(vertex_index) index: u32".to_owned(), SCREEN_START)
    } else {
        let uniforms = format!(
            "struct Supplied {{ mvp: mat4x4f, model: mat4x4f, world_normal_matrix: mat3x3f }}\n\
             @group(0) @binding({binding}) var<uniform> supplied: Supplied;\n\n"
        );
        (uniforms, format!("@location(0) position: vec4f, @location(2) uv: vec2f{inputs}"), MESH_START)
    };
    format!(
        "{}{uniforms}struct Varyings {{\n    @builtin(position) clip: vec4f,\n{members}}}\n\n\
         @vertex\nfn supplied_vertex({inputs}) -> Varyings {{\n    var out: Varyings;\n{start}{body}    return out;\n}}\n",
        enables(&fragment.inputs)
    )
}

const SCREEN_START: &str = "    let uv = vec2f(f32(index >> 1u), f32(index & 1u)) * 2.0;
    let position = vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0);
    out.clip = position;
";
const MESH_START: &str = "    let model = supplied.model;
    out.clip = supplied.mvp * position;
";

/// A fragment stage that shows the most telling output of `vertex`.
pub fn fragment_stage(vertex: &Entry) -> String {
    let located = || vertex.outputs.iter().filter_map(|output| Some((output, output.location()?.1)));
    let color = located().find(|(output, _)| Attribute::named(&output.name) == Some(Attribute::Color));
    let (input, value) = match color.or_else(|| located().next()) {
        Some((output, shape)) => {
            (format!("{} value: {shape}", attributes(&output.binding)), format!("abs({}.rgb)", as_color(shape)))
        }
        None => (String::new(), "vec3f(0.8)".into()),
    };
    let enables = enables(&vertex.outputs);
    format!(
        "{enables}@fragment\nfn supplied_fragment({input}) -> @location(0) vec4f {{\n    return vec4f({value}, 1.0);\n}}\n"
    )
}

/// WGSL that makes a `vec4f` of `value`, a scalar or vector of this shape. A scalar becomes a grey.
fn as_color(shape: Shape) -> &'static str {
    match shape.rows {
        1 => "vec4f(vec3f(f32(value)), 1.0)",
        2 => "vec4f(vec2f(value), 0.0, 1.0)",
        3 => "vec4f(vec3f(value), 1.0)",
        _ => "vec4f(value)",
    }
}

fn enables(varyings: &[Varying]) -> &'static str {
    let has_halves = varyings.iter().any(|varying| varying.shape.is_some_and(|shape| shape.scalar == Scalar::F16));
    if has_halves { "enable f16;\n" } else { "" }
}

/// The attributes that the other stage must repeat.
fn attributes(binding: &Binding) -> String {
    let Binding::Location { location, interpolation, sampling, .. } = binding else { return String::new() };
    let kind = match interpolation {
        Some(Interpolation::Flat) => "flat",
        Some(Interpolation::Linear) => "linear",
        _ => "perspective",
    };
    let sampling = match sampling {
        Some(Sampling::Centroid) => ", centroid",
        Some(Sampling::Sample) => ", sample",
        Some(Sampling::First) => ", first",
        Some(Sampling::Either) => ", either",
        Some(Sampling::Center) => ", center",
        None => "",
    };
    format!("@location({location}) @interpolate({kind}{sampling})")
}
