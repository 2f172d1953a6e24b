// An image, fitted to the window, for filters to work on.

import kiln::color::luminance;

struct Params {
    resolution: vec2f,
    exposure: f32, // @range(0.05, 8) @log @default(1)
    saturation: f32, // @range(0, 2) @default(1)
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let fit = params.resolution / vec2f(textureDimensions(image));
    let point = (uv - 0.5) * fit / min(fit.x, fit.y) + 0.5;
    let texel = textureSample(image, image_sampler, point);
    let color = mix(vec3f(luminance(texel.rgb)), texel.rgb, params.saturation);
    let is_inside = all(point == saturate(point));
    return vec4f(color * params.exposure * texel.a * f32(is_inside), 1.0);
}
