// Panes that cut through each other: each is in front in one place and
// behind in another, so no order of drawing is right. The pass's
// `order = "independent"` sorts each pixel. The shader needs to know nothing of it.

import kiln::mesh::{Surface, Vertex, place};

struct Glass {
    tint: vec3f, // @color @default(0.1, 0.5, 1)
    opacity: f32, // @range(0, 1) @default(0.6)
    /// The width of the paler rim. @range(0, 0.2) @default(0.015)
    rim: f32,
}

@group(0) @binding(0) var<uniform> glass: Glass;

// @mesh(quad)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let to_edge = 0.5 - max(abs(in.uv.x - 0.5), abs(in.uv.y - 0.5));
    let on_rim = saturate((glass.rim - to_edge) / fwidth(to_edge));
    return mix(vec4f(glass.tint, glass.opacity), vec4f(glass.tint * 0.5 + 0.5, 1.0), on_rim);
}
