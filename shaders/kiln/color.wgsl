// Colour spaces. Lighting adds up only in linear light.

fn linear_from_srgb(encoded: vec3f) -> vec3f {
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded <= vec3f(0.04045));
}

fn srgb_from_linear(linear: vec3f) -> vec3f {
    return select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, linear * 12.92, linear <= vec3f(0.0031308));
}

fn luminance(linear: vec3f) -> f32 {
    return dot(linear, vec3f(0.2126, 0.7152, 0.0722));
}

// Hue, saturation and value, each in 0..1.
fn rgb_from_hsv(hsv: vec3f) -> vec3f {
    let pure = saturate(abs(fract(hsv.x + vec3f(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
    return hsv.z * mix(vec3f(1.0), pure, hsv.y);
}

// Brings any brightness into 0..1, as film does.
fn tone_map(linear: vec3f) -> vec3f {
    return 1.0 - exp(-linear);
}
