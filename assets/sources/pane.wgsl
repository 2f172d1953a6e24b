// Red glass of alpha 0.25 in an opaque frame with rounded, clear corners.

fn rounded_square(point: vec2f, half_side: f32, radius: f32) -> f32 {
    let outside = abs(point) - half_side + radius;
    return length(max(outside, vec2f(0.0))) + min(max(outside.x, outside.y), 0.0) - radius;
}

@fragment
fn fs_main(@location(0) coord: vec2f) -> @location(0) vec4f {
    let pixel = fwidth(coord.x);
    let outer = rounded_square(coord, 1.02, 0.24);
    let glass = rounded_square(abs(coord) - 0.465, 0.435, 0.03);
    let opening = max(glass, rounded_square(coord, 0.9, 0.14));
    let bevel = smoothstep(0.0, 0.035, min(opening, -outer));
    let frame = vec3f(0.78, 0.76, 0.72) * mix(0.35, 1.0, bevel) * (0.9 + 0.1 * coord.y);
    let pane = mix(vec4f(0.9, 0.02, 0.02, 0.25), vec4f(frame, 1.0), saturate(opening / pixel + 0.5));
    return vec4f(pane.rgb, max(pane.a * saturate(0.5 - outer / pixel), 0.001));
}
