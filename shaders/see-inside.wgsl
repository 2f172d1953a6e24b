// A box of wood and glass, drawn twice: first its inside, with front faces
// culled, then its outside, blended over that. So culling does the sorting.

import kiln::color::linear_from_srgb;
import kiln::mesh::{Surface, Vertex, place};

struct Glass {
    /// Texels whose colour is longer than this turn to glass.
    threshold: f32, // @range(0, 1.75) @default(0.95)
    glass_color: vec4f, // @color @default(1, 1, 1, 0.5)
}

@group(0) @binding(0) var<uniform> glass: Glass;
// Read as data, since the threshold is on the numbers in the file.
@group(0) @binding(1) var wood: texture_2d<f32>; // @file(kiln:/assets/textures/crate.png) @data
@group(0) @binding(2) var wood_sampler: sampler;

// @mesh(cube)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let stored = textureSample(wood, wood_sampler, in.uv).rgb;
    if is_front && length(stored) > glass.threshold {
        return glass.glass_color;
    }
    let light = dot(in.normal * in.normal, vec3f(0.45, 1.0, 0.75));
    return vec4f(linear_from_srgb(stored) * light, 1.0);
}
