// Phong lighting: ambient + diffuse + specular, summed over the lights.
// The formula itself is in the library; Ctrl+click `shade` to read it.

import kiln::mesh::{Vertex, place, towards_eye};
import kiln::phong::{Material, shade};

struct Lighting {
    /// Per vertex is cheaper, but a highlight that falls between vertices is lost.
    worked_out: u32, // @enum(per_pixel, per_vertex)
    /// Blinn's highlight is wider, and stretches at grazing angles as real ones do.
    highlight: u32, // @enum(phong, blinn)
}

@group(0) @binding(0) var<uniform> lighting: Lighting;
@group(0) @binding(1) var<uniform> material: Material;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) vertex_color: vec3f,
}

fn lit(position: vec3f, normal: vec3f) -> vec3f {
    // Interpolation shortens a normal, so it is made unit length again.
    let n = normalize(normal);
    let v = towards_eye(position);
    return shade(material, position, n, v, lighting.highlight == 1u);
}

// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Varyings {
    let surface = place(vertex);
    let color = lit(surface.position, surface.normal);
    return Varyings(surface.clip, surface.position, surface.normal, color);
}

@fragment
fn fs_main(in: Varyings) -> @location(0) vec4f {
    if lighting.worked_out == 1u {
        return vec4f(in.vertex_color, 1.0);
    }
    let color = lit(in.position, in.normal);
    return vec4f(color, 1.0);
}
