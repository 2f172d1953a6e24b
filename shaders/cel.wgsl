// Cel shading: light in a few flat bands, as in a hand-painted cartoon.

import kiln::lights::{incoming, light_count};
import kiln::mesh::{Surface, Vertex, place, towards_eye};
import kiln::phong::{Material, blinn_highlight};

struct Cel {
    /// How many tones there are. @range(1, 16) @default(4)
    levels: u32,
    /// Keeps a gradient within each band. @toggle @default(false)
    soft: u32,
}

@group(0) @binding(0) var<uniform> cel: Cel;
@group(0) @binding(1) var<uniform> material: Material;
@group(0) @binding(2) var base_color: texture_2d<f32>; // @default(1, 1, 1)
@group(0) @binding(3) var base_sampler: sampler;

// Rounds down to one of `levels` steps. Exactly 1 would be one more.
fn band(amount: f32) -> f32 {
    let levels = f32(max(cel.levels, 1u));
    return min(floor(amount * levels), levels - 1.0) / levels;
}

// @mesh(teapot)
@vertex
fn vs_main(vertex: Vertex) -> Surface {
    return place(vertex);
}

@fragment
fn fs_main(in: Surface) -> @location(0) vec4f {
    let base = textureSample(base_color, base_sampler, in.uv).rgb;
    let n = normalize(in.normal);
    let v = towards_eye(in.position);
    var color = vec3f(0.0);
    let count = light_count();
    for (var index = 0u; index < count; index++) {
        let light = incoming(index, in.position);
        let l = light.direction;
        // Falloff goes in before banding, or it would put a gradient on the bands.
        let smooth_diffuse = max(dot(n, l), 0.0) * light.strength;
        var ambient = 1.0;
        var diffuse = band(smooth_diffuse);
        var specular = band(blinn_highlight(n, l, v, material.shininess) * light.strength);
        if cel.soft == 1u {
            ambient *= diffuse;
            diffuse *= smooth_diffuse;
            specular *= blinn_highlight(n, l, v, 1.0 / f32(max(cel.levels, 1u)));
        }
        color += base * (light.ambient * material.ambient * ambient + light.color * material.diffuse * diffuse);
        color += light.specular * material.specular * specular;
    }
    return vec4f(color, 1.0);
}
