// Deferred shading, first half. Nothing is lit here: each pixel only notes what it sees, in three targets at once.

struct Params {
    tint: vec3f, // @color @default(0.75, 0.75, 0.75)
    roughness: f32, // @range(0.05, 1) @default(0.35)
    /// The side of a floor tile, or 0 for none. @range(0, 2) @default(0)
    tile_size: f32,
}

@group(0) @binding(0) var<uniform> params: Params;

// The G-buffer.
struct Notes {
    @location(0) albedo: vec4f,
    @location(1) normal_and_roughness: vec4f,
    @location(2) position: vec4f,
}

// @mesh(teapot)
@fragment
fn fs_main(@location(0) world_position: vec3f, @location(1) normal: vec3f) -> Notes {
    let tiles = world_position.xz / max(params.tile_size, 1e-6);
    let from_joint = (0.5 - abs(fract(tiles) - 0.5)) / max(fwidth(tiles), vec2f(0.012));
    let joint = select(0.0, 1.0 - saturate(min(from_joint.x, from_joint.y) - 0.3), params.tile_size > 0.0);

    let albedo = params.tint * (1.0 - 0.6 * joint);
    return Notes(vec4f(albedo, 1.0), vec4f(normalize(normal), mix(params.roughness, 1.0, joint)), vec4f(world_position, 1.0));
}
