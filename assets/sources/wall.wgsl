// A stone wall that repeats without a seam: its colours, and its height and normal maps.

import kiln::color::srgb_from_linear;
import kiln::noise::{random, tiling_fbm};

@group(0) @binding(0) var<uniform> map: u32; // @enum(color, normal, height)

const STONES = vec2f(3.0, 6.0);

// Which stone a point is on, and how far inside its edge, in uv.
fn stone(uv: vec2f) -> vec3f {
    let wobble = vec2f(tiling_fbm(uv * 9.0, vec2(9), 3u), tiling_fbm(uv * 9.0 + 4.0, vec2(9), 3u)) - 0.5;
    var cell = fract(uv + wobble * 0.018) * STONES;
    cell.x += 0.5 * floor(cell.y) + 0.3 * random(vec2(i32(cell.y), 3));
    let outside = (abs(fract(cell) - 0.5) - 0.5) / STONES + 0.04;
    let inside = 0.03 - length(max(outside, vec2f(0.0))) - min(max(outside.x, outside.y), 0.0);
    return vec3f(floor(cell) % STONES, inside);
}

fn height(uv: vec2f) -> f32 {
    let found = stone(uv);
    let rough = tiling_fbm(uv * 12.0, vec2(12), 4u);
    let face = 0.62 + 0.2 * random(vec2i(found.xy)) + 0.18 * rough;
    let rise = saturate(found.z / 0.03);
    return mix(0.08 + 0.12 * rough, face, smoothstep(0.0, 1.0, sqrt(rise) * 0.5 + rise * 0.5));
}

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    if map == 2u {
        return vec4f(vec3f(height(uv)), 1.0);
    }
    if map == 1u {
        let e = vec2f(1.0 / 512.0, 0.0);
        // Green is up the image, against v.
        let slope = vec2f(height(uv + e) - height(uv - e), height(uv - e.yx) - height(uv + e.yx)) / (2.0 * e.x);
        return vec4f((normalize(vec3f(-slope * 0.04, 1.0)) * 127.0 + 128.0) / 255.0, 1.0);
    }
    let found = stone(uv);
    let kind = random(vec2i(found.xy) + 11);
    let mottle = tiling_fbm(uv * 20.0, vec2(20), 4u);
    let face = mix(vec3f(0.5, 0.2, 0.11), vec3f(0.62, 0.45, 0.29), kind) * mix(0.7, 1.25, mottle);
    let mortar = vec3f(0.2, 0.185, 0.165) * mix(0.7, 1.2, mottle);
    return vec4f(srgb_from_linear(mix(mortar, face, smoothstep(0.0, 0.005, found.z))), 1.0);
}
