// The material of the part of a model that is being drawn, as glTF defines it.

import kiln::tangent::{unpack_normal, world_from_tangent};

const OPAQUE = 0u;
const MASK = 1u;
const BLEND = 2u;

// All built-ins. For a map, the first column turns and scales the uv; the second has its offset, which of the two sets
// of uvs it is on, and 1 if the part has that map.
struct Part {
    base_color_map: mat2x4f, // @auto(part_base_color_map)
    normal_map: mat2x4f, // @auto(part_normal_map)
    metallic_roughness_map: mat2x4f, // @auto(part_metallic_roughness_map)
    occlusion_map: mat2x4f, // @auto(part_occlusion_map)
    emissive_map: mat2x4f, // @auto(part_emissive_map)
    emissive_factor: vec3f, // @auto(part_emissive)
    metallic_factor: f32, // @auto(part_metallic)
    roughness_factor: f32, // @auto(part_roughness)
    normal_scale: f32, // @auto(part_normal_scale)
    occlusion_strength: f32, // @auto(part_occlusion_strength)
    alpha_cutoff: f32, // @auto(part_alpha_cutoff)
    alpha_mode: u32, // @auto(part_alpha_mode)
    is_double_sided: u32, // @auto(part_double_sided)
    is_unlit: u32, // @auto(part_unlit)
    has_material: u32, // @auto(part_has_material)
}

@group(3) @binding(0) var<uniform> part: Part;

// Their names get them the model's own images, and each sampler follows the model's settings for its image.
@group(3) @binding(1) var base_color: texture_2d<f32>; // @default(1)
@group(3) @binding(2) var base_color_sampler: sampler;
@group(3) @binding(3) var normal_map: texture_2d<f32>;
@group(3) @binding(4) var normal_sampler: sampler;
@group(3) @binding(5) var metallic_roughness: texture_2d<f32>; // @default(1)
@group(3) @binding(6) var metallic_roughness_sampler: sampler;
@group(3) @binding(7) var occlusion: texture_2d<f32>; // @default(1)
@group(3) @binding(8) var occlusion_sampler: sampler;
@group(3) @binding(9) var emissive: texture_2d<f32>; // @default(1)
@group(3) @binding(10) var emissive_sampler: sampler;

// The material at one point.
struct Texel {
    base_color: vec3f,
    alpha: f32,
    normal: vec3f, // Unit length, in the world, and on the side that is seen.
    metallic: f32,
    roughness: f32,
    occlusion: f32,
    emissive: vec3f,
    is_there: bool, // False where it is cut out, and on the back of a part that has only one side.
}

fn uv_for(map: mat2x4f, uv_sets: vec4f) -> vec2f {
    return mat2x2f(map[0].xy, map[0].zw) * select(uv_sets.xy, uv_sets.zw, map[1].z > 0.5) + map[1].xy;
}

// `color` is the mesh's, which has the base colour's factor in it. `normal` and `tangent` are in the world.
fn read_material(color: vec4f, uv_sets: vec4f, normal: vec3f, tangent: vec4f, is_front: bool) -> Texel {
    let base = color * textureSample(base_color, base_color_sampler, uv_for(part.base_color_map, uv_sets));
    let bump = textureSample(normal_map, normal_sampler, uv_for(part.normal_map, uv_sets)).xyz;
    let finish = textureSample(metallic_roughness, metallic_roughness_sampler, uv_for(part.metallic_roughness_map, uv_sets));
    let open = textureSample(occlusion, occlusion_sampler, uv_for(part.occlusion_map, uv_sets)).r;
    let glow = textureSample(emissive, emissive_sampler, uv_for(part.emissive_map, uv_sets)).rgb;

    let tilted = unpack_normal(bump, false) * vec3f(part.normal_scale, part.normal_scale, 1.0);
    let is_cut_out = part.alpha_mode == MASK && base.a < part.alpha_cutoff;

    return Texel(
        base.rgb,
        select(1.0, base.a, part.alpha_mode == BLEND),
        normalize(world_from_tangent(normal, tangent) * tilted) * select(-1.0, 1.0, is_front),
        finish.b * part.metallic_factor,
        finish.g * part.roughness_factor,
        mix(1.0, open, part.occlusion_strength),
        glow * part.emissive_factor,
        !is_cut_out && (is_front || part.is_double_sided != 0u),
    );
}
