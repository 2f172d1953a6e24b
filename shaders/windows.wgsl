// Glass. Blending mixes a fragment with what is there already, so
// whatever lies behind has to be drawn first: see Order in the Pipeline tab.

import kiln::mesh::{Surface, Vertex, place};

/// Multiplies the texture. @color @default(1, 1, 1, 1)
@group(0) @binding(0) var<uniform> tint: vec4f;
@group(0) @binding(1) var pane: texture_2d<f32>; // @file(kiln:/assets/textures/pane.png)
@group(0) @binding(2) var pane_sampler: sampler;

// One unit high, standing on its position.
// @mesh(quad)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    let position = vertex.position * 0.5 + vec3f(0.0, 0.5, 0.0);
    return place(Vertex(position, vertex.normal, vertex.uv));
}

// Even where alpha is 0 this writes depth, and so hides what is drawn later.
@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    return textureSample(pane, pane_sampler, in.uv) * tint;
}
