// A compute stage runs once for each pixel of its storage texture.
// With no pass that draws, that texture is the picture.

struct Params {
    time: f32,
    scale: f32, // @range(1, 40) @default(9)
    speed: f32, // @range(0, 4) @default(0.6)
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var picture: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn cs_main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(picture);
    if any(id.xy >= size) {
        return;
    }
    let p = vec2f(id.xy) / f32(size.y) * params.scale;
    let t = params.time * params.speed;
    let wave = sin(p.x + t) + sin(p.y + sin(p.x * 0.7 - t));
    let color = 0.5 + 0.5 * cos(wave * 1.5 + vec3f(0.0, 0.9, 1.9));
    textureStore(picture, id.xy, vec4f(color * color, 1.0));
}
