//! GLSL as a language: what it computes, what it declares, and what is said when it is wrong.

use crate::support::*;

/// A Shadertoy tab with `head` before it.
pub fn tab(head: &str, body: &str) -> String {
    format!("{head}\nvoid mainImage(out vec4 c, in vec2 p) {{\n{body}\n}}\n")
}

/// The bottom left pixel of 8 x 4, with numbers stored as they are.
pub fn corner(dir: &Dir, arguments: &str) -> [f32; 4] {
    dir.probes(&format!("{arguments} --size 8x4 --set output.format=rgba16float"), &[[0, 3]])[0]
}

#[track_caller]
fn gives(head: &str, body: &str, wanted: [f32; 4]) {
    near(corner(&Dir::with(&[("a.glsl", &tab(head, body))]), "a.glsl"), wanted);
}

#[test]
fn what_wgsl_lacks_or_does_otherwise_keeps_its_meaning() {
    gives("", "c = vec4(mod(-p.x, 2.0), mod(vec2(p.x, -3), -2.0), int(-p.x * 14.) / 2);", [1.5, -1.5, -1.0, -3.0]);
    gives(
        "",
        "float z = p.x - .5; c = vec4(isnan(z / z), isinf(1. / z), isnan(1. / 0.), isinf(-1. / 0.));",
        [1.0, 1.0, 0.0, 1.0],
    );
    gives(
        "",
        "int n = int(p.x * 2.); c = vec4(n << 33 >> 1, bool(n), -uint(n) >> 30, n / 0 * 0);",
        [1.0, 1.0, 3.0, 0.0],
    );
    gives(
        "",
        "c = vec4(normalize(-p.x), reflect(p.x, 1.), atan(p.y, p.x), smoothstep(1., 0., p.x / 2.));",
        [-1.0, -0.5, 0.785, 0.844],
    );
    gives("", "mat2 m = mat2(vec4(1, 2, 3, 4) + p.x); c = vec4(m[1], inverse(m)[0]);", [3.5, 4.5, -2.25, 1.25]);
    gives(
        "",
        "float whole, part = modf(p.x + 2., whole); c = vec4(whole, part, outerProduct(p, vec2(2, 4))[1]);",
        [2.0, 0.5, 2.0, 2.0],
    );

    let matrix = "mat4 m = mat4(2, 1, 0, p.x, 0, 3, 1, 0, 1, 0, 2, 0, 4, 5, 6, 1);";
    gives("", &format!("{matrix} c = inverse(m) * (m * vec4(1, 2, 3, 4));"), [1.0, 2.0, 3.0, 4.0]);
    gives("", &format!("{matrix} c = vec4(inverse(mat3(m)) * (mat3(m) * vec3(1, 2, 3)), 1);"), [1.0, 2.0, 3.0, 1.0]);
}

#[test]
fn what_webgl_forgives_is_forgiven() {
    gives("float f(float x) { if (x < 0.) return 1.; }", "c = vec4(f(p.x), f(-p.x), 0, 1);", [0.0, 1.0, 0.0, 1.0]);
    gives("", "for (int i; i < 3; i++) { float x; x += 1.; c.r += x; }", [3.0, 0.0, 0.0, 1.0]);
    gives(
        "float t = iResolution.x * 2.; const float k[] = float[](1., 2.), big = 1e38 * 10.;",
        "c = vec4(t, k[int(p.x * 2.)], k.length(), big > 0.);",
        [16.0, 2.0, 2.0, 1.0],
    );
    gives("float f(const in float x); float f(const in float x) { return x; } /* /* */", "c = vec4(f(p.x));", [0.5; 4]);
    gives(
        "uniform float iTime; uniform vec3 iResolution; precision lowp float;",
        "c = vec4(iResolution, 1);",
        [8.0, 4.0, 1.0, 1.0],
    );
}

#[test]
fn any_name_that_some_version_allows_can_be_used() {
    let head = "struct fn { float var, let; }; float buffer = 1., param = 2.; float sample(float ref) { return ref; }
        float noise2(vec2 x) { return x.x; } float f32(float x) { return x; } float f32(vec2 x) { return x.y * 8.; }";
    let body = "fn select = fn(buffer, param); float texture = sample(3.), step = noise2(p), tmp1 = f32(p), uniforms = f32(1.);
        c = vec4(select.var + select.let, texture, step, tmp1 + uniforms);";
    gives(head, body, [3.0, 3.0, 0.5, 5.0]);
}

#[test]
fn macros_conditions_includes_and_defines_work_together() {
    let head = "#include \"lib/a.glsl\"\n#define JOIN(a, b) a##b\n#define STEPS 2\n#if STEPS > 1 && defined(LOUD)\n#define K 4.\n#else\n#define K 1.\n#endif";
    let dir = Dir::with(&[
        ("a.glsl", &tab(head, "c = vec4(JOIN(o, ne)(), K, STEPS, __VERSION__);")),
        ("lib/a.glsl", "#include \"b.glsl\"\n#include \"b.glsl\""),
        ("lib/b.glsl", "float one() { return 1.; }"),
    ]);
    assert_eq!(corner(&dir, "a.glsl"), [1.0, 1.0, 2.0, 300.0]);
    assert_eq!(corner(&dir, "a.glsl --set LOUD=true --set STEPS=3"), [1.0, 4.0, 3.0, 300.0]);

    dir.write("lib/b.glsl", "\nfloat one() { return onee; }");
    dir.fails("check a.glsl", &["lib/b.glsl:2:22: error: `onee` is not declared", "`one`"]);
}

#[test]
fn loose_uniforms_of_every_kind_are_controls_with_their_hints_and_first_values() {
    let head = "struct Lamp { bool on; vec2 gain[2]; sampler2D cookie; float fn; };
        uniform Lamp lamps[2];
        uniform float weights[3] = float[](1., 2., 3.);
        uniform float level; // @range(0, 9) @default(7)
        layout(std140) uniform Block { mat2 turn; bvec2 flags; };
        float lit(Lamp lamp) { return lamp.on ? lamp.gain[1].y * lamp.fn * texture(lamp.cookie, vec2(0)).a : 0.; }";
    let dir = Dir::with(&[(
        "a.glsl",
        &tab(head, "c = vec4(lit(lamps[1]), weights[int(p.x * 4.)], level, turn[1].y * float(flags.y));"),
    )]);

    let set = "--set lamps[1].gain[1]=[0,3] --set lamps[1].fn=2 --set flags=[0,1]";
    assert_eq!(corner(&dir, &format!("a.glsl {set}")), [6.0, 3.0, 7.0, 1.0]);
    assert_eq!(
        corner(&dir, &format!("a.glsl {set} --set lamps[1].on=false --set weights[2]=5 --set turn=[1,2,3,4]")),
        [0.0, 5.0, 7.0, 4.0]
    );
}

#[test]
fn a_fault_is_reported_at_its_own_line_and_column() {
    for (head, body, words) in [
        ("", "  c = vec4(nope, 0, 0, 1);", "3:12: error: `nope` is not declared"),
        ("", "  c = vec4(\n   lenght(p));", "4:4: error: there is no function `lenght`; did you mean `length`?"),
        ("", "  c = vec4(dot(p, c));", "3:12: error: no function `dot` takes arguments of these types"),
        ("", "  vec3 v = p;", "3:10: error: `=`: cannot convert from `vec2` to `vec3`"),
        ("#define TWICE(x) (x + oops)", "  c.r = TWICE(1.);", "3:9: error: `oops`"),
        ("float f(float x) { return f(x); }", "c.r = f(1.);", "1:7: error: this function calls itself"),
        ("subroutine float shade();", "", "1:1: error: `subroutine` cannot run here"),
        (
            "layout(triangle_strip, max_vertices = 3) out;",
            "",
            "1:8: error: `triangle_strip` cannot run here: WebGPU has no geometry stage",
        ),
        ("", "  double x = 1.;", "3:3: error: `double` cannot run here"),
        (
            "uniform sampler2D all[2];",
            "  c = texture(all[int(p.x)], p);",
            "error: WGSL cannot choose a texture by a variable index",
        ),
        ("#if 1", "", "1:2: error:"),
    ] {
        Dir::with(&[("a.glsl", &tab(head, body))]).fails("check a.glsl", &[words]);
    }
    Dir::with(&[("a.glsl", "vec2 mainSound(int n, float t) { return vec2(0); }")])
        .fails("check a.glsl", &["1:6", "sound tab"]);
}

#[test]
fn no_text_can_take_the_program_down() {
    let doubling: String = (1..40).map(|level| format!("#define M{level} M{0} M{0}\n", level - 1)).collect();
    let structs: String = (1..40).map(|level| format!("struct S{level} {{ S{0} a, b; }};\n", level - 1)).collect();
    for (head, body) in [
        (doubling, "M39".to_owned()),
        (String::new(), format!("c.r = {}1.{};", "(".repeat(20_000), ")".repeat(20_000))),
        (String::new(), format!("c.r = {}p.x;", "- ".repeat(20_000))),
        (String::new(), format!("{} c.r = 1.;", "if (p.x > 0.) ".repeat(20_000))),
        (String::new(), "float a[1000000000]; a[int(p.x)] = 1.; c.r = a[1];".to_owned()),
        (
            format!("struct S0 {{ float x; }};\n{}", structs.lines().take(19).collect::<String>()),
            "S19 s; c.r = s.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.x;".to_owned(),
        ),
    ] {
        Dir::with(&[("a.glsl", &tab(&head, &body))]).fails("check a.glsl", &["a.glsl:", "limit"]);
    }
}

#[test]
fn an_endless_loop_is_stopped_at_its_line() {
    let dir = Dir::with(&[("a.glsl", &tab("", "c = vec4(0);\n  while (p.x > 0.) { c.r += 1.; }"))]);
    dir.fails("render a.glsl --size 4x4 --probe 0,0", &["a.glsl:4:3", "loop"]);
}

#[test]
fn the_value_view_shows_each_value_where_it_is_worked_out() {
    let body = "float x = p.x * 4., y;\nx = x * 2.;\nfor (int i = 5; i < 6; i++)\nif (next() > 0) c.g = x; else y = 1.;\nc.r = y;";
    let dir = Dir::with(&[("a.glsl", &tab("int count; int next() { return ++count; }", body))]);

    for (show, wanted) in [
        ("3:x", 2.0),
        ("4:x", 4.0),
        ("4:x*2.", 4.0),
        ("5:i", 5.0),
        ("6:next()", 1.0),
        ("6:c.g", 4.0),
        ("7:x+float(count)", 5.0),
        ("2:p.x", 0.5),
    ] {
        assert_eq!(dir.probes(&format!("a.glsl --size 8x4 --show {show}"), &[[0, 3]])[0][0], wanted, "{show}");
    }
    dir.fails("render a.glsl --probe 0,0 --show 7:nope", &["a.glsl:7", "`nope` is not declared"]);
}

#[test]
fn a_trace_tells_the_authors_variables_from_the_translations() {
    let head = "float half_of(float x) { x /= 2.; return x; }";
    let body = "float tmp = 1.;\n{ float tmp = half_of(8.); c.r = tmp; }\nint n = 0;\nif (n++ < 1) {\n}";
    let dir = Dir::with(&[("a.glsl", &tab(head, body))]);
    let found: serde_json::Value = serde_json::from_str(&dir.ok("trace a.glsl --at 3,4 --size 8x8 --json")).unwrap();

    // The inner `tmp` is `tmp_2` in the WGSL. The copy of `x` and the old value of `n` are the translation's own.
    let steps = found["fragments"][0]["steps"].as_array().unwrap().iter();
    let steps: Vec<String> = steps.map(|step| format!("{} {}", step["line"], step["value"])).collect();
    assert_eq!(steps, ["3 1.0", "1 4.0", "1 4.0", "4 4.0", "4 4.0", "5 0", "6 1", "6 true"]);
}

#[test]
fn the_command_line_tells_defines_from_controls_by_the_dialect_that_a_pass_names() {
    let shader = tab("uniform float gain;", "#if LOUD\nc = vec4(gain);\n#endif");
    let dir = Dir::with(&[("a.txt", &shader), ("a.toml", "[[pass]]\nshader = 'a.txt'\ndialect = 'shadertoy'")]);
    assert_eq!(corner(&dir, "a.toml --set LOUD=1 --set gain=2")[..3], [2.0; 3]);
}

#[test]
fn wgsl_in_a_file_with_an_ending_of_glsl_has_its_faults_explained() {
    Dir::with(&[("a.glsl", &fragment("", "", "return vec4f(oops);"))])
        .fails("check a.glsl", &["nothing is called `oops`"]);
}

#[test]
fn the_translation_reads_as_the_source_did() {
    let source = "// By someone.\n\n#define STEPS 4\n\n/// How much\nuniform float gain; // @range(0, 2)\n
// Adds up.
float total(float x, inout int calls) {
    calls++;
    for (int i = 0; i < STEPS; i++) {
        x += i > 1 ? gain : 0.5; // half at first
    }
    return x;
}";
    let dir = Dir::with(&[("a.glsl", &tab(source, "int n; c.r = total(p.x, n);"))]);
    let wgsl = dir.ok("export a.glsl --to wgsl");

    let function = "// Adds up.
fn total(x_in: f32, calls: ptr<function, i32>) -> f32 {
    var x = x_in;
    *calls += 1;
    for (var i = 0; i < STEPS; i++) {
        x += select(0.5, uniforms.gain, i > 1); // half at first
    }
    return x;
}";
    for part in
        ["// By someone.\n", "const STEPS: i32 = 4;", "    /// How much\n    gain: f32, // @range(0, 2)\n", function]
    {
        assert!(wgsl.contains(part), "{part}\nis not in\n{wgsl}");
    }
}
