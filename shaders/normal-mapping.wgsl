// Normal mapping: the surface stays flat, but each texel is lit as if it
// were tilted. The map holds that tilt in tangent space, the surface's
// own axes, so one map fits any shape.

import kiln::mesh::{Vertex, place, towards_eye, transforms};
import kiln::phong::{Material, blinn};
import kiln::tangent::{unpack_normal, world_from_tangent};

struct Bumps {
    /// 0 is the flat surface. @range(0, 3) @default(1)
    strength: f32,
    /// For maps made for DirectX, whose green points down. @toggle @default(false)
    flip_green: u32,
    tiling: vec2f, // @range(0.25, 8) @default(1, 1)
    specular: f32, // @range(0, 1) @default(0.15)
    shininess: f32, // @range(1, 512) @log @default(40)
}

@group(0) @binding(0) var<uniform> bumps: Bumps;
@group(0) @binding(1) var base_color: texture_2d<f32>; // @file(kiln:/assets/textures/wall.png)
// Directions, not colours: they must not be decoded from sRGB.
@group(0) @binding(2) var normal_map: texture_2d<f32>; // @file(kiln:/assets/textures/wall-normal.png) @data
@group(0) @binding(3) var maps_sampler: sampler;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec4f,
    @location(3) uv: vec2f,
}

// @mesh(quad)
@vertex
fn vs_main(vertex: Vertex, @location(3) tangent: vec4f) -> Varyings {
    let surface = place(vertex);
    let along_u = (transforms.model * vec4f(tangent.xyz, 0.0)).xyz;
    return Varyings(surface.clip, surface.position, surface.normal, vec4f(along_u, tangent.w), vertex.uv * bumps.tiling);
}

@fragment
fn fs_main(in: Varyings) -> @location(0) vec4f {
    let base = textureSample(base_color, maps_sampler, in.uv).rgb;
    let texel = textureSample(normal_map, maps_sampler, in.uv).rgb;
    let tilt = unpack_normal(texel, bumps.flip_green == 1u) * vec3f(vec2f(bumps.strength), 1.0);
    let n = normalize(world_from_tangent(in.normal, in.tangent) * tilt);

    let material = Material(base, base, vec3f(bumps.specular), bumps.shininess);
    return vec4f(blinn(material, in.position, n, towards_eye(in.position)), 1.0);
}
