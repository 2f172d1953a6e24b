// Physically based shading. Two numbers say what a surface is: whether it is a metal, and how rough.
// A model that has materials of its own is drawn with those.

import kiln::color::srgb_from_linear;
import kiln::mesh::{towards_eye, transforms};
import kiln::model::{part, read_material};
import kiln::pbr::{Finish, compress_highlights, from_environment, from_lights};

struct Params {
    /// What a metal reflects, or what anything else scatters. @section(Material) @color @default(0.8, 0.8, 0.8)
    tint: vec3f,
    metallic: f32, // @range(0, 1) @default(0)
    roughness: f32, // @range(0, 1) @default(0.4)
    /// Off: the three above take the place of a model's own. @toggle @default(true)
    model_materials: u32,

    exposure: f32, // @section(Light) @range(0.1, 8) @log @default(1)
    environment_strength: f32, // @range(0, 2) @default(1)
    /// Off: light that meets a second microfacet is lost. @toggle @default(true)
    multiple_bounces: u32,
    /// Off: highlights are cut off at white. @toggle @default(true)
    tone_mapping: u32,
    /// Off: colours are lit as they are stored, with the sRGB curve still on them. @toggle @default(true)
    linear_light: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var environment: texture_cube<f32>; // @file(../assets/textures/environment.exr)
@group(0) @binding(2) var environment_sampler: sampler;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv_sets: vec4f,
    @location(3) tangent: vec4f,
    @location(4) color: vec4f,
}

struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv_sets: vec4f,
    @location(3) tangent: vec4f,
    @location(4) color: vec4f,
}

// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    let point = vec4f(vertex.position, 1.0);
    let normal = normalize(transforms.world_normal_matrix * vertex.normal);
    let tangent = vec4f(normalize((transforms.model * vec4f(vertex.tangent.xyz, 0.0)).xyz), vertex.tangent.w);
    return Surface(transforms.mvp * point, (transforms.model * point).xyz, normal, vertex.uv_sets, tangent, vertex.color);
}

@fragment
fn fs_main(surface: Surface, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let texel = read_material(surface.color, surface.uv_sets, surface.normal, surface.tangent, is_front);
    if !texel.is_there {
        discard;
    }

    var finish = Finish(texel.base_color, texel.metallic, texel.roughness);
    if part.has_material == 0u || params.model_materials == 0u {
        finish = Finish(texel.base_color * params.tint, params.metallic, params.roughness);
    } else if part.is_unlit != 0u {
        return vec4f(texel.base_color, texel.alpha);
    }
    if params.linear_light == 0u {
        finish.base_color = srgb_from_linear(finish.base_color);
    }

    let v = towards_eye(surface.position);
    let bounces = from_environment(finish, texel.normal, v, environment, environment_sampler);
    let around = bounces.once + bounces.again * f32(params.multiple_bounces) + bounces.diffuse;
    let direct = from_lights(finish, surface.position, texel.normal, v);

    let color = (around * params.environment_strength * texel.occlusion + direct + texel.emissive) * params.exposure;
    return vec4f(select(color, compress_highlights(color), params.tone_mapping != 0u), texel.alpha);
}
