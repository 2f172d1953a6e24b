// Holes by `discard`. A discarded fragment writes neither colour
// nor depth, so the order of drawing does not matter.

import kiln::mesh::{Vertex, place, towards_eye};
import kiln::phong::{Material, phong};

struct Lattice {
    /// Holes across one unit of uv. @range(1, 200) @log @default(15)
    lattice_scale: f32,
    /// The part of each cell that stays. @range(0, 1) @default(0.2)
    bar_width: f32,
    outside_color: vec3f, // @color @default(0.95, 0.62, 0.2)
    inside_color: vec3f, // @color @default(0.1, 0.5, 0.75)
    specular: f32, // @range(0, 1) @default(0.6)
    shininess: f32, // @range(1, 512) @log @default(24)
}

@group(0) @binding(0) var<uniform> lattice: Lattice;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) front_color: vec3f,
    @location(2) back_color: vec3f,
}

fn material(color: vec3f) -> Material {
    return Material(color, color, vec3f(lattice.specular), lattice.shininess);
}

// The inside shows through the holes. A vertex cannot know
// which side will be seen, so both are lit.
// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Varyings {
    let surface = place(vertex);
    let v = towards_eye(surface.position);
    let front = phong(material(lattice.outside_color), surface.position, surface.normal, v);
    let back = phong(material(lattice.inside_color), surface.position, -surface.normal, v);
    return Varyings(surface.clip, surface.uv, front, back);
}

@fragment
fn fs_main(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let within = fract(in.uv * lattice.lattice_scale);
    if all(within > vec2f(lattice.bar_width)) {
        discard;
    }
    return vec4f(select(in.back_color, in.front_color, is_front), 1.0);
}
