// A tuft of grass. Its bottom row is opaque, which is what shows along the top edge with `repeat` wrapping.

import kiln::noise::random;

@fragment
fn fs_main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let height = 1.0 - uv.y;
    let pixel = fwidth(uv.x);
    var color = vec3f(0.1, 0.24, 0.03);
    // Not quite zero, so that clear texels keep a colour through the export.
    var alpha = 0.001;
    for (var blade = 0; blade < 70; blade++) {
        let root = 0.5 + (random(vec2(blade, 1)) - 0.5) * 0.62;
        let tall = mix(0.96, 0.4, f32(blade) / 70.0) * mix(0.7, 1.0, random(vec2(blade, 2)));
        let lean = (root - 0.5) * 0.35 + (random(vec2(blade, 3)) - 0.5) * 0.3;
        let t = height / tall;
        let across = uv.x - root - lean * t * t * tall * 1.2;
        let half_width = 0.017 * (1.0 - t * t * t);
        let cover = saturate((half_width - abs(across)) / pixel + 0.5) * f32(t < 1.0);
        let green = mix(vec3f(0.1, 0.33, 0.03), vec3f(0.42, 0.55, 0.07), random(vec2(blade, 4)));
        let lit = green * mix(0.18, 1.1, sqrt(saturate(t))) * select(1.0, 0.7, across > 0.0);
        color = mix(color, lit, cover);
        alpha = max(alpha, cover);
    }
    return vec4f(color, alpha);
}
