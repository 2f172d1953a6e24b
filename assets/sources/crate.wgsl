// A crate: pale planks in a dark frame with a brace. As stored, only the planks are longer than 0.95.

import kiln::color::linear_from_srgb;
import kiln::noise::{fbm, random};

// `point.x` runs along the board.
fn grain(point: vec2f, board: i32) -> f32 {
    let shifted = point + random(vec2(board, 7)) * 40.0;
    let rings = fract(fbm(shifted * vec2f(1.2, 9.0), 3u) * 7.0);
    return 0.86 + 0.1 * smoothstep(0.0, 0.7, rings) + 0.14 * fbm(shifted * vec2f(6.0, 150.0), 2u);
}

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let from_middle = abs(uv - 0.5);
    let frame = max(from_middle.x, from_middle.y) - 0.385;
    let turned = vec2f(uv.x - uv.y, uv.x + uv.y - 1.0) * 0.7071;
    let brace = 0.055 - abs(turned.y);

    let plank = i32(floor((uv.x - 0.115) / 0.154));
    let joint = abs(fract((uv.x - 0.115) / 0.154) - 0.5);
    var color = vec3f(0.88, 0.7, 0.46) * grain(uv.yx, plank) * mix(0.94, 1.04, random(vec2(plank, 1)));
    color *= mix(1.0, 0.84, smoothstep(0.45, 0.5, joint)) * mix(0.86, 1.0, smoothstep(0.0, 0.04, -max(frame, brace)));

    let dark = vec3f(0.5, 0.32, 0.18);
    let braced = dark * grain(turned, 20) * mix(0.7, 1.0, smoothstep(0.0, 0.012, min(brace, -frame)));
    color = mix(color, braced, smoothstep(-0.001, 0.001, brace));

    let is_rail = from_middle.y > from_middle.x;
    let seam = min(min(frame, 0.115 - frame), abs(from_middle.x - from_middle.y));
    var framed = dark * 1.08 * grain(select(uv.yx, uv, is_rail), 30 + i32(is_rail)) * mix(0.65, 1.0, smoothstep(0.0, 0.01, seam));
    let nail = min(distance(from_middle, vec2f(0.36, 0.443)), distance(from_middle, vec2f(0.443, 0.36)));
    framed = mix(vec3f(0.36, 0.36, 0.38) - nail * 14.0, framed, smoothstep(0.01, 0.013, nail));
    color = mix(color, framed, smoothstep(-0.001, 0.001, frame));
    return vec4f(linear_from_srgb(color), 1.0);
}
