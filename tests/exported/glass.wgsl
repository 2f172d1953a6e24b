struct Spot { size: f32, place: vec2f }
struct Glass { opacity: f32, tint: vec3f, turn: mat3x3f, spots: array<Spot, 2>, mode: u32 }
@group(1) @binding(3) var<uniform> glass: Glass;

@fragment
fn main(@location(0) normal: vec3f) -> @location(0) vec4f {
    return vec4f(glass.tint * (glass.turn * normal).z, glass.opacity);
}
