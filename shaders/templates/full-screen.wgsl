// A fragment stage alone fills the screen.
// Each member below is a slider or a built-in.

struct Params {
    time: f32,
    resolution: vec2f,
    /// Rings from the middle to the edge.
    rings: f32, // @range(1, 20) @default(5)
    speed: f32, // @range(0, 4) @default(0.5)
    inner: vec3f, // @color @default(1, 0.4, 0.08)
    outer: vec3f, // @color @default(0.02, 0.03, 0.2)
}

@group(0) @binding(0) var<uniform> params: Params;

// `coord` runs from -1 to 1; ask for `uv` to get 0 to 1.
@fragment
fn fs_main(@location(0) coord: vec2f) -> @location(0) vec4f {
    let aspect = params.resolution.x / params.resolution.y;
    let radius = length(coord * vec2f(aspect, 1.0));
    let phase = radius * params.rings - params.time * params.speed;
    let wave = 0.5 + 0.5 * cos(phase * 6.2832);
    let glow = wave * exp(-2.0 * radius * radius);
    return vec4f(mix(params.outer, params.inner, glow), 1.0);
}
