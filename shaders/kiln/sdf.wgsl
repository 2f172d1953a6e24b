// Signed distance fields: each function gives how far a point is from a shape, and less than 0 inside it.
// The shapes lie around the origin. To move one, move the point the other way.

struct Ray {
    origin: vec3f,
    direction: vec3f, // Unit length.
}

// From the near plane, through the point of the screen that `ndc` names.
fn camera_ray(inverse_view_projection: mat4x4f, ndc: vec2f) -> Ray {
    let near = inverse_view_projection * vec4f(ndc, 0.0, 1.0);
    let beyond = inverse_view_projection * vec4f(ndc, 0.9, 1.0);
    return Ray(near.xyz / near.w, normalize(beyond.xyz / beyond.w - near.xyz / near.w));
}

fn sphere(p: vec3f, radius: f32) -> f32 {
    return length(p) - radius;
}

// `reach` is half its size. Rounding takes the corners off, and leaves the size as it is.
fn box(p: vec3f, reach: vec3f, rounding: f32) -> f32 {
    let past = abs(p) - reach + rounding;
    return length(max(past, vec3f(0.0))) + min(max(past.x, max(past.y, past.z)), 0.0) - rounding;
}

// It lies flat, around the y axis.
fn torus(p: vec3f, radius: f32, thickness: f32) -> f32 {
    return length(vec2f(length(p.xz) - radius, p.y)) - thickness;
}

// It stands along the y axis.
fn cylinder(p: vec3f, radius: f32, half_height: f32, rounding: f32) -> f32 {
    let past = vec2f(length(p.xz) - radius, abs(p.y) - half_height) + rounding;
    return length(max(past, vec2f(0.0))) + min(max(past.x, past.y), 0.0) - rounding;
}

fn capsule(p: vec3f, start: vec3f, end: vec3f, radius: f32) -> f32 {
    let axis = end - start;
    return distance(p, start + axis * saturate(dot(p - start, axis) / max(dot(axis, axis), 1e-12))) - radius;
}

// Both shapes, melted together where they are within `width` of each other. With 0 it is `min`.
fn smooth_union(a: f32, b: f32, width: f32) -> f32 {
    let overlap = max(width - abs(a - b), 0.0);
    return min(a, b) - overlap * overlap / max(4.0 * width, 1e-12);
}

// What is in both.
fn smooth_intersection(a: f32, b: f32, width: f32) -> f32 {
    return -smooth_union(-a, -b, width);
}

// The first, with the second cut out of it.
fn smooth_difference(a: f32, b: f32, width: f32) -> f32 {
    return smooth_intersection(a, -b, width);
}

// The point within its cell of an endless grid.
fn repeated(p: vec3f, spacing: vec3f) -> vec3f {
    return p - spacing * round(p / spacing);
}

// The point within one of `count` slices around the y axis. That slice lies along +x.
fn repeated_around(p: vec3f, count: f32) -> vec3f {
    let slice = 6.28318531 / count;
    let angle = atan2(p.z, p.x);
    let within = angle - slice * round(angle / slice);
    return vec3f(cos(within) * length(p.xz), p.y, sin(within) * length(p.xz));
}
