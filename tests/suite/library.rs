//! `kiln::pbr` and `kiln::sdf`, against arithmetic.

use std::f32::consts::PI;

use crate::support::*;

/// A sphere in a sky that is 1 all around, with no other light.
fn furnace(values: &str) -> Vec<f32> {
    let preset = format!(
        "{FLAT}[textures]\nenvironment = 'white.png'\n[[pass]]\nshader = 'kiln:/shaders/pbr.wgsl'\nmesh = 'sphere'
        [values]\n'lights[0].intensity' = 0\ntone_mapping = false\ntint = 1\n{values}"
    );
    let dir = Dir::with(&[("p.toml", &preset)]);
    image::RgbImage::from_pixel(64, 32, [255; 3].into()).save(dir.path("white.png")).unwrap();
    dir.probes("p.toml", &[[32, 32], [45, 32], [32, 8], [62, 32]]).iter().map(|pixel| pixel[0]).collect()
}

#[test]
fn a_white_furnace_gains_no_energy_and_loses_none() {
    for (metallic, roughness) in [(0, 0.0), (0, 0.5), (0, 1.0), (1, 0.0), (1, 0.5), (1, 1.0)] {
        let seen = furnace(&format!("metallic = {metallic}\nroughness = {roughness}"));
        assert!(seen.iter().all(|level| (0.99..1.002).contains(level)), "{metallic} {roughness}: {seen:?}");
    }

    // Head on, the roughest metal returns 1 - ln 2 of the light in one bounce.
    let once = furnace("metallic = 1\nroughness = 1\nmultiple_bounces = false")[0];
    assert!((once - (1.0 - 2.0_f32.ln())).abs() < 0.01, "{once}");
}

fn value_of(expression: &str) -> [f32; 4] {
    let shader = fragment("import kiln::{pbr, sdf};", "", &format!("return vec4f({expression});"));
    Dir::with(&[("a.wgsl", &shader)]).centre("a.wgsl --set output.format=rgba16float")
}

#[test]
fn a_light_is_reflected_as_the_gltf_specification_says() {
    // The eye is on the normal, the light 60° from it, and so the half vector 30° from both.
    let (cosine, half, alpha_squared) = (0.5_f32, 0.75_f32.sqrt(), 0.6_f32.powi(4));
    let distribution = alpha_squared / (PI * (half * half * (alpha_squared - 1.0) + 1.0).powi(2));
    let visibility = 0.5 / (cosine + (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt());
    let fresnel = |head_on: f32| head_on + (1.0 - head_on) * (1.0 - half).powi(5);

    let specular = PI * distribution * visibility * cosine;
    let paint = fresnel(0.04) * specular + (1.0 - fresnel(0.04)) * 0.8 * cosine;

    let reflected = |metallic: u32| {
        format!(
            "pbr::reflected(pbr::Finish(vec3f(0.8), {metallic}, 0.6), vec3f(0, 0, 1), vec3f(0, 0, 1), vec3f({half}, 0, 0.5)).r"
        )
    };
    let found = value_of(&format!("{}, {}, 0, 1", reflected(0), reflected(1)));
    assert!((found[0] - paint).abs() < 0.001 && (found[1] - fresnel(0.8) * specular).abs() < 0.001, "{found:?}");
}

#[test]
fn fields_give_true_distances() {
    let shapes = "sdf::sphere(vec3f(3, 4, 0), 1), sdf::box(vec3f(4, 6, 0), vec3f(1, 2, 3), 0),
        sdf::torus(vec3f(0, 4, 0), 3, 0.5), sdf::cylinder(vec3f(0, 0.5, 0), 3, 2, 0)";
    near(value_of(shapes), [4.0, 5.0, 4.5, -1.5]);

    let joined = "sdf::capsule(vec3f(5, 4, 0), vec3f(0), vec3f(2, 0, 0), 1), sdf::smooth_union(1, 1, 2),
        sdf::smooth_difference(-1, -0.5, 0), sdf::repeated(vec3f(7.5), vec3f(2)).x";
    near(value_of(joined), [4.0, 0.5, 0.5, -0.5]);
}
