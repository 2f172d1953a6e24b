//! `shaderkiln trace`, against arithmetic.

use serde_json::{Value, json};

use crate::support::*;

fn trace(dir: &Dir, line: &str) -> Value {
    serde_json::from_str(&dir.ok(&format!("trace {line} --json --size 16x16"))).unwrap()
}

/// Each as `line name=value`.
fn steps(fragment: &Value) -> String {
    let step = |step: &Value| format!("{} {}={}", step["line"], step["name"].as_str().unwrap(), step["value"]);
    fragment["steps"].as_array().unwrap().iter().map(step).collect::<Vec<_>>().join("; ")
}

fn steps_of(head: &str, body: &str) -> String {
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "@builtin(position) at: vec4f", body))]);
    steps(&trace(&dir, "a.wgsl --at 3,4")["fragments"][0])
}

const LOOPS: &str = "var sum = 0.25;
for (var i = 0; i < 2 && sum < 9.0; i++) {
    if i == 0 { continue; } else if (i == 7) { break; }
    sum += half(f32(i)); }
loop { sum -= 0.5; continuing { break if sum < 0.0; } }
switch u32(at.x) { case 3u { const k = 2; } default {} }
return vec4f(sum);";

const STEPS_OF_LOOPS: &str = "3 sum=0.25; 4 i=0; 4 i < 2 && sum < 9.0=true; 5 i == 0=true; 4 i=1; 4 i < 2 && sum < 9.0=true; \
    5 i == 0=false; 5 i == 7=false; 1 return=0.5; 6 sum=0.75; 4 i=2; 4 i < 2 && sum < 9.0=false; 7 sum=0.25; \
    7 sum < 0.0=false; 7 sum=-0.25; 7 sum < 0.0=true; 8 u32(at.x)=3; 8 k=2; 9 return=[-0.25,-0.25,-0.25,-0.25]";

#[test]
fn loops_and_calls_give_their_steps_in_order_on_every_driver() {
    let shader = fragment("fn half(x: f32) -> f32 { return x / 2.0; }", "@builtin(position) at: vec4f", LOOPS);
    let dir = Dir::with(&[("a.wgsl", &shader)]);
    for driver in DRIVERS {
        let found: Value = serde_json::from_str(&dir.ok(&format!("{driver} trace a.wgsl --at 3,4 --json"))).unwrap();
        assert_eq!(steps(&found["fragments"][0]), STEPS_OF_LOOPS, "{driver}");
    }
}

#[test]
fn shadowed_names_pointers_and_structs_hold_their_own_values() {
    let head = "struct Hit { t: f32, n: vec2i } fn bump(p: ptr<function, f32>) { let q = p; *q += 1.0; }";
    let body = "var x = 1.0; let same = x;\n{ let x = vec2u(at.xy); let again = x; }\nbump(&x);
        var hit: Hit; hit.n[i32(x) - 1] = -4; let p = &hit; (*p).t = x;\nreturn vec4f(hit.t);";
    assert_eq!(
        steps_of(head, body),
        r#"3 x=1.0; 3 same=1.0; 4 x=[3,4]; 4 again=[3,4]; 1 *q=2.0; 6 hit={"n":[0,0],"t":0.0}; 6 hit.n[i32(x) - 1]=-4; 6 (*p).t=2.0; 7 return=[2.0,2.0,2.0,2.0]"#
    );
}

#[test]
fn derivatives_and_texture_reads_are_the_real_ones() {
    let head =
        "@group(0) @binding(1) var s: sampler; @group(0) @binding(0) var image: texture_2d<f32>; // @default(1, 0, 1)";
    let body = "let slope = vec2f(dpdx(at.x * 3.0), dpdy(at.y * at.y));\nreturn textureSample(image, s, slope);";
    assert_eq!(steps_of(head, body), "3 slope=[3.0,10.0]; 4 return=[1.0,0.0,1.0,1.0]");
}

#[test]
fn the_first_nan_or_infinity_is_named_with_its_operands() {
    for (body, line, cause, last) in [
        (
            "let a = at.x - 3.5;\nlet b = max(0.0, min(1.0, 2.0 / a));\nreturn vec4f(sqrt(a - 1.0));",
            4,
            "2.0 / 0.0 = inf",
            "NaN",
        ),
        ("return normalize(vec2f(at.x - 3.5)).xyxy;", 3, "normalize((0.0, 0.0)) = (NaN, NaN)", "NaN"),
        ("var z = at.z - 1e20;\nz *= -z;\nreturn vec4f(z);", 4, "-1e20 * 1e20 = -inf", "-inf"),
    ] {
        let dir = Dir::with(&[("a.wgsl", &fragment("", "@builtin(position) at: vec4f", body))]);
        let found = &trace(&dir, "a.wgsl --at 3,4")["fragments"][0];
        assert_eq!(found["fault"], json!({ "file": "a.wgsl", "line": line, "cause": cause }));
        assert_eq!(found["color"][0], last);
    }
}

#[test]
fn overlapping_objects_each_get_their_fate() {
    let shader =
        fragment("@group(0) @binding(0) var<uniform> tint: vec4f;", "", "if tint.a == 0.0 { discard; }\nreturn tint;");
    let object = |z: f32, tint: &str| format!("{{ position = [0, 0, {z}], values.tint = {tint} }}");
    let objects = [
        object(0.0, "[1, 0, 0, 1]"),
        object(1.0, "[0, 1, 0, 0]"),
        object(0.5, "[0, 0, 1, 0.25]"),
        object(0.2, "[1, 1, 1, 1]"),
    ];
    let preset = format!(
        "{FLAT}[[pass]]\nname = 'panes'\nshader = 'a.wgsl'\nmesh = 'quad'\nstate.blend = 'alpha'\nobjects = [{}]
        [[pass]]\nname = 'masked'\nshader = 'a.wgsl'\nmesh = 'quad'\nstate.stencil = {{ compare = 'equal', reference = 1 }}\nvalues.tint = 1",
        objects.join(", ")
    );
    let dir = Dir::with(&[("a.wgsl", &shader), ("p.toml", &preset)]);
    let fates = |found: &Value| {
        let fate = |one: &Value| format!("{} {} {}", one["pass"], one["object"], one["outcome"]).replace('"', "");
        found["fragments"].as_array().unwrap().iter().map(fate).collect::<Vec<_>>().join(", ")
    };

    let found = trace(&dir, "p.toml --at 3,4");
    assert_eq!(
        fates(&found),
        "panes 0 written, panes 1 discarded, panes 2 written, panes 3 failed-depth, masked 0 failed-stencil"
    );
    assert_eq!(
        (&found["fragments"][1]["discarded"], steps(&found["fragments"][1])),
        (&json!(true), "3 tint.a == 0.0=true".into())
    );
    assert_eq!(found["after"], json!([0.75, 0.0, 0.25, 1.0]));
    assert!((found["fragments"][0]["depth"].as_f64().unwrap() - 3.9 / 99.9).abs() < 1e-5);

    let listing = dir.ok("trace p.toml --at 3,4 --size 16x16");
    assert!(listing.contains("rgb = (0.0, 0.0, 1.0) × 0.25 + (1.0, 0.0, 0.0) × 0.75 = (0.75, 0.0, 0.25)"), "{listing}");

    for order in ["far-to-near", "independent"] {
        let sorted = fates(&trace(&dir, &format!("p.toml --at 3,4 --set pass.panes.order={order}")));
        assert!(sorted.starts_with("panes 0 written, panes 3 written, panes 2 written, panes 1 discarded"), "{sorted}");
    }
}

#[test]
fn glsl_is_traced_at_its_own_lines_with_its_own_names() {
    let shader = "#include \"lib.glsl\"\nvoid mainImage(out vec4 color, in vec2 pixel) {
        vec3 c = vec3(0.0);\nc.rg += pixel * TWO;\nfloat x = 1.0; twice(x);\ncolor = vec4(c, x);\n}";
    let dir =
        Dir::with(&[("a.glsl", shader), ("lib.glsl", "#define TWO 2.0\nvoid twice(inout float y) { y *= 2.0; }")]);
    let found = &trace(&dir, "a.glsl --at 3,4")["fragments"][0];

    assert_eq!(steps(found), "3 c=[0.0,0.0,0.0]; 4 c.rg=[7.0,23.0]; 5 x=1.0; 2 y=2.0; 6 color=[7.0,23.0,0.0,2.0]");
    assert_eq!((&found["steps"][3]["file"], &found["steps"][4]["file"]), (&json!("lib.glsl"), &json!("a.glsl")));
}

#[test]
fn a_pixel_names_a_compute_invocation_and_feedback_has_its_frames() {
    let shader = "@group(0) @binding(0) var last: texture_2d<f32>;\n@group(0) @binding(1) var next: texture_storage_2d<rgba32float, write>;
        @compute @workgroup_size(4, 4) fn grow(@builtin(global_invocation_id) id: vec3u) {
        let value = textureLoad(last, id.xy, 0).x + f32(id.x + 100 * id.y);\ntextureStore(next, id.xy, vec4f(value)); }";
    let preset = "textures.last.target = 'sums'\n[target.sums]\n[[pass]]\nshader = 'a.wgsl'\ntarget = 'sums'";
    let dir = Dir::with(&[("a.wgsl", shader), ("p.toml", preset)]);

    for more in ["", "--target sums"] {
        let found = &trace(&dir, &format!("p.toml --at 9,6 --frames 3 {more}"))["fragments"];
        assert_eq!(
            (steps(&found[0]), &found[0]["color"][0], &found[1]),
            ("4 value=1827.0".into(), &json!(1827.0), &Value::Null)
        );
    }
    dir.fails("trace p.toml --at 0,0 --target sum", &["did you mean `sums`"]);
}

#[test]
fn a_long_trace_is_whole_and_a_longer_one_says_that_it_was_cut() {
    let long = |rounds: u32, body: &str| {
        let body = format!(
            "var m = mat4x4f(); var x = at.x; for (var i = 0; i < {rounds}; i++) {{ {body} }} return vec4f(x);"
        );
        let dir = Dir::with(&[("a.wgsl", &fragment("", "@builtin(position) at: vec4f", &body))]);
        trace(&dir, "a.wgsl --at 3,4")["fragments"][0].take()
    };

    let whole = long(30_000, "x += 1.0; let y = vec4f(x);");
    let steps = whole["steps"].as_array().unwrap();
    assert_eq!(
        (steps.len(), &whole["truncated"], &steps[120_004]["value"][0]),
        (120_005, &json!(false), &json!(30_003.5))
    );

    let cut = long(40_000, "let a = m; let b = a; let c = b; let d = c;");
    assert!(cut["truncated"] == true && cut["steps"].as_array().unwrap().len() > 100_000);
}

#[test]
fn an_endless_loop_an_empty_pixel_and_one_outside_each_get_an_answer() {
    let endless =
        fragment("", "@builtin(position) at: vec4f", "var x = at.x;\nwhile x > 0.0 { x += 1.0; }\nreturn vec4f(x);");
    let dir = Dir::with(&[("a.wgsl", &endless)]);
    let ran = dir.run("trace a.wgsl --at 3,4 --json --set loop_limit=100");
    let found: Value = serde_json::from_str(&ran.out).unwrap();
    assert!(ran.status == 1 && ran.err.contains("a.wgsl:4:1") && ran.err.contains("stopped"), "{}", ran.err);
    assert!(found["fragments"][0]["truncated"] == true && steps(&found["fragments"][0]).contains("4 x=103.5"));

    assert_eq!(trace(&dir, "face-culling --at 0,0")["fragments"], json!([]));
    assert!(dir.ok("trace face-culling --at 0,0").contains("Nothing covers it."));
    dir.fails("trace a.wgsl --at 16,0 --size 16x16", &["the pixel 16,0 is outside the picture, which is 16x16"]);
}
