// A lit mesh. Choose the mesh in the Scene tab,
// or drop a model or an image on the window.

import kiln::mesh::towards_eye;
import kiln::phong::{Material, blinn};

struct Params {
    tint: vec3f, // @color @default(0.85, 0.8, 0.75)
    gloss: f32, // @range(0, 1) @default(0.4)
    shininess: f32, // @range(1, 512) @log @default(64)
}

@group(0) @binding(0) var<uniform> params: Params;
// White until it gets a file, or a model brings its own.
@group(0) @binding(1) var base_color: texture_2d<f32>; // @default(1, 1, 1)
@group(0) @binding(2) var base_sampler: sampler;

// With no vertex stage, these inputs are filled by name.
// @mesh(teapot)
@fragment
fn fs_main(
    @location(0) world_position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec3f,
) -> @location(0) vec4f {
    let texel = textureSample(base_color, base_sampler, uv);
    let base = texel.rgb * color * params.tint;
    let material = Material(base, base, vec3f(params.gloss), params.shininess);
    let n = normalize(normal);
    let v = towards_eye(world_position);
    return vec4f(blinn(material, world_position, n, v), 1.0);
}
