// A contour, in a second pass over the same mesh. That pass draws only
// back faces, which the front hides everywhere but along the silhouette.
// They stick out there either as wide lines, or as an inflated hull.

import kiln::mesh::{Surface, Vertex, place, towards_eye, transforms};
import kiln::phong::{Material, blinn};

struct Outline {
    outline_color: vec3f, // @color @default(0.01, 0.01, 0.02)
    /// Pushes the mesh outwards by this many pixels. Use it with filled polygons.
    hull_width: f32, // @range(0, 12) @default(0)
    resolution: vec2f,
}

@group(0) @binding(0) var<uniform> outline: Outline;
@group(0) @binding(1) var<uniform> material: Material;
/// A contour without a second pass: darkens what is seen edge-on. Its width varies with the curve.
@group(0) @binding(2) var<uniform> edge_shading: f32; // @range(0, 1) @default(0.3)

// The first pass: any surface will do.
// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let n = normalize(in.normal);
    let v = towards_eye(in.position);
    let is_edge_on = abs(dot(n, v)) < edge_shading;
    return vec4f(blinn(material, in.position, n, v) * select(1.0, 0.1, is_edge_on), 1.0);
}

// The second pass.
@vertex
fn vs_outline(vertex: Vertex) -> @builtin(position) vec4f {
    let clip = transforms.mvp * vec4f(vertex.position, 1.0);
    // Which way a step along the normal moves this vertex on the screen.
    let nudge = transforms.mvp * vec4f(vertex.normal, 0.0);
    let outwards = (nudge.xy * clip.w - clip.xy * nudge.w) * outline.resolution;
    let pixels = outline.hull_width * outwards / max(length(outwards), 1e-9);
    // Multiplying by w undoes the perspective, so the width is the same at any distance.
    return clip + vec4f(2.0 * pixels / outline.resolution * clip.w, 0.0, 0.0);
}

@fragment
fn fs_outline() -> @location(0) vec4f {
    return vec4f(outline.outline_color, 1.0);
}
