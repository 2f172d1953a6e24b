// A sky box with no box: each pixel looks up the direction in which it sees.

import kiln::pbr::compress_highlights;
import kiln::sdf::camera_ray;

struct Sky {
    inverse_view_projection: mat4x4f,
    exposure: f32, // @range(0.1, 8) @log @default(1)
    /// Puts the background out of focus. @range(0, 1) @default(0)
    blur: f32,
}

@group(0) @binding(0) var<uniform> sky: Sky;
@group(0) @binding(1) var environment: texture_cube<f32>; // @file(../assets/textures/environment.exr)
@group(0) @binding(2) var environment_sampler: sampler;

@fragment
fn fs_main(@location(0) ndc: vec2f) -> @location(0) vec4f {
    let direction = camera_ray(sky.inverse_view_projection, ndc).direction;
    let reach = 0.2 * sky.blur;
    let level = log2(max(reach * f32(textureDimensions(environment).x) * 0.4, 1.0));

    // One read of a small mipmap would show its texels.
    var sum = vec3f(0.0);
    for (var corner = 0u; corner < 8u; corner++) {
        let offset = vec3f(vec3(corner, corner >> 1u, corner >> 2u) & vec3(1u)) - 0.5;
        sum += textureSampleLevel(environment, environment_sampler, direction + offset * reach * 0.5, level).rgb;
    }
    return vec4f(compress_highlights(sum / 8.0 * sky.exposure), 1.0);
}
