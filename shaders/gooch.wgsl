// Gooch shading, for technical drawings: shape is shown by a shift from
// cool to warm, not from dark to light, so no detail is lost in shadow.

import kiln::lights::{incoming, light_count};
import kiln::mesh::{Surface, Vertex, place, towards_eye};
import kiln::phong::phong_highlight;

struct Gooch {
    base_color: vec4f, // @color @default(0.85, 0.75, 0.7, 1)
    cool_color: vec3f, // @color @default(0, 0, 0.4)
    warm_color: vec3f, // @color @default(0.4, 0.4, 0)
    /// a: how much of the base colour shows on the cool side. @range(0, 1) @default(0.2)
    cool_mix: f32,
    /// b: the same for the warm side. @range(0, 1) @default(0.6)
    warm_mix: f32,
    ambient: f32, // @range(0, 1) @default(0.3)
    specular: f32, // @range(0, 1) @default(0.7)
    shininess: f32, // @range(1, 512) @log @default(32)
}

@group(0) @binding(0) var<uniform> gooch: Gooch;

// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let base = gooch.base_color.rgb;
    let n = normalize(in.normal);
    let v = towards_eye(in.position);
    var warmth = 0.0;
    var extra = vec3f(0.0);
    let count = light_count();
    for (var index = 0u; index < count; index++) {
        let light = incoming(index, in.position);
        // N·L is not cut off at zero: the far side has a gradient too.
        warmth += light.strength * (1.0 + dot(n, light.direction)) / 2.0;
        let highlight = phong_highlight(n, light.direction, v, gooch.shininess);
        extra += light.strength * light.specular * gooch.specular * highlight;
        extra += light.ambient * gooch.ambient * base;
    }
    let cool = gooch.cool_color + gooch.cool_mix * base;
    let warm = gooch.warm_color + gooch.warm_mix * base;
    return vec4f(mix(cool, warm, saturate(warmth)) + extra, gooch.base_color.a);
}
