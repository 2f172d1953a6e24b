use crate::support::*;

#[test]
fn past_a_limit_comes_a_refusal_that_names_it() {
    let doubling: String =
        (1..40).map(|n| format!("fn g{n}() -> f32 {{ return g{0}() + g{0}(); }}\n", n - 1)).collect();
    let nested = |each: fn(u32, u32) -> String| (1..28).map(|n| each(n, n - 1)).collect::<String>();
    let constants = nested(|n, m| format!("const c{n} = array(c{m}, c{m});")) + "const c0 = 1.0;";
    let structs = nested(|n, m| format!("struct S{n} {{ a: S{m}, b: array<S{m}, 1> }}")) + "struct S0 { a: f32 }";
    let cases = [
        (&*constants, "return vec4f();".into(), "parts"),
        (&structs, "return vec4f();".into(), "parts"),
        ("", format!("return vec4f(x{});", "+x".repeat(20_000)), "expression"),
        ("", format!("if x > 0 {{}} {} return vec4f();", "else if x > 1 {}".repeat(20_000)), "else if"),
        ("", format!("return {}x{};", "(".repeat(1000), ")".repeat(1000)), "nesting"),
        ("", " ".repeat(3 << 20), "source size"),
        ("@group(0) @binding(0) var<uniform> u: array<vec4f, 100000>;", "return u[0];".into(), "uniform"),
        ("", "var a: array<f32, 100000000>; return vec4f(a[0]);".into(), "local"),
        (&(doubling + "fn g0() -> f32 { return 1.0; }"), "return vec4f(g39());".into(), "inlined"),
        (
            &(0..10_001).map(|n| format!("const c{n} = 1;")).collect::<String>(),
            "return vec4f();".into(),
            "declarations",
        ),
    ];
    for (head, body, name) in cases {
        Dir::with(&[("a.wgsl", &fragment(head, "@location(0) x: f32", &body))])
            .fails("check a.wgsl", &["a.wgsl:", "limit", name]);
    }
    let dir = Dir::with(&[(
        "a.wgsl",
        &fragment(
            "",
            "@location(0) x: f32",
            &format!("if x > 2 {{}} {} return vec4f(x{}) / 1001;", "else if x > 3 {}".repeat(1000), "+x".repeat(1000)),
        ),
    )]);
    near(dir.centre("a.wgsl"), [1.0; 4]);
    let sums = nested(|n, m| format!("const c{n} = max(c{m}, c{m}) * c{m};")) + "const c0 = 1.0;";
    dir.write("sums.wgsl", fragment(&sums, "", "return vec4f(c27);"));
    near(dir.centre("sums.wgsl"), [1.0; 4]);
    dir.fails("render a.wgsl -o a.png --size 99999x9", &["limit"]);
    dir.write("p.toml", "[[pass]]\nshader = 'a.wgsl'\n".repeat(300));
    dir.fails("check p.toml", &["limit of 256 passes"]);
    (0..70).for_each(|n| dir.write(&format!("i{n}.wgsl"), format!("#include \"i{}.wgsl\"", n + 1)));
    dir.fails("check i0.wgsl", &["import depth"]);
}

#[test]
fn a_mistake_in_a_preset_gets_its_place_and_the_likely_fix() {
    for (rest, words) in [
        ("state.cull = 'bak'", ["p.toml:3:14", "did you mean `back`"]),
        ("mehs = 'cube'", ["p.toml:3:1", "did you mean `mesh`"]),
        ("cull = 'back'", ["p.toml:3:1", "[pass.state]"]),
        ("values.tint = [1, 2]", ["p.toml:3:15", "4 numbers"]),
        ("objects = [{ position = 1 }]", ["p.toml:3:25", "list of 3"]),
        ("target = 'x'", ["p.toml:3:10", "[target.x]"]),
        ("[variant.v]\npass.u.order = 'listed'", ["p.toml:4:6", "no pass is named"]),
    ] {
        Dir::with(&[("t.wgsl", TINT), ("p.toml", &format!("[[pass]]\nshader = 't.wgsl'\n{rest}"))])
            .fails("check p.toml", &words);
    }
    Dir::with(&[("p.toml", "version = 2\nnew = 1")]).fails("check p.toml", &["p.toml:1:11", "update Shaderkiln"]);
}

#[test]
fn files_as_people_save_them_give_the_clean_result() {
    let preset = "# café\n[[pass]]\nshader = 'mes effets\\Café.WGSL'\nvalues.tint = [1, 0, 1, 1]\nstate.depth_test = 'LessEqual'\nstate.stencil.compare = 'less_equal'";
    let forms: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|letter| letter as u8).collect(),
    ];
    for form in forms {
        let dir = Dir::with(&[]);
        dir.write("mes effets/Café.WGSL", form(&format!("// é\n{TINT}")));
        dir.write("P.TOML", form(preset));
        near(dir.centre("P.TOML"), [1.0, 0.0, 1.0, 1.0]);
    }
}

#[test]
fn oversized_scenes_and_assets_are_refused_by_name() {
    let dir = Dir::with(&[("t.wgsl", TINT)]);
    image::GrayImage::new(20_000, 1).save(dir.path("wide.png")).unwrap();
    dir.fails("check wide.png", &["wide.png", "pixels along a side"]);
    dir.write("p.toml", format!("[[pass]]\nshader = 't.wgsl'\nobjects = [{}]", "{},".repeat(100_001)));
    dir.fails("check p.toml", &["objects in a pass"]);
    dir.write("p.toml", "[buffer.b]\nsize = 4000000000\n[[pass]]\nshader = 't.wgsl'");
    dir.fails("check p.toml", &["p.toml:2:8", "limits"]);
    for (name, length, limit) in
        [("huge.wgsl", 17 << 20, "size of a text file"), ("huge.ply", 2 << 30, "mesh or image file")]
    {
        std::fs::File::create(dir.path(name)).unwrap().set_len(length).unwrap();
        dir.fails(&format!("check {name}"), &[name, limit]);
    }
    dir.write("c.wgsl", "@compute @workgroup_size(64) fn c() {}");
    dir.write("p.toml", "[[pass]]\nshader = 'c.wgsl'\nworkgroups = [4000, 4000]");
    dir.fails("check p.toml", &["p.toml:3:14", "compute invocations"]);
    let block = "struct U { object_index: u32, more: array<vec4f, 4000> }\n@group(0) @binding(0) var<uniform> u: U;";
    dir.write("u.wgsl", fragment(block, "", "return u.more[u.object_index];"));
    dir.write("p.toml", format!("[[pass]]\nshader = 'u.wgsl'\nobjects = [{}]", "{},".repeat(5000)));
    dir.fails("render p.toml -o a.png", &["u.wgsl:3:", "uniforms in a frame"]);
    let targets: String =
        (0..3).map(|n| format!("[target.t{n}]\nsize = [8192, 8192]\nformat = 'rgba32float'\n")).collect();
    let buffers: String = (0..6).map(|n| format!("[buffer.b{n}]\nsize = 1000000000\n")).collect();
    dir.write("p.toml", targets + &buffers + "[[pass]]\nshader = 't.wgsl'");
    dir.fails("render p.toml -o a.png", &["p.toml:18:", "the buffer `b4`", "all targets and storage buffers"]);
    dir.write(
        "p.toml",
        "[[pass]]\nshader = 't.wgsl'\nmesh = 'teapot'\nstate.polygon = 'line'\n".to_owned()
            + &format!("objects = [{}]", "{},".repeat(9000)),
    );
    dir.fails("SHADERKILN_WITHOUT=line-mode render p.toml -o a.png", &["t.wgsl:2:", "as lines", "triangles"]);
    let accessor = r#""accessors":[{"componentType":5126,"count":90000000,"type":"VEC3","min":[0,0,0],"max":[1,1,1],"bufferView":0}]"#;
    let data = r#""bufferViews":[{"buffer":0,"byteLength":3}],"buffers":[{"byteLength":3,"uri":"data:;base64,AAAA"}]"#;
    dir.write("m.gltf", format!(r#"{{"asset":{{"version":"2.0"}},"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}}}]}}],{accessor},{data}}}"#));
    dir.fails("check m.gltf", &["triangles in a mesh"]);
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_an_interrupt_leaves_the_old_file_and_nothing_else() {
    use std::process::Command;
    let dir = Dir::with(&[("out/a.gif", "old"), ("out/a.png", "old")]);
    let files = || {
        std::fs::read_dir(dir.path("out"))
            .unwrap()
            .map(|file| std::fs::read(file.unwrap().path()).unwrap_or_default())
            .collect::<Vec<_>>()
    };
    // A limit on the size of files fails a write as a full disk does.
    let ran = dir.shell("trap '' XFSZ; ulimit -f 1; exec \"$0\" export phong --to rust -o out/a.png").output().unwrap();
    assert!(ran.status.code() == Some(1) && String::from_utf8_lossy(&ran.stderr).contains("cannot write"));
    let mut long =
        dir.command().args("render brick --size 64x64 --frames 100000 -o out/a.gif".split(' ')).spawn().unwrap();
    while files().len() == 2 {
        assert!(long.try_wait().unwrap().is_none(), "it ended before it could be interrupted");
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", long.id())]).status().unwrap();
    assert_eq!(long.wait().unwrap().code(), Some(1));
    assert_eq!(files(), [b"old", b"old"]);
}

#[test]
fn an_error_to_which_naga_gives_no_place_is_put_at_its_statement() {
    let head =
        "struct S { a: f32 }\nconst OFF = 0.0;\nfn helper() -> f32 { for (var i = 0; i < 2; i++) { } return 1.0; }";
    for (statement, place) in
        [("let bad = max(S(p.x) * p, p);", "a.wgsl:7:1"), ("let bad = u32(p.x) == OFF;", "a.wgsl:7:11")]
    {
        let body =
            format!("if p.x > 0 {{ let fine = helper(); }} else {{\nvar before = 1;\n{statement}\n}}\nreturn p;");
        let dir = Dir::with(&[("a.wgsl", &fragment(head, "@builtin(position) p: vec4f", &body))]);
        dir.fails("check a.wgsl", &[place]);
    }

    let unbound = Dir::with(&[("a.wgsl", "\n@vertex\nfn main() -> vec4f { return vec4f(); }")]);
    unbound.fails("check a.wgsl", &["a.wgsl:3:"]);
}

#[cfg(unix)]
#[test]
fn a_huge_zero_value_is_refused_in_little_memory() {
    let cases = [
        ("const a = array<f32, 500000000>();", "return vec4f(a[1]);"),
        ("const n = 1 << 14; alias Row = array<f32, n * n>; const a = Row();", "return vec4f(a[1]);"),
        ("struct S { a: array<f32, 500000000> } const s = S();", "return vec4f(s.a[1]);"),
        ("const n = 2;", "{ const n = n * 250000000; const a = array<f32, n>(); return vec4f(a[1]); }"),
        ("const n = array<i32, 500000000>()[0] + 1; const a = array<f32, n>();", "return vec4f(a[0]);"),
    ];
    for (head, body) in cases {
        let dir = Dir::with(&[("a.wgsl", &fragment(head, "", body))]);
        let ran = Ran::of(&mut dir.shell("ulimit -v 1500000; exec \"$0\" check a.wgsl"));
        assert!(ran.status == 1 && ran.err.contains("over the limit of 262144"), "{head}: {}", ran.err);
    }

    let small = fragment("const n = 500000000;", "", "const n = 2; const a = array<f32, n>(); return vec4f(a[1]);");
    Dir::with(&[("a.wgsl", &small)]).ok("check a.wgsl");
}
