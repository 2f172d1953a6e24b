// Gives each sample of a pixel the colour that `means` has there.

@group(0) @binding(0) var means: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u));
    return vec4f(corner * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn spread(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return textureLoad(means, vec2u(position.xy), 0);
}
