// A brick wall with no texture: the pattern is
// worked out from each point's own position.

import kiln::mesh::{Vertex, place, towards_eye};

struct Wall {
    /// Colour of the brick faces.
    brick_color: vec3f, // @color @default(0.6, 0.13, 0.06)
    mortar_color: vec3f, // @color @default(0.75, 0.72, 0.66)
    /// One brick with its mortar, in object units.
    brick_size: vec2f, // @range(0.02, 1) @default(0.3, 0.15)
    /// How much of that is brick.
    brick_fraction: vec2f, // @range(0, 1) @default(0.9, 0.85)

    /// Makes upright joints as wide as level ones.
    equal_mortar: u32, // @toggle @default(false) @section(Options)
    /// Averages over each pixel, so far bricks do not shimmer.
    filter_edges: u32, // @toggle @default(true)
    /// Shows where each point lies within its cell.
    show_cells: u32, // @toggle @default(false)

    light_position: vec3f, // @position @default(1, 2.4, 5) @section(Light)
    specular: f32, // @range(0, 1) @default(0.2)
}

@group(0) @binding(0) var<uniform> wall: Wall;

struct Varyings {
    @builtin(position) clip: vec4f,
    // Object space, so the pattern moves with the object.
    @location(0) point: vec2f,
    @location(1) intensity: f32,
}

@vertex
fn vs_main(vertex: Vertex) -> Varyings {
    let surface = place(vertex);
    let n = surface.normal;
    let l = normalize(wall.light_position - surface.position);
    let v = towards_eye(surface.position);
    let diffuse = max(dot(n, l), 0.0);
    let mirrored = max(dot(reflect(-l, n), v), 0.0);
    let highlight = select(0.0, pow(mirrored, 16.0), diffuse > 0.0);
    let intensity = mix(diffuse, highlight, wall.specular);
    return Varyings(surface.clip, vertex.position.xy, intensity);
}

// The length of brick between 0 and x.
fn brick_up_to(x: vec2f, fraction: vec2f) -> vec2f {
    return floor(x) * fraction + min(fract(x), fraction);
}

@fragment
fn fs_main(in: Varyings) -> @location(0) vec4f {
    var cell = in.point / wall.brick_size;
    let pixel = max(fwidth(cell), vec2f(1e-4));

    // Every other row moves along by half a brick.
    // `fract` works below zero; `%` would not.
    if fract(cell.y / 2.0) > 0.5 {
        cell.x += 0.5;
    }
    let within = fract(cell);
    if wall.show_cells == 1u {
        return vec4f(vec3f((within.x + within.y) / 2.0), 1.0);
    }

    var fraction = wall.brick_fraction;
    if wall.equal_mortar == 1u {
        let joint = (1.0 - fraction.y) * wall.brick_size.y;
        fraction.x = 1.0 - joint / wall.brick_size.x;
    }
    var brick = step(within, fraction);
    if wall.filter_edges == 1u {
        let end = brick_up_to(within + pixel / 2.0, fraction);
        let start = brick_up_to(within - pixel / 2.0, fraction);
        brick = (end - start) / pixel;
    }

    let color = mix(wall.mortar_color, wall.brick_color, brick.x * brick.y);
    return vec4f(color * in.intensity, 1.0);
}
