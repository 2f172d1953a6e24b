// Conway's Game of Life, in a compute stage. A cell with three living
// neighbours is born, and one with two or three lives on.
// Red holds whether a cell lives, and green a trail that fades.

import kiln::noise::random;

struct Life {
    /// The part of the cells that starts alive. Restart to see it. @range(0, 1) @default(0.3)
    density: f32,
    frames_per_step: u32, // @range(1, 30) @default(3)
    /// How much of a trail is left after each step. @range(0, 0.98) @default(0.85)
    trail: f32,
    /// In pixels. @range(1, 32) @default(8)
    cell_size: f32,
    living_color: vec3f, // @color @default(1, 0.75, 0.3)
    trail_color: vec3f, // @color @default(0.35, 0.04, 0.2)
    frame: u32,
}

@group(0) @binding(0) var<uniform> life: Life;
// Both are the same target. A pass that reads its own target gets the frame before.
@group(0) @binding(1) var previous: texture_2d<f32>;
@group(0) @binding(2) var next: texture_storage_2d<rgba8unorm, write>;

// The board wraps around at its edges.
fn cell_at(cell: vec2i) -> vec4f {
    let size = vec2i(textureDimensions(previous));
    return textureLoad(previous, (cell + size) % size, 0);
}

fn row_around(cell: vec2i) -> f32 {
    return cell_at(cell - vec2(1, 0)).r + cell_at(cell).r + cell_at(cell + vec2(1, 0)).r;
}

@compute @workgroup_size(8, 8)
fn cs_main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(next)) {
        return;
    }
    let cell = vec2i(id.xy);
    var state = cell_at(cell);
    if life.frame == 0u {
        state = vec4f(f32(random(cell) < life.density), 0.0, 0.0, 1.0);
    } else if life.frame % max(life.frames_per_step, 1u) == 0u {
        let neighbours = row_around(cell - vec2(0, 1)) + row_around(cell) + row_around(cell + vec2(0, 1)) - state.r;
        let lives = neighbours == 3.0 || (neighbours == 2.0 && state.r == 1.0);
        state = vec4f(f32(lives), max(state.r, state.g - 0.01) * life.trail, 0.0, 1.0);
    }
    textureStore(next, cell, state);
}

@fragment
fn fs_main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let point = pixel.xy / life.cell_size;
    let state = cell_at(vec2i(point));
    let disc = saturate((0.48 - distance(fract(point), vec2f(0.5))) * life.cell_size + 0.5);
    let color = mix(life.trail_color * state.g * state.g, life.living_color, state.r);
    return vec4f(vec3f(0.008, 0.009, 0.014) + color * disc, 1.0);
}
