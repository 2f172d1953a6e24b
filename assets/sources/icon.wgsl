// The window's icon: the glowing mouth of a kiln.

@fragment
fn fs_main(@location(0) coord: vec2f) -> @location(0) vec4f {
    let pixel = fwidth(coord.x);
    let tile = length(max(abs(coord) - 0.56, vec2f(0.0))) - 0.38;
    let from_arch = vec2f(coord.x, max(coord.y + 0.02, 0.0));
    let floor_line = -0.6 - coord.y;
    let mouth = max(length(from_arch) - 0.36, floor_line);
    let along = select(atan2(from_arch.y, abs(coord.x)), (coord.y + 0.02) * 2.1, coord.y < -0.02) / 0.628;
    let joint = 0.018 - (0.5 - abs(fract(along) - 0.5)) * 0.32;
    let bricks = max(max(abs(length(from_arch) - 0.54) - 0.125, floor_line), joint);

    let heat = saturate(0.95 - distance(coord, vec2f(0.0, -0.6)));
    var color = vec3f(0.018, 0.02, 0.03) + vec3f(0.1, 0.02, 0.0) * heat;
    color = mix(color, vec3f(0.75, 0.7, 0.64), saturate(0.5 - bricks / pixel));
    color = mix(color, vec3f(1.0, 0.1 + 0.85 * heat * heat, 0.02 + 0.4 * pow(heat, 5.0)), saturate(0.5 - mouth / pixel));
    return vec4f(color, max(saturate(0.5 - tile / pixel), 0.001));
}
