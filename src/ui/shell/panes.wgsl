// Draws egui's text and shapes. Positions come in clip space, and colours are premultiplied and encoded.

@group(0) @binding(0) var atlas: texture_2d<f32>;
@group(0) @binding(1) var atlas_sampler: sampler;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(linear) uv: vec2f,
    @location(1) @interpolate(linear) color: vec4f,
}

@vertex
fn place(@location(0) clip: vec4f, @location(1) uv: vec2f, @location(2) color: vec4f) -> Varyings {
    return Varyings(clip, uv, color);
}

@fragment
fn fill(in: Varyings) -> @location(0) vec4f {
    return in.color * textureSampleLevel(atlas, atlas_sampler, in.uv, 0.0);
}
