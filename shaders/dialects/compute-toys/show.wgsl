// Shows what a compute.toys shader has stored in `screen`.

@group(0) @binding(0) var screen: texture_2d<f32>;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let texel = vec2u(uv * vec2f(textureDimensions(screen)));
    return vec4f(textureLoad(screen, texel, 0).rgb, 1.0);
}
