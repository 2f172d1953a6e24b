//! The built-in presets, against their reference pictures and against arithmetic.

use crate::support::*;

/// One technique's shader on one mesh, seen flat.
fn flat(name: &str, mesh: &str, values: &str) -> Dir {
    Dir::with(&[(
        "p.toml",
        &format!(
            "{FLAT}[[pass]]\nname = 'p'\nshader = 'kiln:/shaders/{name}.wgsl'\nmesh = '{mesh}'\n[values]\n{values}"
        ),
    )])
}

/// scripts/check-mesa runs this test by its name.
#[test]
fn every_preset_matches_its_reference() {
    let dir = Dir::with(&[]);
    let listed = dir.ok("list");
    let mut names: Vec<&str> = listed.lines().map(|line| line.split(' ').next().unwrap()).collect();
    names.sort_unstable();
    assert_eq!(names, preset_names());

    for name in names {
        assert_eq!(dir.run(&format!("check {name}")).err, "");
        let different = difference(&dir.image(&reference_arguments(name)), &reference_picture(name));
        assert!(different < 0.01, "{name}: {different}");
    }
}

#[test]
fn every_presets_shader_draws_alone() {
    let dir = Dir::with(&[]);
    for name in preset_names() {
        let alone = dir.image(&format!("kiln:/shaders/{name}.wgsl"));
        assert!(alone.pixels().any(|pixel| *pixel != alone[(0, 0)]), "{name} alone is blank");
    }
}

#[test]
fn every_variant_changes_the_picture_unless_it_only_names_what_its_preset_does() {
    let (dir, mut count) = (Dir::with(&[]), 0);
    for name in preset_names() {
        let arguments = reference_arguments(&name);
        let plain = dir.image(&arguments);

        let text = std::fs::read_to_string(repo(&format!("presets/{name}.toml"))).unwrap();
        for variant in text.lines().filter_map(|line| line.strip_prefix("[variant.")?.strip_suffix(']')) {
            let is_plain = match variant {
                "independent" | "source-alpha" => true,
                "sorted" | "far" => name != "order-independent",
                _ => false,
            };
            assert_eq!(dir.image(&format!("{arguments} --variant {variant}")) == plain, is_plain, "{name} {variant}");
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn bricks_lie_where_the_formula_says() {
    let image = flat("brick", "quad", "brick_color = [1, 0, 0]\nmortar_color = [0, 1, 0]\nfilter_edges = false")
        .image("p.toml --size 203x203");
    let wrong = image.enumerate_pixels().filter(|&(x, y, pixel)| {
        let (u, v) = (((x as f32 + 0.5) / 101.5 - 1.0) / 0.3, (1.0 - (y as f32 + 0.5) / 101.5) / 0.15);
        let u = if (v / 2.0).rem_euclid(1.0) > 0.5 { u + 0.5 } else { u };
        (pixel[0] > pixel[1]) != (u.rem_euclid(1.0) <= 0.9 && v.rem_euclid(1.0) <= 0.85)
    });
    // The middle row and column lie exactly on a joint.
    assert!(wrong.filter(|&(x, y, _)| x != 101 && y != 101).count() < 40);
    near(
        flat("brick", "quad", "show_cells = true").probes("p.toml --size 200x200", &[[114, 94]])[0],
        [0.425, 0.425, 0.425, 1.0],
    );
}

#[test]
fn the_lattice_drops_64_percent_and_lights_both_sides() {
    let dir = flat("perforated", "quad", "outside_color = [1, 0, 0]\ninside_color = [0, 1, 0]\n'lattice.specular' = 0");
    let image = dir.image("p.toml --size 300x300");
    assert_eq!(image.pixels().filter(|pixel| pixel[0] == 0).count(), 300 * 300 * 64 / 100);
    let [front, back] = [0, 180].map(|turn| dir.centre(&format!("p.toml --set bar_width=1 --set pass.p.objects=[{{rotation=[0,{turn},0]}}] --set lights[0].color=1 --set lights[0].ambient=0")));
    near(back, [0.0, front[0], 0.0, 1.0]);
    assert!(front[0] > 0.5);
}

#[test]
fn phong_blinn_cel_and_gooch_follow_their_formulas_under_every_light() {
    let light = "lights = [{ color = 0.8, ambient = 0.1, specular = 0.5, direction = [3, 0, 4], position = [1.2, 0, 1.6], falloff = [0.5, 0.25, 0.25], aim = [0, 0, 0] }]\n";
    let material = "material = { ambient = 0.5, diffuse = 0.6, specular = 0.4, shininess = 3 }";
    for (kind, strength) in [("directional", 1.0), ("point", 0.5), ("spot", 0.5)] {
        let grey = |name: &str, more: &str| {
            flat(name, "quad", &format!("{light}'lights[0].kind' = '{kind}'\n{more}")).centre("p.toml")[0]
        };
        let close =
            |found: f32, wanted: f32| assert!((found - wanted).abs() < 0.003, "{kind}: {found} is not {wanted}");
        close(grey("phong", material), 0.05 + strength * (0.48 * 0.8 + 0.2 * 0.8_f32.powi(3)));
        close(
            grey("phong", &format!("highlight = 'blinn'\n{material}")),
            0.05 + strength * (0.48 * 0.8 + 0.2 * 0.9_f32.powf(1.5)),
        );
        let band = |amount: f32| (amount * strength * 4.0).floor() / 4.0;
        close(grey("cel", material), 0.05 + 0.48 * band(0.8) + 0.2 * band(0.9_f32.powf(1.5)));
        close(grey("gooch", "base_color = 1\ngooch = { ambient = 0, specular = 0 }"), 0.2 + 0.8 * 0.9 * strength);
        let wall = grey("normal-mapping", "strength = 0\n'bumps.specular' = 0");
        close(wall, grey("parallax-mapping", "mode = 'unmapped'\n'relief.specular' = 0"));
    }
    near(
        flat("phong", "quad", &format!("{light}'lights[0].kind' = 'spot'\n'lights[0].aim' = [5, 0, 0]\n{material}"))
            .centre("p.toml"),
        [0.05, 0.05, 0.05, 1.0],
    );
    let gooch = flat("gooch", "quad", "base_color = 1\ngooch = { ambient = 0, specular = 0 }");
    near(gooch.centre("p.toml --set lights[0].direction=[0,0,1]"), [1.0, 1.0, 0.6, 1.0]);
    near(gooch.centre("p.toml --set lights[0].direction=[0,0,-1]"), [0.2, 0.2, 0.6, 1.0]);
    for levels in [4, 6] {
        let image = flat("cel", "sphere", &format!("levels = {levels}\n'material.specular' = 0"))
            .image("p.toml --set output.msaa=1");
        assert_eq!(image.pixels().filter(|pixel| pixel[0] > 0).collect::<std::collections::HashSet<_>>().len(), levels);
    }
}

#[test]
fn maps_reduce_to_the_simpler_picture() {
    let dir = flat("parallax-mapping", "quad", "");
    image::RgbImage::from_pixel(2, 2, [128, 128, 255].into()).save(dir.path("flat.png")).unwrap();
    let image = |more: &str| dir.image(&format!("p.toml --set camera.position=[2,1,3] {more}"));
    assert_eq!(
        difference(&image("--set mode=normal --set textures.normal_map=flat.png"), &image("--set mode=unmapped")),
        0.0
    );
    assert_eq!(difference(&image("--set height_scale=0"), &image("--set mode=normal")), 0.0);
    assert!(difference(&image(""), &image("--set mode=normal")) > 0.1);
    // Green is up the image, so such a map faces a light from above.
    image::RgbImage::from_pixel(2, 2, [128, 218, 218].into()).save(dir.path("up.png")).unwrap();
    let lit = |flip: bool| {
        dir.centre(&format!(
            "p.toml --set textures.normal_map=up.png --set lights[0].direction=[0,1,1] --set flip_green={flip}"
        ))[0]
    };
    assert!(lit(false) > 5.0 * lit(true));
}

#[test]
fn the_state_lessons_hold() {
    let dir = Dir::with(&[]);
    near(dir.centre("blend-lab"), [0.4, 0.0, 0.6, 0.76]);
    near(dir.centre("blend-lab --variant source-alpha"), [0.4, 0.0, 0.6, 0.6]);
    assert!(dir.image("face-culling --variant clockwise") == dir.image("face-culling --variant cull-front"));
    let inside = dir.image("face-culling --variant inside --set pass.cube.state.cull=back");
    assert!(inside.pixels().all(|pixel| *pixel == inside[(0, 0)]));

    let glass = flat("see-inside", "quad", "").image("p.toml --size 512x512 --transparent");
    let wood = image::open(repo("assets/textures/crate.png")).unwrap().into_rgb32f();
    let is_wrong = |(seen, stored): (&image::Rgba<u8>, &image::Rgb<f32>)| {
        (seen[3] < 200) != (stored.0.iter().map(|part| part * part).sum::<f32>() > 0.95 * 0.95)
    };
    assert!(glass.pixels().zip(wood.pixels()).filter(|&pair| is_wrong(pair)).count() < 50);

    let pane = flat("windows", "quad", "")
        .probes("p.toml --size 200x200 --set textures.pane.wrap=clamp-to-edge", &[[75, 25], [100, 50], [50, 0]]);
    assert!((pane[0][3] - 0.25).abs() < 0.01 && pane[1][3] > 0.99 && pane[2][3] < 0.01, "{pane:?}");
    let top_edge = |wrap: &str| {
        flat("grass", "quad", "").probes(
            &format!("p.toml --size 1400x1400 --set output.msaa=1 --set textures.blades.wrap={wrap}"),
            &[[660, 0]],
        )[0][3]
    };
    assert!(top_edge("repeat") > 0.1 && top_edge("clamp-to-edge") == 0.0);
    let corner =
        |cutoff: f32| flat("grass", "quad", &format!("alpha_cutoff = {cutoff}")).probes("p.toml", &[[18, 3]])[0][1];
    assert!(corner(0.0) > 0.1 && corner(0.1) == 0.0);

    let ink = |more: &str| {
        dir.image(&format!("outline --size 201x201 --mesh sphere {more}"))
            .enumerate_pixels()
            .filter(|&(x, y, pixel)| y == 100 && x < 100 && pixel[0] < 100)
            .count()
    };
    assert!((4..=6).contains(&ink("--variant hull --set hull_width=5")) && (1..=3).contains(&ink("")));
}
