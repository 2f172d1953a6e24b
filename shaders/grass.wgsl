// Alpha cut-out: a texel is either there or not. That needs
// no blending and no sorting, unlike real transparency.

import kiln::mesh::{Surface, Vertex, place};

struct Tuft {
    /// Texels with less alpha are discarded. @range(0, 1) @default(0.1)
    alpha_cutoff: f32,
    /// Quads in each tuft. The pass has to draw as many instances.
    quad_count: u32, // @range(1, 10) @default(1)
}

@group(0) @binding(0) var<uniform> tuft: Tuft;
@group(0) @binding(1) var blades: texture_2d<f32>; // @file(kiln:/assets/textures/grass.png)
@group(0) @binding(2) var blades_sampler: sampler;

// @mesh(quad)
@vertex
fn vs_main(vertex: Vertex, @builtin(instance_index) quad: u32) -> Surface {
    // Quad j of n is turned by π·j/n. Those beyond n shrink to a point.
    let angle = radians(180.0) * f32(quad) / f32(tuft.quad_count);
    let corner = vertex.position.xy * select(0.0, 0.5, quad < tuft.quad_count);
    let position = vec3f(corner.x * cos(angle), corner.y + 0.5, -corner.x * sin(angle));
    return place(Vertex(position, vertex.normal, vertex.uv));
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let texel = textureSample(blades, blades_sampler, in.uv);
    if texel.a < tuft.alpha_cutoff {
        discard;
    }
    // With alpha to coverage on, this alpha decides how many samples are covered.
    return texel;
}
