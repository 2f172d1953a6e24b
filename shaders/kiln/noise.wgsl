// Repeatable randomness. Everything here is in 0..1.

fn hash(seed: u32) -> u32 {
    var bits = seed + 0x9e3779b9u;
    bits = (bits ^ (bits >> 16u)) * 0x85ebca6bu;
    bits = (bits ^ (bits >> 13u)) * 0xc2b2ae35u;
    return bits ^ (bits >> 16u);
}

// One number for each cell of a grid.
fn random(cell: vec2i) -> f32 {
    return f32(hash(u32(cell.x) ^ hash(u32(cell.y))) >> 8u) / 16777216.0;
}

// Smooth noise that repeats after `period` cells, for textures that tile.
fn tiling_noise(point: vec2f, period: vec2i) -> f32 {
    let low = (vec2i(floor(point)) % period + period) % period;
    let high = (low + 1) % period;
    let t = smoothstep(vec2f(0.0), vec2f(1.0), fract(point));
    return mix(mix(random(low), random(vec2(high.x, low.y)), t.x), mix(random(vec2(low.x, high.y)), random(high), t.x), t.y);
}

fn value_noise(point: vec2f) -> f32 {
    return tiling_noise(point, vec2i(65536));
}

// Octaves of noise, each twice as fine and half as strong as the one before.
fn tiling_fbm(point: vec2f, period: vec2i, octaves: u32) -> f32 {
    var sum = vec2f(0.0);
    for (var octave = 0u; octave < min(octaves, 12u); octave++) {
        let scale = 1 << octave;
        sum += vec2f(tiling_noise(point * f32(scale) + f32(octave) * 17.0, period * scale), 1.0) / f32(scale);
    }
    return sum.x / max(sum.y, 1.0);
}

fn fbm(point: vec2f, octaves: u32) -> f32 {
    return tiling_fbm(point, vec2i(65536), octaves);
}
