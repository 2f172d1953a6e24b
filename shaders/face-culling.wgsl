// A triangle is front-facing when its corners run counter-clockwise on
// the screen. On a closed mesh the others are always hidden, and culling
// drops them before they cost a single fragment.

import kiln::mesh::{Surface, Vertex, place};

/// Marks back faces. White leaves them as they are. @color @default(1, 1, 1)
@group(0) @binding(0) var<uniform> back_tint: vec3f;
@group(0) @binding(1) var base_color: texture_2d<f32>; // @file(kiln:/assets/textures/crate.png)
@group(0) @binding(2) var base_sampler: sampler;

// @mesh(cube)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let base = textureSample(base_color, base_sampler, in.uv).rgb;
    // Each axis has its own brightness, from either side.
    let light = dot(in.normal * in.normal, vec3f(0.45, 1.0, 0.75));
    return vec4f(base * light * select(back_tint, vec3f(1.0), is_front), 1.0);
}
