// Bloom. The scene goes into a target that can hold more than white.
// Its brightest parts are blurred at a small size, and added back.

import kiln::color::{luminance, tone_map};

struct Bloom {
    /// Only what is brighter than this glows. @range(0, 4) @default(0.4)
    threshold: f32,
    /// How far the glow reaches, as a part of the picture's height.
    radius: f32, // @range(0, 0.15) @default(0.07)
    strength: f32, // @range(0, 3) @default(1)
    exposure: f32, // @range(0.1, 4) @log @default(1)
}

@group(0) @binding(0) var<uniform> bloom: Bloom;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var glow: texture_2d<f32>;
@group(0) @binding(3) var smooth_sampler: sampler;

@fragment
fn fs_bright(@location(0) uv: vec2f) -> @location(0) vec4f {
    let color = textureSample(picture, smooth_sampler, uv).rgb;
    let brightness = max(luminance(color), 1e-4);
    return vec4f(color * max(brightness - bloom.threshold, 0.0) / brightness, 1.0);
}

// A Gaussian blur comes apart into one across and one down: 2n reads, not n².
fn blur(uv: vec2f, reach: vec2f) -> vec4f {
    var sum = vec4f(0.0);
    for (var tap = -12; tap <= 12; tap++) {
        let x = f32(tap) / 12.0;
        sum += exp(-4.5 * x * x) * vec4f(textureSampleLevel(glow, smooth_sampler, uv + reach * x, 0.0).rgb, 1.0);
    }
    return sum / sum.a;
}

@fragment
fn fs_blur_across(@location(0) uv: vec2f) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(glow));
    return blur(uv, vec2f(bloom.radius * size.y / size.x, 0.0));
}

@fragment
fn fs_blur_down(@location(0) uv: vec2f) -> @location(0) vec4f {
    return blur(uv, vec2f(0.0, bloom.radius));
}

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let sharp = textureSample(picture, smooth_sampler, uv).rgb;
    let halo = textureSample(glow, smooth_sampler, uv).rgb;
    return vec4f(tone_map((sharp + halo * bloom.strength) * bloom.exposure), 1.0);
}
