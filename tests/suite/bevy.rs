//! Shaders that were written for Bevy.

use crate::support::*;

const IMPORTS_2D: &str =
    "#import bevy_sprite::{mesh2d_vertex_output::VertexOutput, mesh2d_view_bindings::{globals, view}}";

fn material(imports: &str, color: &str) -> String {
    fragment(imports, "in: VertexOutput", &format!("return vec4f({color});"))
}

fn exact(dir: &Dir, arguments: &str, pixel: [u32; 2]) -> [f32; 4] {
    dir.probes(&format!("{arguments} --size 8x4 --set output.format=rgba16float"), &[pixel])[0]
}

#[test]
fn a_2d_material_fills_the_screen_and_gets_the_time_and_the_viewport() {
    let dir = Dir::with(&[
        ("uv.wgsl", &material(IMPORTS_2D, "in.uv, globals.time, f32(globals.frame_count)")),
        ("view.wgsl", &material(IMPORTS_2D, "view.viewport")),
    ]);
    assert_eq!(exact(&dir, "uv.wgsl --time 2 --frames 3 --fps 4", [0, 3]), [0.0625, 0.875, 2.5, 2.0]);
    assert_eq!(exact(&dir, "view.wgsl", [0, 0]), [0.0, 0.0, 8.0, 4.0]);
}

#[test]
fn a_3d_material_is_drawn_on_a_mesh_and_an_effect_reads_its_texture() {
    let effect = "#import bevy_core_pipeline::fullscreen_vertex_shader::FullscreenVertexOutput
        @group(0) @binding(0) var screen: texture_2d<f32>; // @default(0.5, 0.25, 1, 1) @data
        @fragment fn fragment(in: FullscreenVertexOutput) -> @location(0) vec4f { return textureLoad(screen, vec2(0), 0) * in.uv.y; }";
    let dir = Dir::with(&[
        ("effect.wgsl", effect),
        ("mesh.wgsl", &material("#import bevy_pbr::forward_io::VertexOutput", "normalize(in.world_normal), 1")),
    ]);
    near(exact(&dir, "effect.wgsl", [0, 3]), [0.4375, 0.21875, 0.875, 0.875]);

    let seen = dir.probes("mesh.wgsl --set output.clear=[0,0,0,0]", &[[32, 32], [1, 1]]);
    assert!(seen[0][2] > 0.99 && seen[1] == [0.0; 4], "{seen:?}");
}

#[test]
fn a_projects_own_modules_are_found_by_name_or_by_file_and_see_the_roots_defines() {
    let imports = format!(
        "{IMPORTS_2D}\n#import game::noise::{{one}}\n#import \"shaders/two.wgsl\"::two\n#import game::noise\n#define LOUD"
    );
    let dir = Dir::with(&[
        ("game/Cargo.toml", ""),
        ("game/assets/shaders/deep/a.wgsl", &material(&imports, "one(), two, noise::one(), game::noise::one()")),
        ("game/assets/shaders/two.wgsl", "#ifdef LOUD\nconst two = 2.0;\n#endif"),
        ("game/src/any_name.wgsl", "#define_import_path game::noise\nfn one() -> f32 { return 1.0; }"),
    ]);
    assert_eq!(exact(&dir, "game/assets/shaders/deep/a.wgsl", [0, 0]), [1.0, 2.0, 1.0, 1.0]);
}

#[test]
fn shader_defs_come_from_defines_and_uniforms_are_controls() {
    let head =
        format!("{IMPORTS_2D}\n@group(#{{MATERIAL_BIND_GROUP}}) @binding(0) var<uniform> gain: f32; // @default(0.25)");
    let body =
        "var x = gain;\n#ifdef DOUBLE\nx *= 2;\n#endif\n#ifdef VERTEX_UVS\nx += #{STEPS};\n#endif\nreturn vec4f(x);";
    let dir = Dir::with(&[("a.wgsl", &fragment(&head, "in: VertexOutput", body))]);

    assert_eq!(exact(&dir, "a.wgsl --set STEPS=4", [0, 0])[0], 4.25);
    assert_eq!(exact(&dir, "a.wgsl --set STEPS=4 --set DOUBLE=true --set gain=1", [0, 0])[0], 6.0);
    assert_eq!(exact(&dir, "a.wgsl --set STEPS=4 --show 9:x", [0, 0])[0], 4.25);
    dir.fails("check a.wgsl", &["a.wgsl:9:6", "`STEPS` has no value"]);
}

#[test]
fn the_same_modules_serve_a_wesl_file() {
    let head = "import bevy_sprite_render::mesh2d_vertex_output::VertexOutput;
        @group(constants::MATERIAL_BIND_GROUP) @binding(0) var<uniform> gain: f32; // @default(0.25)";
    let dir = Dir::with(&[("a.wesl", &material(head, "in.uv, gain, 1"))]);
    assert_eq!(exact(&dir, "a.wesl", [0, 3]), [0.0625, 0.875, 0.25, 1.0]);
}

#[test]
fn a_module_without_a_stand_in_is_an_error_only_if_it_is_used() {
    let imports = format!("{IMPORTS_2D}\n#import bevy_pbr::pbr_functions::apply_pbr_lighting");
    let dir = Dir::with(&[
        ("unused.wgsl", &material(&imports, "1")),
        ("used.wgsl", &material(&imports, "apply_pbr_lighting()")),
        ("typo.wgsl", &material(IMPORTS_2D, "globals.tim")),
    ]);
    dir.ok("check unused.wgsl");
    dir.fails("check used.wgsl", &["used.wgsl:2:", "no stand-in here for Bevy's `bevy_pbr::pbr_functions`"]);
    dir.fails("check typo.wgsl", &["typo.wgsl:3:22"]);
}

#[test]
fn a_plain_uniform_called_viewport_is_still_a_control() {
    let head = "@group(0) @binding(0) var<uniform> viewport: vec4f; // @default(0.5)";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "", "return viewport;"))]);
    assert_eq!(exact(&dir, "a.wgsl", [0, 0]), [0.5; 4]);
}
