// Deferred shading, second half. Each pixel is lit once, however many surfaces were drawn over each other there.

import kiln::color::{luminance, rgb_from_hsv, tone_map};
import kiln::pbr::{Finish, reflected};
import kiln::sdf::camera_ray;

const LIT = 0u;

struct Lamps {
    inverse_view_projection: mat4x4f,
    time: f32,

    show: u32, // @enum(lit, albedo, normal, position) @default(lit)
    count: u32, // @range(1, 256) @default(48)
    /// Beyond this a lamp is skipped. That is what makes so many cheap. @range(0.3, 4) @default(1.7)
    reach: f32,
    brightness: f32, // @range(0, 2) @default(0.5)
    /// Off: the light does not fade to nothing at its reach, but is cut off there. @toggle @default(true)
    fade_out: u32,
    /// As if the G-buffer had only this many for each part of a normal. @range(3, 16) @default(16)
    normal_bits: u32,
}

@group(0) @binding(0) var<uniform> lamps: Lamps;
@group(0) @binding(1) var albedo: texture_2d<f32>;
@group(0) @binding(2) var normal: texture_2d<f32>;
@group(0) @binding(3) var position: texture_2d<f32>;
@group(0) @binding(4) var lit: texture_2d<f32>;
@group(0) @binding(5) var lit_sampler: sampler;

// They drift around the middle, spread like the seeds of a sunflower.
fn lamp_position(index: f32) -> vec3f {
    let radius = 1.0 + 3.4 * sqrt(index / f32(lamps.count));
    let angle = index * 2.39996323 + lamps.time * 0.4 / radius;
    return vec3f(radius * cos(angle), 0.62 + 0.36 * sin(index * 1.7 + lamps.time), radius * sin(angle));
}

@fragment
fn fs_light(@builtin(position) pixel: vec4f, @location(0) ndc: vec2f) -> @location(0) vec4f {
    let texel = vec2u(pixel.xy);
    let noted = textureLoad(normal, texel, 0);
    let point = textureLoad(position, texel, 0);
    let finish = Finish(textureLoad(albedo, texel, 0).rgb, 0.0, noted.w);

    let levels = exp2(f32(lamps.normal_bits) - 1.0);
    let n = normalize(round(noted.xyz * levels) + 1e-4);
    if lamps.show != LIT {
        var views = array(finish.base_color, pow(n * 0.5 + 0.5, vec3f(2.2)), fract(point.xyz + 0.5));
        return vec4f(views[lamps.show - 1u] * point.w, 1.0);
    }

    let ray = camera_ray(lamps.inverse_view_projection, ndc);
    let depth = select(1e3, distance(ray.origin, point.xyz), point.w > 0.0);
    var color = vec3f(0.002, 0.003, 0.006) + finish.base_color * vec3f(0.006, 0.008, 0.016) * (1.0 + n.y);

    for (var index = 0.0; index < f32(lamps.count); index += 1.0) {
        let lamp = lamp_position(index);
        let tint = rgb_from_hsv(vec3f(index * 0.17, 0.88, lamps.brightness));

        let d = distance(lamp, point.xyz);
        if d < lamps.reach && point.w > 0.0 {
            let fade = select(1.0, pow(1.0 - pow(d / lamps.reach, 2.0), 2.0), lamps.fade_out != 0u);
            color += tint * fade / (d * d + 0.02) * reflected(finish, n, -ray.direction, (lamp - point.xyz) / d);
        }

        // The lamp itself, where the ray passes close to it and nothing is in front.
        let along = dot(lamp - ray.origin, ray.direction);
        let miss = distance(lamp, ray.origin + ray.direction * along);
        color += (tint + 0.02) * 0.002 / (pow(miss, 3.0) * 12.0 + 3e-5) * f32(along > 0.0 && along < depth);
    }
    return vec4f(tone_map(color), 1.0);
}

// A G-buffer has one sample for each pixel, so edges are smoothed afterwards: by blurring along them.
@fragment
fn fs_smooth(@location(0) uv: vec2f) -> @location(0) vec4f {
    let texel = 1.0 / vec2f(textureDimensions(lit));
    let across = brightness_at(uv + vec2f(texel.x, 0.0)) - brightness_at(uv - vec2f(texel.x, 0.0));
    let down = brightness_at(uv + vec2f(0.0, texel.y)) - brightness_at(uv - vec2f(0.0, texel.y));

    let along = vec2f(-down, across) / max(length(vec2f(across, down)), 0.12) * texel * 0.8;
    return (textureSample(lit, lit_sampler, uv + along) + textureSample(lit, lit_sampler, uv - along)) / 2.0;
}

fn brightness_at(uv: vec2f) -> f32 {
    return sqrt(luminance(textureSample(lit, lit_sampler, uv).rgb));
}
