//! Every preset on a second Vulkan driver, through OpenGL, and under Vulkan's own checks.

use crate::support::*;

const ONLY_OPENGL: &str = "VK_ICD_FILENAMES=none.json";

/// Compares each with its reference, and returns all that was printed.
fn draw_every_preset(variables: &str) -> String {
    let dir = Dir::with(&[]);
    let mut said = String::new();

    for name in preset_names() {
        let ran = dir.run(&format!("{variables} render {} -o out.png", reference_arguments(&name)));
        assert_eq!(ran.status, 0, "{name}: {}", ran.err);
        said += &(ran.out + &ran.err);

        // Drivers differ in where they put samples, and in how they choose a mip level.
        let drawn = image::open(dir.path("out.png")).unwrap().into_rgba8();
        let different = difference(&drawn, &reference_picture(&name));
        assert!(different < 0.03, "{name}: {different}");
    }
    said
}

#[test]
fn every_preset_draws_on_swiftshader() {
    assert!(Dir::with(&[]).ok(&format!("{SWIFTSHADER} doctor")).contains("SwiftShader Device · Vulkan"));
    assert_eq!(draw_every_preset(SWIFTSHADER), "");
}

#[test]
fn every_preset_draws_through_opengl_and_says_what_it_had_to_change() {
    assert!(Dir::with(&[]).ok(&format!("{ONLY_OPENGL} doctor")).contains(" · Gl"));
    assert!(draw_every_preset(ONLY_OPENGL).contains("depth peeling is drawn without multisampling"));
}

#[test]
fn every_preset_is_clean_under_the_validation_layer() {
    let variables = "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation";
    let loaded = Dir::with(&[]).run(&format!("{variables} VK_LOADER_DEBUG=layer render brick --size 4x4 -o out.png"));
    assert!(loaded.err.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation"), "{}", loaded.err);

    assert_eq!(draw_every_preset(variables), "");
}

#[test]
fn a_texture_that_opengl_would_read_as_black_is_an_error() {
    let head = "@group(0) @binding(0) var t: texture_2d_array<f32>;";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "", "return textureLoad(t, vec2i(), 0, 0);"))]);
    dir.fails(&format!("{ONLY_OPENGL} render a.wgsl -o out.png"), &["a.wgsl:1:", "an array of one layer"]);
}

#[test]
fn a_shader_that_leaves_no_room_for_the_guard_is_drawn_without_it_and_says_so() {
    let dir = Dir::with(&[]);
    let report = dir.ok("doctor");
    let most: usize = report.split(" storage buffers").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap();

    let head: String =
        (0..most).map(|at| format!("@group(0) @binding({at}) var<storage, read_write> b{at}: f32;\n")).collect();
    let sum: String = (0..most).map(|at| format!(" + b{at}")).collect();
    let body = format!("var x = 0.0; for (var i = 0; i < 4; i++) {{ x += 0.25{sum}; }} return vec4f(x);");
    dir.write("a.wgsl", fragment(&head, "", &body));

    let ran = dir.run("render a.wgsl --size 4x4 --probe 0,0");
    assert!(ran.out.starts_with("[1.0, 1.0, 1.0") && ran.err.contains("without the loop guard"), "{}", ran.err);
}

#[test]
fn opengl_reads_a_uniform_block_rightly_or_not_at_all() {
    let shader = |fields: &str| {
        let head = format!("struct U {{ {fields}, last: f32 }}\n@group(0) @binding(0) var<uniform> u: U;");
        fragment(&head, "", "return vec4f(u.last);")
    };
    let dir = Dir::with(&[("a.wgsl", &shader("turn: mat2x2f")), ("b.wgsl", &shader("@size(32) first: f32"))]);

    assert!(dir.ok(&format!("{ONLY_OPENGL} render a.wgsl --set last=1 --probe 0,0")).starts_with("[1.0"));
    dir.fails(&format!("{ONLY_OPENGL} render b.wgsl --probe 0,0"), &["b.wgsl:2:", "`@size`"]);
}
