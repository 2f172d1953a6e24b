// A lit, textured surface: the crates and the floor of several presets.

import kiln::mesh::{Surface, Vertex, place, towards_eye};
import kiln::phong::{Material, blinn};

struct Finish {
    /// How often the texture repeats. @range(0.25, 16) @log @default(1)
    tiling: f32,
    /// Lets the edges melt into the background. Needs alpha blending.
    fade_out: u32, // @toggle @default(false)
}

@group(0) @binding(0) var<uniform> finish: Finish;
@group(0) @binding(1) var base_color: texture_2d<f32>; // @file(kiln:/assets/textures/crate.png)
@group(0) @binding(2) var base_sampler: sampler;

// @mesh(cube)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let base = textureSample(base_color, base_sampler, in.uv * finish.tiling).rgb;
    let material = Material(base, base, vec3f(0.04), 20.0);
    let color = blinn(material, in.position, normalize(in.normal), towards_eye(in.position));
    let edge = smoothstep(0.25, 0.5, distance(in.uv, vec2f(0.5)));
    return vec4f(color, 1.0 - edge * f32(finish.fade_out));
}
