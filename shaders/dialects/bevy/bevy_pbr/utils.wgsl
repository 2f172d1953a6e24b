// Stands in for Bevy's module of this name.

const PI = bevy_render::maths::PI;
const HALF_PI = bevy_render::maths::HALF_PI;
const E = bevy_render::maths::E;

// From pixels to 0..1 across the viewport.
fn coords_to_viewport_uv(pixel: vec2f, area: vec4f) -> vec2f {
    let from_corner = pixel - area.xy;
    return from_corner / area.zw;
}
