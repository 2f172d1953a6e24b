// A dark surface with rings that are brighter than white: something for bloom to work on.

import kiln::color::rgb_from_hsv;

struct Neon {
    brightness: f32, // @range(0, 20) @default(7)
    ring_count: u32, // @range(1, 32) @default(14)
    time: f32,
}

@group(0) @binding(0) var<uniform> neon: Neon;

// @mesh(torus)
@fragment
fn fs_main(@location(0) uv: vec2f, @location(1) normal: vec3f) -> @location(0) vec4f {
    let along = (uv.x - neon.time * 0.02) * f32(neon.ring_count);
    let ring = saturate((0.06 - abs(fract(along) - 0.5)) / fwidth(along) + 0.5);
    let light = max(dot(normalize(normal), normalize(vec3f(0.3, 0.8, 0.5))), 0.0);
    let body = vec3f(0.012, 0.014, 0.022) + vec3f(0.05, 0.06, 0.08) * light * light;
    return vec4f(body + ring * neon.brightness * rgb_from_hsv(vec3f(uv.x, 0.92, 1.0)), 1.0);
}
