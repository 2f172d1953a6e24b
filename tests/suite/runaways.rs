//! Shaders that would run, or compile, for ever.

use crate::support::*;

#[test]
fn an_endless_loop_is_an_error_at_its_own_line() {
    let endless = "for (var i = 0.0; i < 1.0; i += 0.0) { s += i; }";
    let cases = [
        (fragment("", "", &format!("var s = 0.0;\n{endless}\nreturn vec4f(s);")), 4),
        (
            fragment(
                "",
                "",
                "var s = 0.0;\nwhile s < 1.0 {\nfor (var j = 0; j < 90; j++) { s *= 0.5; }\n}\nreturn vec4f(s);",
            ),
            4,
        ),
        (
            fragment(
                "",
                "",
                &format!("var s = 0.0;\nfor (var j = 0; j < 90; j++) {{\n{endless}\n}}\ndiscard;\nreturn vec4f(s);"),
            ),
            5,
        ),
        (
            fragment(
                "fn f(x: f32) -> f32 {\nloop { if x > 2.0 { return x; } }\nreturn 0.0; }",
                "@location(0) uv: vec2f",
                "return vec4f(f(uv.x));",
            ),
            2,
        ),
        (
            format!(
                "@vertex fn v(@location(0) p: vec4f) -> @builtin(position) vec4f {{ var s = 0.0;\n{endless}\nreturn p + s; }}"
            ),
            2,
        ),
        (format!("@compute @workgroup_size(8) fn c() {{ var s = 0.0;\n{endless}\n}}"), 2),
    ];
    for (shader, line) in cases {
        Dir::with(&[("a.wgsl", &shader)])
            .fails("render a.wgsl -o a.png", &[&format!("a.wgsl:{line}:1:"), "was stopped at"]);
    }
    let honest = Dir::with(&[(
        "a.wgsl",
        &fragment(
            "",
            "",
            "var s = 0u;\nfor (var i = 0u; i < 10000u; i++) { s += i; }\nreturn vec4f(f32(s == 49995000u));",
        ),
    )]);
    near(honest.centre("a.wgsl"), [1.0; 4]);
    honest.fails("render a.wgsl -o a.png --set loop_limit=9999", &["9999 steps"]);
    assert!(!honest.ok("export a.wgsl --to rust").contains("_kiln"));
}

/// The software renderer counts steps that our guard cannot, and ends these before the budget is spent.
#[test]
fn an_endless_loop_around_short_or_skipped_ones_is_found_too() {
    let honest = "for (var j = 0; j < 9000 + i32(uv.x); j++) { x += 1.0; }";
    let short = "for (var j = 0; j < i32(uv.x * 2.0); j++) { x += 1.0; }";
    let skipped = "if uv.x > 2.0 { for (var j = 0; j < i32(uv.y * 9.0); j++) { x += sin(x); } }";
    for (inner, leave) in [(short, "break;"), (skipped, "break;"), (skipped, "return vec4f();")] {
        let body = format!(
            "var x = uv.x; {honest}\nloop {{\n{inner}\nif x < -1.0 {{ {leave} }} }}\n{honest} return vec4f(x);"
        );
        Dir::with(&[("a.wgsl", &fragment("", "@location(0) uv: vec2f", &body))])
            .fails("render a.wgsl -o a.png", &["a.wgsl:4:1:", "was stopped at"]);
    }
}

#[test]
fn a_loop_past_the_drivers_own_limit_is_exact_or_an_error() {
    let body = "var x = 0;\nfor (var j = 0; j < 90000 + i32(uv.x); j++) { x += 1; }\nreturn vec4f(f32(x == 90000));";
    let ran = Dir::with(&[("a.wgsl", &fragment("", "@location(0) uv: vec2f", body))])
        .run("render a.wgsl --size 4x4 --set loop_limit=100000 --probe 0,0");
    assert!(ran.out == "[1.0, 1.0, 1.0, 1.0]\n" || ran.err.contains("a.wgsl:4:1:"), "{} {}", ran.out, ran.err);
}

/// Unfenced, each further loop in a row doubles the time that the software renderer compiles for.
#[test]
fn a_long_row_of_loops_compiles_and_spends_only_its_own_steps() {
    let head = "fn f(from_: f32, n: i32) -> f32 { var s = from_; for (var i = 0; i < n; i++) { if s > 999.0 { break; } s += 1.0; } return s; }";
    let calls = "x = f(x, n);".repeat(40);
    let branches: String =
        (0..20).map(|case| format!("if n == {case} {{ x = f(x, n); x = f(x, n); }} else ")).collect();
    for (row, steps) in [(calls, 120), (branches + "{}", 6)] {
        let body = format!("var x = 0.0; let n = i32(uv.x + 3.0); {row} return vec4f(f32(x == {steps}));");
        let dir = Dir::with(&[("a.wgsl", &fragment(head, "@location(0) uv: vec2f", &body))]);
        [0, steps]
            .into_iter()
            .for_each(|limit| near(dir.centre(&format!("a.wgsl --set loop_limit={limit}")), [1.0; 4]));
        dir.fails(&format!("render a.wgsl -o a.png --set loop_limit={}", steps - 1), &["a.wgsl:1:", "was stopped at"]);
    }
}

#[test]
fn a_shader_that_compiles_for_too_long_is_an_error_at_its_entry_point() {
    let doubling: String =
        (1..14).map(|n| format!("fn g{n}(x: f32) -> f32 {{ return g{0}(g{0}(x)); }}", n - 1)).collect();
    let table = format!("const T = array({});", "1, 2, ".repeat(500));
    let heavy = [
        with_array(60_000),
        fragment(
            &(doubling + "fn g0(x: f32) -> f32 { return sin(x); }"),
            "@location(0) x: f32",
            "return vec4f(g13(x));",
        ),
        fragment(
            &table,
            "@location(0) x: f32",
            &format!("var i = i32(x); {} return vec4f(f32(i));", "i = T[i];".repeat(30)),
        ),
    ];
    for shader in heavy {
        let dir = Dir::with(&[
            ("a.wgsl", &shader),
            ("p.toml", "[[pass]]\nshader = 'a.wgsl'\norder = 'independent'\ninstances = 0"),
        ]);
        for file in ["a.wgsl", "p.toml"] {
            dir.fails(
                &format!("SHADERKILN_COMPILE_SECONDS=0.05 render {file} -o a.png"),
                &["a.wgsl:2:14:", "limit of 0.05 seconds"],
            );
        }
        dir.fails("SHADERKILN_COMPILE_SECONDS=soon render a.wgsl -o a.png", &["`soon`", "number of seconds"]);
    }
}

#[test]
fn a_heavy_shader_that_compiles_in_time_is_drawn_with_its_uniforms() {
    let body = format!("var s = vec4f(); let on = tint + x - 1.0; {} return s / 1000.0;", "s += on;".repeat(1000));
    let dir = Dir::with(&[("a.wgsl", &fragment(TINT.lines().next().unwrap(), "@location(0) x: f32", &body))]);
    near(dir.centre("a.wgsl --set tint=[0.25,0.5,0.75,1]"), [0.25, 0.5, 0.75, 1.0]);
    // Blocks that are small and large, read in a helper, and read by one stage of a module with an override.
    let head = "override gain = 1.0;
        struct Small { red: f32, pair: array<vec4f, 2> }
        @group(0) @binding(0) var<uniform> small: Small;
        @group(0) @binding(1) var<uniform> large: array<vec4f, 100>;
        @group(0) @binding(2) var<uniform> reach: f32; // @default(4)
        fn color(n: u32) -> vec4f { return vec4f(small.red, small.pair[n].x, large[n + 98].x, gain); }
        @vertex fn v(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f { return vec4f(vec2f(vec2(i % 2, i / 2)) * reach - 1, 0, 1); }";
    let body = format!("var s = vec4f(); let on = color(u32(at.w)); {} return s / 1000.0;", "s += on;".repeat(1000));
    dir.write("b.wgsl", fragment(head, "@builtin(position) at: vec4f", &body));
    near(dir.centre("b.wgsl --set red=0.25 --set pair[1]=0.5 --set large[99]=0.75"), [0.25, 0.5, 0.75, 1.0]);
}
