// The Phong and Blinn reflection models. n is the unit normal, l points to the light and v to the eye.

import super::lights::{incoming, light_count};

struct Material {
    /// Ka: how much ambient light it returns. @color @default(0.8, 0.3, 0.12)
    ambient: vec3f,
    /// Kd: the colour of the surface. @color @default(0.8, 0.3, 0.12)
    diffuse: vec3f,
    /// Ks: the colour of its highlights. @color @default(0.6, 0.6, 0.6)
    specular: vec3f,
    /// Higher makes the highlight smaller. @range(1, 512) @log @default(48)
    shininess: f32,
}

// Is the light's mirror image in the eye?
fn phong_highlight(n: vec3f, l: vec3f, v: vec3f, shininess: f32) -> f32 {
    return select(0.0, pow(max(dot(reflect(-l, n), v), 1e-9), shininess), dot(n, l) > 0.0);
}

// Is the normal halfway between the light and the eye?
fn blinn_highlight(n: vec3f, l: vec3f, v: vec3f, shininess: f32) -> f32 {
    return select(0.0, pow(max(dot(n, normalize(l + v)), 1e-9), shininess), dot(n, l) > 0.0);
}

// The sum over all lights.
fn shade(material: Material, world_position: vec3f, n: vec3f, v: vec3f, use_blinn: bool) -> vec3f {
    var sum = vec3f(0.0);
    let count = light_count();
    for (var index = 0u; index < count; index++) {
        let light = incoming(index, world_position);
        let l = light.direction;
        let highlight = select(phong_highlight(n, l, v, material.shininess), blinn_highlight(n, l, v, material.shininess), use_blinn);
        let diffuse = light.color * material.diffuse * max(dot(n, l), 0.0);
        sum += light.ambient * material.ambient + light.strength * (diffuse + light.specular * material.specular * highlight);
    }
    return sum;
}

fn phong(material: Material, world_position: vec3f, n: vec3f, v: vec3f) -> vec3f {
    return shade(material, world_position, n, v, false);
}

fn blinn(material: Material, world_position: vec3f, n: vec3f, v: vec3f) -> vec3f {
    return shade(material, world_position, n, v, true);
}
