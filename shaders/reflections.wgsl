// Reflection and refraction from a cube map. The surroundings count as endlessly far away, so a direction is enough
// to look them up.

import kiln::mesh::towards_eye;
import kiln::pbr::{compress_highlights, fresnel};

const MIRROR = 0u;

struct Params {
    material: u32, // @enum(mirror, glass) @default(mirror)
    tint: vec3f, // @color @default(0.95, 0.95, 0.95)
    /// Water has 1.33, glass 1.5 and diamond 2.42. @range(1, 2.5) @default(1.5) @when(material, glass)
    refractive_index: f32,
    /// How much more blue is bent than red. @range(0, 0.2) @default(0.03) @when(material, glass)
    dispersion: f32,
    /// Off: the light is bent only on its way in, as if the glass went on for ever. @toggle @default(true)
    bends_twice: u32,
    /// Off: a surface reflects as much at its rim as in its middle. @toggle @default(true)
    use_fresnel: u32,
    /// `reflect` wants the ray that comes from the eye. On: it gets the one that goes there. @toggle @default(false)
    reverse_ray: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var environment: texture_cube<f32>; // @file(../assets/textures/environment.exr)
@group(0) @binding(2) var environment_sampler: sampler;

fn look(direction: vec3f) -> vec3f {
    return textureSample(environment, environment_sampler, direction).rgb;
}

// The far side is not known here, so it is taken to curve as a ball's does. For a ball that is exact.
fn through_glass(ray: vec3f, n: vec3f, index: f32) -> vec3f {
    let inside = refract(ray, n, 1.0 / index);
    let far_normal = reflect(n, inside);
    return look(select(inside, refract(inside, -far_normal, index * 0.9999), params.bends_twice != 0u));
}

// @mesh(teapot)
@fragment
fn fs_main(@location(0) world_position: vec3f, @location(1) normal: vec3f) -> @location(0) vec4f {
    let n = normalize(normal);
    let v = towards_eye(world_position);
    let ray = select(-v, v, params.reverse_ray != 0u);

    let index = params.refractive_index;
    let red = through_glass(-v, n, index).r;
    let green = through_glass(-v, n, index + params.dispersion * 0.5).g;
    let blue = through_glass(-v, n, index + params.dispersion).b;

    let is_mirror = params.material == MIRROR;
    let head_on = select(vec3f(pow((index - 1.0) / (index + 1.0), 2.0)), params.tint, is_mirror);
    let mirrored = fresnel(head_on, select(1.0, abs(dot(n, v)), params.use_fresnel != 0u));
    let passed = select(vec3f(red, green, blue) * params.tint * (1.0 - mirrored), vec3f(0.0), is_mirror);

    return vec4f(compress_highlights(look(reflect(ray, n)) * mirrored + passed), 1.0);
}
