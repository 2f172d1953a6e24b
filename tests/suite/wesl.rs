//! WESL's conditions and packages, and the defines that drive them.

use crate::support::*;

const TONES: &str = "@if(warm) const tone = 0.75;\n@elif(cool) const tone = 0.5;\n@else const tone = 0.25;";

/// A shader that draws `red` where `head` declares it.
fn red(head: &str, red: &str) -> String {
    fragment(head, "", &format!("return vec4f({red}, 0, 0, 1);"))
}

fn preset(top: &str, pass: &str) -> String {
    format!("{top}\noutput.format = 'rgba16float'\n[[pass]]\nshader = 'a.wesl'\n{pass}\n")
}

#[test]
fn a_flag_is_off_until_the_preset_a_pass_a_variant_or_the_command_line_sets_it() {
    let variant = "[variant.hot]\ndefines.warm = true\n[variant.own]\npass.a.defines.cool = false";
    let dir = Dir::with(&[
        ("a.wesl", &red(TONES, "tone")),
        ("none.toml", &preset("", "")),
        ("top.toml", &(preset("defines = { cool = true }", "") + variant)),
        ("pass.toml", &preset("defines.warm = true", "defines.warm = false")),
    ]);

    for (arguments, tone) in [
        ("none.toml", 0.25),
        ("none.toml --set warm=true", 0.75),
        ("none.toml --set defines.cool=true", 0.5),
        ("top.toml", 0.5),
        ("top.toml --variant hot", 0.75),
        ("top.toml --variant own", 0.25),
        ("pass.toml", 0.25),
        ("pass.toml --set warm=true", 0.75),
    ] {
        assert_eq!(dir.centre(arguments)[0], tone, "{arguments}");
    }
    dir.fails("render none.toml --set wram=true --probe 0,0", &["`wram`"]);
}

#[test]
fn two_passes_can_use_one_file_with_different_flags() {
    let second = "[[pass]]\nname = 'b'\nshader = 'a.wesl'\ndefines.warm = true\nstate.blend = 'additive'";
    let dir = Dir::with(&[("a.wesl", &red(TONES, "tone")), ("p.toml", &preset("", second))]);
    assert_eq!(dir.centre("p.toml")[0], 1.0);
}

#[test]
fn a_flag_can_bring_in_an_import_and_a_uniform_that_is_then_set() {
    let head = "@if(lit) import package::light::gain;";
    let dir = Dir::with(&[
        ("a.wesl", &red(head, "gain")),
        ("light.wesl", "@group(0) @binding(0) var<uniform> gain: f32;"),
        ("p.toml", &preset("", "")),
    ]);
    dir.fails("check p.toml", &["a.wesl:3:14", "`gain`"]);
    assert_eq!(dir.centre("p.toml --set gain=3 --set lit=true")[0], 3.0);
}

#[test]
fn a_hint_goes_with_the_member_that_it_describes() {
    let head = "struct U {\n// @default(9)\n@if(big)\na: f32,\n@if(big) b: f32, // @default(8)\n// @default(2)\n@if(!big)\nc: f32,
        d: f32, // @default(3)\n}\n@group(0) @binding(0) var<uniform> u: U;";
    let dir = Dir::with(&[("a.wesl", &red(head, "u.c * 10 + u.d")), ("p.toml", &preset("", ""))]);
    assert_eq!(dir.centre("p.toml")[0], 23.0);
}

#[test]
fn errors_values_and_exports_follow_the_branch_that_is_kept() {
    let body = "@if(warm) let x = 0.75;\n@else let x = 0.25;\n@if(broken) nonsense();\nreturn vec4f(x);";
    let dir = Dir::with(&[("a.wesl", &fragment("", "", body))]);

    dir.fails("render a.wesl --set broken=true --probe 0,0", &["a.wesl:5:13", "nonsense"]);
    assert_eq!(dir.centre("a.wesl --set warm=true --show 3:x")[0], 0.75);
    assert_eq!(dir.centre("a.wesl --show 4:x")[0], 0.25);
    dir.fails("render a.wesl --show 3:x --probe 0,0", &["cannot show `x`"]);

    let exported = dir.ok("export a.wesl --to wgsl");
    assert!(
        exported.contains("let x = 0.25;") && !exported.contains("0.75") && !exported.contains("@else"),
        "{exported}"
    );
}

#[test]
fn a_constant_keeps_the_type_that_it_was_written_with_and_stays_one_expression() {
    let head = "@if(CENTER) import constants::CENTER;\n@else const CENTER = vec2f(0);";
    let dir = Dir::with(&[("a.wesl", &red(head, "constants::ONE / 2 + CENTER.y"))]);

    for (defines, value) in [("ONE = 1", 0.0), ("ONE = 1.0", 0.5), ("ONE = '1 + 3', CENTER = 'vec2f(1, 4)'", 6.0)] {
        dir.write("p.toml", preset(&format!("defines = {{ {defines} }}"), ""));
        assert_eq!(dir.centre("p.toml")[0], value, "{defines}");
    }

    // A copy is written anew from what was read.
    dir.write("p.toml", preset("defines.ONE = 1.0", ""));
    dir.ok("new copy --from p.toml");
    assert_eq!(dir.centre("copy/p.toml")[0], 0.5);

    dir.fails("check a.wesl", &["a.wesl:4:14", "`constants::ONE` has no value", "--set ONE=VALUE"]);
    for text in ["1; const B = 2", "1) + (2", "1 // 2", "1 /* 2", "@id(1)", ""] {
        dir.write("p.toml", preset(&format!("defines.ONE = '{text}'"), ""));
        dir.fails("check p.toml", &["p.toml:1:15", "one expression"]);
    }
}

#[test]
fn a_define_that_nothing_uses_gets_a_warning() {
    let dir = Dir::with(&[("a.wesl", &red(TONES, "tone")), ("p.toml", &preset("defines.wram = true", ""))]);
    let ran = dir.run("check p.toml");
    assert!(
        ran.status == 0 && ran.err.contains("p.toml:1:") && ran.err.contains("did you mean `warm`?"),
        "{}",
        ran.err
    );
}

#[test]
fn a_wesl_file_wins_over_a_wgsl_file_of_its_name() {
    let dir = Dir::with(&[
        ("a.wesl", &red("import package::m::k;", "k")),
        ("m.wesl", "const k = 1.0;"),
        ("m.wgsl", "const k = 0.0;"),
    ]);
    assert_eq!(dir.centre("a.wesl")[0], 1.0);
}

#[test]
fn a_named_package_is_found_by_path_in_node_modules_or_beside_the_shader() {
    let manifest = "[dependencies]\nnear = { path = '../near' }\nnpm = { package = '@scope/shaders' }";
    let dir = Dir::with(&[
        ("app/wesl.toml", manifest),
        ("app/shaders/a.wesl", &red("import near::math::one;\nimport npm;", "one + npm::two + copied::m::four")),
        ("app/shaders/base.wesl", "const k = 64.0;"),
        ("app/shaders/copied/m.wgsl", "const four = 4.0;"),
        // Inside a package, `package::` means that package.
        ("near/wesl.toml", "[package]\nroot = 'src'"),
        ("near/src/math.wesl", "const one = package::base::k;"),
        ("near/src/base.wesl", "const k = 1.0;"),
        ("node_modules/@scope/shaders/wesl.toml", ""),
        ("node_modules/@scope/shaders/shaders/lib.wesl", "const two = 2.0;"),
    ]);
    assert_eq!(dir.centre("app/shaders/a.wesl --set output.format=rgba16float")[0], 7.0);

    // The manifest counts wherever the command is run from.
    let inside = dir.command().current_dir(dir.path("app/shaders")).args(["check", "a.wesl"]).output().unwrap();
    assert!(inside.status.success(), "{}", String::from_utf8_lossy(&inside.stderr));

    dir.write("app/wesl.toml", "");
    dir.fails("check app/shaders/a.wesl", &["a.wesl:2:8", "unknown package `npm`", "[dependencies]"]);
    dir.write("app/wesl.toml", "[dependencies\n");
    dir.fails("check app/shaders/a.wesl", &["wesl.toml:1:"]);
}

#[test]
fn a_library_may_call_itself_by_its_published_name() {
    let dir = Dir::with(&[
        ("checkout/wesl.toml", "root = '.'"),
        ("checkout/package.json", r#"{ "name": "my-lib" }"#),
        ("checkout/color/a.wesl", &red("import my_lib::math::k;", "k")),
        ("checkout/math.wesl", "const k = 1.0;"),
    ]);
    assert_eq!(dir.centre("checkout/color/a.wesl")[0], 1.0);
}
