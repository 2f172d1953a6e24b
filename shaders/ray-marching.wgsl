// Ray marching. The scene is one function that says how far any point is from the nearest surface, so a ray can
// always go that far and hit nothing.

import kiln::color::tone_map;
import kiln::pbr::{Finish, reflected};
import kiln::sdf;

struct Params {
    inverse_view_projection: mat4x4f,
    resolution: vec2f,
    time: f32,

    /// How far apart two shapes melt into one. @section(Shape) @range(0, 1) @default(0.45)
    melt: f32,
    sun: vec3f, // @section(Light) @direction @default(-0.62, 0.55, 0.42)
    /// The size of the sun. With 0, shadows have hard edges. @range(0, 0.4) @default(0.1)
    softness: f32,
    /// Darkens what has other surfaces close by. @range(0, 1) @default(1)
    occlusion: f32,

    max_steps: u32, // @section(March) @range(4, 256) @default(96)
    /// Each step as a part of the distance that is safe. Above 1, rays go through surfaces. @range(0.2, 2) @default(1)
    stride: f32,
    /// Shows how many steps each ray took. @toggle @default(false)
    show_steps: u32,
}

@group(0) @binding(0) var<uniform> params: Params;

const FAR = 40.0;
const HAZE = vec3f(1.5, 1.15, 0.9);

fn sculpture(p: vec3f) -> f32 {
    let centre = p - vec3f(0.0, 1.25, 0.0);
    let cage = sdf::smooth_difference(sdf::box(centre, vec3f(0.62), 0.08), sdf::sphere(centre, 0.78), 0.06);
    return sdf::smooth_union(cage, sdf::cylinder(p - vec3f(0.0, 0.45, 0.0), 0.2, 0.22, 0.02), 0.12);
}

fn drops(p: vec3f) -> f32 {
    let bob = sin(params.time * 1.3);
    let ring = sdf::torus(p - vec3f(0.0, 0.36, 0.0), 0.95, 0.11);
    let beads = sdf::sphere(sdf::repeated_around(p, 5.0) - vec3f(0.95, 0.72 + 0.2 * bob, 0.0), 0.2);
    return min(sdf::smooth_union(ring, beads, params.melt), sdf::sphere(p - vec3f(0.0, 1.25 - 0.05 * bob, 0.0), 0.42));
}

fn stonework(p: vec3f) -> f32 {
    let steps = min(sdf::cylinder(p, 1.45, 0.24, 0.03), sdf::cylinder(p, 1.8, 0.12, 0.03));
    let around = sdf::repeated_around(p, 14.0) - vec3f(6.5, 0.0, 0.0);
    let columns = min(sdf::cylinder(around, 0.26, 3.0, 0.02), sdf::box(around, vec3f(0.38, 0.2, 0.38), 0.03));
    return min(min(p.y, steps), columns);
}

fn scene(p: vec3f) -> f32 {
    return min(stonework(p), min(sculpture(p), drops(p)));
}

fn finish_at(p: vec3f) -> Finish {
    if drops(p) < min(stonework(p), sculpture(p)) {
        return Finish(vec3f(0.85, 0.16, 0.04), 0.0, 0.25);
    }
    if sculpture(p) < stonework(p) {
        return Finish(vec3f(0.03, 0.3, 0.36), 0.0, 0.35);
    }
    return Finish(vec3f(0.55, 0.47, 0.38), 0.0, 0.8);
}

// The direction in which the distance grows fastest, from the four corners of a small tetrahedron.
fn normal_at(p: vec3f) -> vec3f {
    var slope = vec3f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let offset = vec3f(vec3(corner, corner >> 1u, ~(corner ^ (corner >> 1u))) & vec3(1u)) * 2.0 - 1.0;
        slope += offset * scene(p + offset * 0.001);
    }
    return normalize(slope);
}

// A ray that only just misses something is in its half shadow. The nearest miss, seen as an angle, says how deep.
fn sunlight_at(p: vec3f, towards_sun: vec3f) -> f32 {
    var light = 1.0;
    var t = 0.02;
    for (var step = 0; step < 48 && t < 10.0 && light > 0.001; step++) {
        let d = scene(p + towards_sun * t);
        light = min(light, d / (t * max(params.softness, 0.002)));
        t += clamp(d, 0.015, 0.5);
    }
    return smoothstep(0.0, 1.0, light);
}

// Out in the open, the distance grows as fast as one walks along the normal.
fn openness_at(p: vec3f, n: vec3f) -> f32 {
    var hidden = 0.0;
    for (var step = 1; step <= 4; step++) {
        let walked = 0.11 * f32(step);
        hidden += saturate(1.0 - scene(p + n * walked) / walked) / 4.0;
    }
    return 1.0 - params.occlusion * saturate(hidden * 1.3);
}

fn sky(direction: vec3f) -> vec3f {
    return mix(HAZE, vec3f(0.25, 0.5, 1.1), sqrt(saturate(direction.y * 1.5)));
}

fn shade(p: vec3f, v: vec3f) -> vec3f {
    let n = normal_at(p);
    let finish = finish_at(p);
    let towards_sun = normalize(params.sun);

    let sun = vec3f(3.0, 2.4, 1.8) * reflected(finish, n, v, towards_sun) * sunlight_at(p + n * 0.01, towards_sun);
    let scattered = finish.base_color * mix(vec3f(0.4, 0.28, 0.2), vec3f(0.25, 0.38, 0.65), n.y * 0.5 + 0.5);
    let sheen = sky(reflect(-v, n)) * (0.04 + 0.5 * pow(1.0 - saturate(dot(n, v)), 5.0)) * (1.0 - finish.roughness);
    return sun + (scattered + sheen) * openness_at(p, n);
}

@fragment
fn fs_main(@location(0) ndc: vec2f) -> @location(0) vec4f {
    let ray = sdf::camera_ray(params.inverse_view_projection, ndc);

    // A ray has arrived when it is nearer to a surface than a part of a pixel is wide there.
    var t = 0.0;
    var steps = 0u;
    for (; steps < params.max_steps && t < FAR; steps++) {
        let d = scene(ray.origin + ray.direction * t);
        if d < t * 0.3 / params.resolution.y {
            break;
        }
        t += d * params.stride;
    }

    if params.show_steps != 0u {
        let effort = f32(steps) / 64.0;
        return vec4f(effort * effort * 1.5, effort * effort * effort, effort * (1.0 - effort), 1.0);
    }

    var color = sky(ray.direction);
    if t < FAR && steps < params.max_steps {
        color = mix(color, shade(ray.origin + ray.direction * t, -ray.direction), exp(-t * t * 0.003));
    }
    return vec4f(tone_map(color), 1.0);
}
