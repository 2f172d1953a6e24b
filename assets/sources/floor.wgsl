// Two by two slate tiles that repeat without a seam.

import kiln::noise::{random, tiling_fbm};

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let tile = vec2i(uv * 2.0);
    let inside = 0.5 - abs(fract(uv * 2.0) - 0.5);
    let edge = min(inside.x, inside.y);
    let cloud = tiling_fbm(uv * 6.0 + random(tile) * 6.0, vec2(6), 5u);
    let slate = vec3f(0.2, 0.22, 0.26) * mix(0.7, 1.25, cloud) * select(1.0, 0.8, tile.x == tile.y);
    let bevelled = slate * mix(0.75, 1.0, smoothstep(0.01, 0.035, edge));
    return vec4f(mix(vec3f(0.06, 0.06, 0.065), bevelled, smoothstep(0.008, 0.016, edge)), 1.0);
}
