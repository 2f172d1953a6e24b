// The checks of `shaderkiln doctor`. Each fills the picture with one colour, which is worked out in the way that
// the check is about. src/doctor/checks.rs has the right colours.

struct Inputs {
    rounds: i32, // @default(100)
    turn: vec3f, // @default(0.1, 0.2, 0.4)
    last: f32, // @default(0.5)
}

@group(0) @binding(0) var<uniform> inputs: Inputs;
@group(0) @binding(1) var stripes: texture_2d<f32>;
@group(0) @binding(2) var stripes_sampler: sampler;
@group(0) @binding(3) var<storage, read_write> total: array<f32, 4>;

@vertex
fn near(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.25, 1.0);
}

@vertex
fn far(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.75, 1.0);
}

@fragment
fn uniforms() -> @location(0) vec4f {
    return vec4f(inputs.last + inputs.turn.z, inputs.turn.y, inputs.turn.x, 1.0);
}

@fragment
fn loops() -> @location(0) vec4f {
    var sum = 0;
    for (var round = 1; round <= inputs.rounds; round++) {
        sum += round;
    }
    return vec4f(0.9, f32(sum) / 10100.0, 0.05, 1.0);
}

@fragment
fn derivatives(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return vec4f(dpdx(position.x * 0.3), dpdy(position.y * 0.6), 0.1, 1.0);
}

@fragment
fn paint_stripes(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return select(vec4f(0.0, 0.2, 0.6, 1.0), vec4f(0.1, 0.8, 0.4, 1.0), position.x > 1.0);
}

@fragment
fn filter_stripes() -> @location(0) vec4f {
    return textureSample(stripes, stripes_sampler, vec2f(0.5));
}

@fragment
fn blue() -> @location(0) vec4f {
    return vec4f(0.1, 0.2, 0.8, 1.0);
}

@fragment
fn red_glass() -> @location(0) vec4f {
    return vec4f(0.7, 0.0, 0.6, 0.5);
}

@compute @workgroup_size(4)
fn fill_total(@builtin(global_invocation_id) id: vec3u) {
    total[id.x] = f32(id.x + 1u) * 0.2;
}

@fragment
fn show_total() -> @location(0) vec4f {
    return vec4f(total[3], total[0], total[1], 1.0);
}
