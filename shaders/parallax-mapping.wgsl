// Parallax mapping: a normal map lights the bumps, but they do not hide one
// another. Here the eye's ray is followed down into a height map, and the
// textures are read where it lands.

import kiln::mesh::{Vertex, place, towards_eye, transforms};
import kiln::phong::{Material, blinn};
import kiln::tangent::{unpack_normal, world_from_tangent};

struct Relief {
    mode: u32, // @enum(unmapped, normal, parallax) @default(parallax)
    /// An offset takes one guess; occlusion marches until it meets the surface.
    method: u32, // @enum(offset, occlusion) @default(occlusion)
    /// The depth of the deepest point, in uv. @range(0, 0.2) @default(0.05)
    height_scale: f32,
    layer_count: u32, // @range(1, 64) @default(16) @when(method, occlusion)
    /// For maps made for DirectX, whose green points down. @toggle @default(false)
    flip_green: u32,
    specular: f32, // @range(0, 1) @default(0.1)
    shininess: f32, // @range(1, 512) @log @default(40)
}

@group(0) @binding(0) var<uniform> relief: Relief;
@group(0) @binding(1) var base_color: texture_2d<f32>; // @file(kiln:/assets/textures/wall.png)
@group(0) @binding(2) var normal_map: texture_2d<f32>; // @file(kiln:/assets/textures/wall-normal.png) @data
@group(0) @binding(3) var height_map: texture_2d<f32>; // @file(kiln:/assets/textures/wall-height.png) @data
@group(0) @binding(4) var maps_sampler: sampler;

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
    return Varyings(surface.clip, surface.position, surface.normal, vec4f(along_u, tangent.w), vertex.uv);
}

// 0 at the polygon, 1 at the bottom. Inside a loop the mip level has to be given.
fn depth_at(uv: vec2f) -> f32 {
    return 1.0 - textureSampleLevel(height_map, maps_sampler, uv, 0.0).r;
}

// The depth at which a ray meets the surface. It moves by `slope` in uv on its way to the bottom.
fn march(uv: vec2f, slope: vec2f) -> f32 {
    let stride = 1.0 / f32(max(relief.layer_count, 1u));
    var depth = 0.0;
    var gap = depth_at(uv);
    var gap_before = gap;
    while gap > 0.0 && depth < 1.0 {
        depth += stride;
        gap_before = gap;
        gap = depth_at(uv + slope * depth) - depth;
    }
    // The surface lies between the last two steps.
    return depth + stride * gap / max(gap_before - gap, 1e-6);
}

@fragment
fn fs_main(in: Varyings) -> @location(0) vec4f {
    let axes = world_from_tangent(in.normal, in.tangent);
    let v = towards_eye(in.position);

    var uv = in.uv;
    if relief.mode == 2u {
        // Into tangent space, whose y is up, while v in uv runs down.
        let eye = v * axes;
        let slope = vec2f(-eye.x, eye.y) / max(eye.z, 0.15) * relief.height_scale;
        if relief.method == 0u {
            uv += slope * depth_at(in.uv);
        } else {
            uv += slope * march(in.uv, slope);
        }
    }

    // The shifted uv jumps at the edges of bumps, so the mip level comes from the plain one.
    let dx = dpdx(in.uv);
    let dy = dpdy(in.uv);
    let base = textureSampleGrad(base_color, maps_sampler, uv, dx, dy).rgb;
    let texel = textureSampleGrad(normal_map, maps_sampler, uv, dx, dy).rgb;
    let n = select(axes * unpack_normal(texel, relief.flip_green == 1u), axes[2], relief.mode == 0u);

    let material = Material(base, base, vec3f(relief.specular), relief.shininess);
    return vec4f(blinn(material, in.position, n, v), 1.0);
}
