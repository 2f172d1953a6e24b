// Physically based shading with glTF's metallic-roughness model: GGX microfacets over a Lambertian base.
// All directions have unit length, and point away from the surface.

import kiln::lights::{incoming, light_count};

const PI = 3.14159265;

// What a surface that is no metal reflects when seen head on.
const DIELECTRIC = 0.04;

const SPECULAR_SAMPLES = 20u;
const DIFFUSE_SAMPLES = 8u;

struct Finish {
    base_color: vec3f,
    metallic: f32,
    roughness: f32,
}

fn head_on_reflectance(finish: Finish) -> vec3f {
    return mix(vec3f(DIELECTRIC), finish.base_color, finish.metallic);
}

// The spread of the microfacets' slopes. A perfect mirror would show a light as a point with no size.
fn slope_spread(finish: Finish) -> f32 {
    return max(finish.roughness * finish.roughness, 0.002);
}

// Schlick's: everything is a mirror at a grazing angle.
fn fresnel(head_on: vec3f, cosine: f32) -> vec3f {
    return mix(head_on, vec3f(1.0), pow(1.0 - saturate(cosine), 5.0));
}

// How many microfacets face along the half vector.
fn ggx(n_dot_h: f32, spread: f32) -> f32 {
    let ratio = spread / (1.0 - n_dot_h * n_dot_h * (1.0 - spread * spread));
    return ratio * ratio / PI;
}

fn smith_root(cosine: f32, spread: f32) -> f32 {
    return sqrt(mix(cosine * cosine, 1.0, spread * spread));
}

// How many of them neither hide nor shade each other, over 4 (n·l) (n·v).
fn visibility(n_dot_v: f32, n_dot_l: f32, spread: f32) -> f32 {
    return 0.5 / max(n_dot_l * smith_root(n_dot_v, spread) + n_dot_v * smith_root(n_dot_l, spread), 1e-6);
}

// The part of the light from `l` that leaves towards `v`. A light of 1 makes a white, matt surface that faces it white.
fn reflected(finish: Finish, n: vec3f, v: vec3f, l: vec3f) -> vec3f {
    let h = normalize(v + l + n * 1e-6);
    let n_dot_l = saturate(dot(n, l));
    let spread = slope_spread(finish);

    let mirrored = fresnel(head_on_reflectance(finish), dot(v, h));
    let specular = mirrored * PI * ggx(saturate(dot(n, h)), spread) * visibility(saturate(dot(n, v)), n_dot_l, spread);
    let diffuse = finish.base_color * (1.0 - finish.metallic) * (1.0 - fresnel(vec3f(DIELECTRIC), dot(v, h)));
    return (diffuse + specular) * n_dot_l;
}

// From `kiln::lights`. Their ambient and specular colours are for Phong, and have no part in this.
fn from_lights(finish: Finish, world_position: vec3f, n: vec3f, v: vec3f) -> vec3f {
    var sum = vec3f(0.0);
    for (var index = 0u; index < light_count(); index++) {
        let light = incoming(index, world_position);
        sum += light.color * light.strength * reflected(finish, n, v, light.direction);
    }
    return sum;
}

// Points that cover a square evenly. The first is an angle.
fn spiral(index: u32, count: u32) -> vec2f {
    return vec2f(f32(index) * 2.39996323, (f32(index) + 0.5) / f32(count));
}

// Axes that have z along the normal, and x on the side of the eye.
fn frame_around(n: vec3f, v: vec3f) -> mat3x3f {
    let across = normalize(cross(n, v + vec3f(1e-4, 2e-4, 0.0)));
    return mat3x3f(cross(across, n), across, n);
}

// The normal of one of the microfacets that are seen from `v`, in the surface's own axes.
fn visible_facet(v: vec3f, spread: f32, point: vec2f) -> vec3f {
    let stretched = normalize(vec3f(v.xy * spread, v.z));
    let height = mix(1.0, -stretched.z, point.y);
    let on_sphere = vec3f(sqrt(saturate(1.0 - height * height)) * vec2f(cos(point.x), sin(point.x)), height);
    return normalize((on_sphere + stretched) * vec3f(spread, spread, 1.0));
}

// The mean of the environment over this solid angle. The mipmaps do most of the adding up, so few samples are needed.
fn blurred(environment: texture_cube<f32>, filtering: sampler, direction: vec3f, solid_angle: f32) -> vec3f {
    let side = f32(textureDimensions(environment).x);
    let level = 0.5 * log2(solid_angle * 6.0 * side * side / (4.0 * PI)) + 0.7;
    return textureSampleLevel(environment, filtering, direction, level).rgb;
}

// What a white, matt surface with this normal looks like in the environment.
fn irradiance(environment: texture_cube<f32>, filtering: sampler, n: vec3f) -> vec3f {
    let axes = frame_around(n, vec3f(0.0, 1.0, 0.0));
    var sum = vec3f(0.0);
    for (var index = 0u; index < DIFFUSE_SAMPLES; index++) {
        let point = spiral(index, DIFFUSE_SAMPLES);
        let direction = vec3f(sqrt(point.y) * vec2f(cos(point.x), sin(point.x)), sqrt(1.0 - point.y));
        sum += blurred(environment, filtering, axes * direction, PI / f32(DIFFUSE_SAMPLES));
    }
    return sum / f32(DIFFUSE_SAMPLES);
}

// The light of an environment, in its three ways to the eye.
struct Bounces {
    once: vec3f, // Off one microfacet.
    again: vec3f, // Off several. Without this, rough metal is too dark.
    diffuse: vec3f, // What those two leave over goes into the material, and comes out in its colour.
}

// Their sum is never more than the environment gives, and for a white material it is exactly that.
fn from_environment(finish: Finish, n: vec3f, v: vec3f, environment: texture_cube<f32>, filtering: sampler) -> Bounces {
    let axes = frame_around(n, v);
    let n_dot_v = clamp(dot(n, v), 0.02, 1.0);
    let eye = vec3f(sqrt(1.0 - n_dot_v * n_dot_v), 0.0, n_dot_v);
    let spread = slope_spread(finish);
    let head_on = head_on_reflectance(finish);
    let seen = 2.0 * n_dot_v / (n_dot_v + smith_root(n_dot_v, spread));

    var light = vec3f(0.0);
    var mirrored = vec3f(0.0);
    var escaped = 0.0;
    for (var index = 0u; index < SPECULAR_SAMPLES; index++) {
        let facet = visible_facet(eye, spread, spiral(index, SPECULAR_SAMPLES));
        let l = reflect(-eye, facet);
        let n_dot_l = max(l.z, 0.0);
        let share = 4.0 * n_dot_v * n_dot_l * visibility(n_dot_v, n_dot_l, spread) / seen / f32(SPECULAR_SAMPLES);

        let density = seen * ggx(facet.z, spread) / (4.0 * n_dot_v);
        let tinted = share * fresnel(head_on, dot(eye, facet));
        light += tinted * blurred(environment, filtering, axes * l, 1.0 / (density * f32(SPECULAR_SAMPLES)));
        mirrored += tinted;
        escaped += share;
    }

    // What a microfacet sends into another tries again, and loses the mean reflectance each time: a geometric series.
    let mean = head_on + (1.0 - head_on) / 21.0;
    let again = mirrored * (1.0 - escaped) * mean / (1.0 - (1.0 - escaped) * mean);
    let diffuse = finish.base_color * (1.0 - finish.metallic) * (1.0 - mirrored - again);

    let around = irradiance(environment, filtering, n);
    return Bounces(light, again * around, diffuse * around);
}

// Leaves all but the highlights as they are, so that a base colour is seen true. Those roll off towards white.
fn compress_highlights(linear: vec3f) -> vec3f {
    const KNEE = 0.76;
    let peak = max(max(linear.r, linear.g), max(linear.b, KNEE));
    let lowered = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return mix(vec3f(lowered), linear * lowered / peak, 1.0 / (1.0 + 0.15 * (peak - lowered)));
}
