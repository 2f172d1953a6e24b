struct Look { tint: vec4f, seconds: f32, time: f32 }
@group(0) @binding(0) var<uniform> look: Look;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var layers: texture_2d_array<f32>;
@group(0) @binding(3) var<storage, read_write> counts: array<u32>;

@compute @workgroup_size(1)
fn count() {
    counts[0] += 1u;
}

@fragment
fn paint() -> @location(0) vec4f {
    return look.tint * f32(textureDimensions(picture).x * textureNumLayers(layers) > 0u);
}
