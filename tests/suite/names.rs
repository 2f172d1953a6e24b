//! A user's names mean what WGSL says, whatever we add to the shader or link into it.

use crate::support::*;

const UV: &str = "@location(0) uv: vec2f";

fn centre(files: &[(&str, &str)], arguments: &str) -> [f32; 4] {
    let dir = Dir::with(files);
    let ran = dir.run(&format!("check {}", files[0].0));
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
    dir.centre(&format!("{} {arguments}", files[0].0))
}

#[test]
fn a_function_or_a_uniform_may_have_the_name_of_a_builtin() {
    let own = "fn saturate(v: vec3f) -> vec3f { return clamp(v, vec3f(0), vec3f(1)); }";
    let shader = fragment(own, UV, "return vec4f(saturate(vec3f(uv, 2.0)), 1);");
    near(centre(&[("a.wgsl", &shader)], ""), [0.5, 0.5, 1.0, 1.0]);

    for name in ["max", "floor", "pow", "select", "vec3f", "i32"] {
        let uniform = format!("@group(0) @binding(0) var<uniform> {name}: f32; // @default(0.5)");
        let body = format!("var at = uv; for (var n = 0; n < 1; n++) {{ at *= {name}; }}\nreturn vec4f(at, 0, 1);");
        near(centre(&[("a.wgsl", &fragment(&uniform, UV, &body))], ""), [0.25, 0.25, 0.0, 1.0]);
    }
}

#[test]
fn a_parameter_may_hide_a_type() {
    let head = "struct ray { at: vec2f }
        fn march(ray: ray) -> ray { var r = ray; for (var i = 0; i < 4; i++) { r.at *= 0.5; } return r; }";
    let shader = fragment(head, UV, "return vec4f(march(ray(uv)).at, 0, 1);");
    near(centre(&[("a.wgsl", &shader)], ""), [0.03125, 0.03125, 0.0, 1.0]);
}

#[test]
fn depth_peeling_does_not_call_the_users_saturate() {
    let own = "fn saturate(x: f32) -> f32 { return clamp(x, 0.05, 0.9); }";
    let inputs = "@builtin(front_facing) f: bool, @location(0) normal: vec3f";
    let shader = fragment(own, inputs, "return vec4f(f32(f), f32(!f), 0, 0.5);");
    let preset = "[output]\nformat = 'rgba16float'\nclear = [0, 0, 0, 0]\n[[pass]]\nshader = 'a.wgsl'\nmesh = 'sphere'
        order = 'independent'\nstate = { blend = 'alpha', depth_write = false }";
    near(centre(&[("p.toml", preset), ("a.wgsl", &shader)], ""), [0.5, 0.25, 0.0, 0.75]);
}

#[test]
fn an_imported_module_does_not_see_the_importers_names() {
    let import = "import kiln::noise::value_noise;";
    let body = "return vec4f(value_noise(uv * 7.0));";
    let own_mix = format!("{import}\nfn mix(a: f32, b: f32, t: f32) -> f32 {{ return a; }}");
    let found = centre(&[("a.wgsl", &fragment(&own_mix, UV, body))], "");
    assert_eq!(found, centre(&[("a.wgsl", &fragment(import, UV, body))], ""));
    near(found, [0.784; 4]);
}

#[test]
fn the_importer_does_not_see_a_modules_private_names() {
    let library =
        "fn mix(a: f32, b: f32, t: f32) -> f32 { return 0.25; }\nfn own() -> f32 { return mix(0.0, 1.0, 0.5); }";
    let shader = fragment("import package::lib::own;", "", "return vec4f(own(), mix(0.0, 1.0, 0.75f), 0, 1);");
    near(centre(&[("a.wgsl", &shader), ("lib.wgsl", library)], ""), [0.25, 0.75, 0.0, 1.0]);
}

#[test]
fn a_control_or_entry_point_that_had_to_be_renamed_keeps_its_name_outside() {
    let library = "fn half(x: f32) -> f32 { return max(floor(x), min(x, 1.0)) / 2.0; }";
    let shader = "import package::lib::half;
        @group(0) @binding(0) var<uniform> max: f32; // @default(0.5)
        override floor = 0.0;
        @fragment fn min() -> @location(0) vec4f { return vec4f(max, half(max), floor, 1); }";
    let preset = "[[pass]]\nshader = 'a.wgsl'\nfragment = 'min'\nvalues = { floor = 0.75 }";
    let files = [("p.toml", preset), ("a.wgsl", shader), ("lib.wgsl", library)];
    near(centre(&files, ""), [0.5, 0.25, 0.75, 1.0]);
    near(centre(&files, "--set max=1"), [1.0, 0.5, 0.75, 1.0]);

    // Exported code has to use the names of the exported text.
    let dir = Dir::with(&files);
    let script = dir.ok("export p.toml --to js");
    assert!(["fn min_2(", "\"entryPoint\": \"min_2\"", "\"floor_2\": 0.75"].iter().all(|part| script.contains(part)));
    dir.ok("export p.toml --to hlsl");
    dir.ok("export p.toml --to wgsl -o one.wgsl");
    near(dir.centre("one.wgsl"), [0.5, 0.25, 0.0, 1.0]);
}

#[test]
fn a_local_does_not_capture_an_item_that_is_used_under_another_name() {
    let library = "@group(0) @binding(0) var<uniform> gain: f32; // @default(0.25)";
    let body = "let gain = 1.0;\nreturn vec4f(theirs, package::lib::gain, gain, 1);";
    let files = [("a.wgsl", &*fragment("import package::lib::gain as theirs;", "", body)), ("lib.wgsl", library)];
    near(centre(&files, ""), [0.25, 0.25, 1.0, 1.0]);
    near(centre(&files, "--set gain=0.5"), [0.5, 0.5, 1.0, 1.0]);
}

#[test]
fn a_name_that_only_another_file_declares_works_with_a_warning() {
    let root =
        fragment("import package::lib::g;\nconst K = 0.25;\nconst step = 0.5;", "", "return vec4f(g(), h(), 1);");
    let library = "fn g() -> vec2f {\n  return vec2f(K, step + 0.0 * h());\n}\nfn h() -> f32 { return 0.75; }";
    let dir = Dir::with(&[("a.wgsl", &root), ("lib.wgsl", library)]);
    near(dir.centre("a.wgsl"), [0.25, 0.5, 0.75, 1.0]);

    let ran = dir.run("check a.wgsl");
    assert_eq!(ran.status, 0);
    for warning in [
        "lib.wgsl:2:16: warning: `K` is not imported here; the one in a.wgsl is used",
        "lib.wgsl:2:19: warning: `step` is not imported here",
        "a.wgsl:5:19: warning: `h` is not imported here; the one in lib.wgsl is used",
    ] {
        assert!(ran.err.contains(warning), "{}", ran.err);
    }
}

#[test]
fn an_import_whose_name_is_taken_gets_a_warning() {
    for (head, warning, value) in [
        (
            "import package::one::k;\nconst k = 0.75;",
            "a.wgsl:1:22: warning: this import of `k` is not used: line 2",
            0.75,
        ),
        ("import package::one::k;\nimport package::two::k;", "a.wgsl:2:22: warning: this import of `k`", 0.25),
    ] {
        let shader = fragment(head, "", "return vec4f(k);");
        let dir = Dir::with(&[("a.wgsl", &shader), ("one.wgsl", "const k = 0.25;"), ("two.wgsl", "const k = 0.5;")]);
        let ran = dir.run("check a.wgsl");
        assert!(ran.status == 0 && ran.err.contains(warning), "{}", ran.err);
        near(dir.centre("a.wgsl"), [value; 4]);
    }
}

#[test]
fn a_hint_survives_any_expression_in_a_template_list() {
    for length in ["1 << 1", "(4 >> 1)", "select(1, 2, 2 > 1)", "select(1, 2, 1 <= 2)"] {
        let head = format!(
            "struct U {{\n  table: array<vec4f, {length}>,\n  gain: f32, // @default(0.25)\n}}
            @group(0) @binding(0) var<uniform> u: U;"
        );
        near(centre(&[("a.wgsl", &fragment(&head, UV, "return vec4f(u.gain);"))], ""), [0.25; 4]);
    }
}

#[test]
fn identifiers_follow_unicode() {
    let thai = fragment("", "@location(0) ตำแหน่ง: vec2f", "return vec4f(ตำแหน่ง, 0, 1);");
    near(centre(&[("a.wgsl", &thai)], ""), [0.5, 0.5, 0.0, 1.0]);

    let library = "@group(0) @binding(0) var<uniform> स्तर: f32; // @default(0.25)";
    let root = fragment("import package::lib::स्तर;", "", "return vec4f(स्तर);");
    near(centre(&[("a.wgsl", &root), ("lib.wgsl", library)], ""), [0.25; 4]);
}

#[test]
fn a_unicode_line_break_does_not_hide_a_loop_from_the_guard() {
    for line_break in ['\u{2028}', '\u{2029}', '\u{85}', '\u{b}', '\u{c}'] {
        let body = format!(
            "var s = uv.x; for (var i = 0; i < 2; i++) {{}}\n// {line_break}while s < 2.0 {{ s *= 0.5; }}\nreturn vec4f(s);"
        );
        Dir::with(&[("a.wgsl", &fragment("", UV, &body))])
            .fails("render a.wgsl --size 8x8 -o a.png", &["a.wgsl:4:5:", "was stopped at"]);
    }
}
