// Shadow mapping. First the scene's depth is drawn as the sun sees it.
// Then a point is in shadow if that map holds something nearer the sun.

import kiln::mesh::{Surface, Vertex, place, towards_eye};
import kiln::phong::blinn_highlight;

struct Sun {
    sun_direction: vec3f, // @direction @default(-0.6, 0.7, 0.4)
    /// Half the width of what the map covers. @range(1, 12) @default(3.5)
    reach: f32,
}

struct Shading {
    color: vec3f, // @color @default(0.85, 0.35, 0.15)
    /// Too little, and surfaces shade themselves; too much, and shadows come loose.
    bias: f32, // @range(0, 0.02) @default(0.003)
    /// The distance between the nine comparisons, in texels. @range(0, 4) @default(1)
    softness: f32,
}

@group(0) @binding(0) var<uniform> sun: Sun;
@group(0) @binding(1) var<uniform> shading: Shading;
@group(0) @binding(2) var shadow_map: texture_depth_2d;
@group(0) @binding(3) var shadow_sampler: sampler_comparison;

// An orthographic camera at the sun: x and y in -1..1, depth in 0..1.
fn seen_from_sun(position: vec3f) -> vec3f {
    let back = normalize(sun.sun_direction);
    let right = normalize(cross(vec3f(0.001, 1.0, 0.0), back));
    let point = position * mat3x3f(right, cross(back, right), back) / sun.reach;
    return vec3f(point.xy, 0.5 - point.z / 4.0);
}

// The first passes.
@vertex
fn vs_shadow(vertex: Vertex) -> @builtin(position) vec4f {
    return vec4f(seen_from_sun(place(vertex).position), 1.0);
}

// Only depth is needed. The grey is for the target's thumbnail.
@fragment
fn fs_shadow(@builtin(position) clip: vec4f) -> @location(0) vec4f {
    return vec4f(vec3f(saturate(2.6 - 4.5 * clip.z)), 1.0);
}

fn sunlight(position: vec3f) -> f32 {
    let point = seen_from_sun(position);
    let uv = point.xy * vec2f(0.5, -0.5) + 0.5;
    let spread = shading.softness / vec2f(textureDimensions(shadow_map));
    var lit = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2f(vec2(tap % 3, tap / 3) - 1) * spread;
        lit += textureSampleCompareLevel(shadow_map, shadow_sampler, uv + offset, min(point.z, 1.0) - shading.bias);
    }
    return lit / 9.0;
}

// The later passes.
// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let n = normalize(in.normal);
    let l = normalize(sun.sun_direction);
    let direct = shading.color * max(dot(n, l), 0.0) + 0.3 * blinn_highlight(n, l, towards_eye(in.position), 80.0);
    let sky = shading.color * vec3f(0.13, 0.16, 0.23) * (1.0 + 0.5 * n.y);
    return vec4f(sky + direct * vec3f(1.0, 0.92, 0.8) * sunlight(in.position), 1.0);
}
