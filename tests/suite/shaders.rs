use crate::support::*;

#[test]
fn a_value_reaches_a_member_of_a_nested_array() {
    let head = "struct L { a: f32, c: array<vec3f, 2> }\nstruct S { x: f32, m: mat3x3f, ls: array<L, 3> }\n@group(7) @binding(4321) var<uniform> s: S;\n@group(1) @binding(0) var<uniform> unused: f32;";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "", "return vec4f(s.ls[2].c[1], s.m[1][1]);"))]);
    near(dir.centre("a.wgsl --set ls[2].c[1]=[0.25,0.5,1] --set output.format=rgba16float"), [0.25, 0.5, 1.0, 1.0]);
    dir.fails("render a.wgsl -o a.png --set x=[1,2]", &["f32 takes one number"]);
    dir.fails("render a.wgsl -o a.png --set unsed=1", &["did you mean `unused`"]);
}

/// Linear 0.5 lies at 187.52, and a driver may round the sRGB curve either way there.
#[test]
fn linear_half_is_188_or_one_less_in_a_png_of_odd_size() {
    let is_half = |byte: u8| matches!(byte, 187 | 188);
    let dir = Dir::with(&[("a.wgsl", TINT)]);

    let image = dir.image("a.wgsl --set tint=[0.5,0.5,0.5,0.1] --size 501x333");
    assert_eq!(image.dimensions(), (501, 333));
    assert!(image.pixels().all(|&image::Rgba([r, g, b, a])| [r, g, b].into_iter().all(is_half) && a == 255));

    let ball = dir.image("a.wgsl --set tint=0.5 --mesh sphere --set output.clear=[0.5,0.5,0.5]");
    assert!(is_half(ball[(32, 32)][0]) && is_half(ball[(0, 0)][0]));
    let ball = dir.image("a.wgsl --set tint=0.002 --mesh sphere --set output.clear=[0.5,0.5,0.5] --set output.msaa=1");
    assert!(ball[(32, 32)][0].abs_diff(7) <= 1 && is_half(ball[(0, 0)][0]));
    assert_eq!(dir.image("a.wgsl --set tint=0.502 --set output.format=rgba8unorm")[(0, 0)][0], 128);
}

#[test]
fn a_ramp_follows_the_srgb_curve_to_the_last_bit_and_is_not_pushed_upwards() {
    let shader = fragment("", "@builtin(position) at: vec4f", "return vec4f(vec3f(at.x / 4096.0), 1);");
    let dir = Dir::with(&[("a.wgsl", &shader)]);

    // Blending takes the driver's own curve, wherever ours would be used otherwise.
    for blend in ["", "--set pass.a.state.blend=alpha"] {
        let ramp = dir.image(&format!("a.wgsl --size 4096x1 {blend}"));
        let error = |(x, _, pixel): (u32, u32, &image::Rgba<u8>)| {
            let light = (f64::from(x) + 0.5) / 4096.0;
            let curve = if light <= 0.0031308 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
            f64::from(pixel[0]) - curve * 255.0
        };
        let errors: Vec<f64> = ramp.enumerate_pixels().map(error).collect();
        let mean = errors.iter().sum::<f64>() / 4096.0;
        assert!(errors.iter().all(|error| error.abs() < 1.0) && mean.abs() < 0.1, "{blend}: {mean}");
    }
}

#[test]
fn builtins_overrides_and_many_blocks_arrive() {
    let head: String =
        ["iTime: f32", "u_resolution: vec2f", "frame: u32", "turn: f32; // @angle @default(90)\n", "e: f32", "f: f32"]
            .iter()
            .enumerate()
            .map(|(at, what)| format!("@group(0) @binding({at}) var<uniform> {what};\n"))
            .collect();
    let dir = Dir::with(&[(
        "a.wgsl",
        &fragment(
            &(head + "override k = 2.0; override twice = k * 2.0;"),
            "",
            "if f > e { return vec4f(); }\nreturn vec4f(iTime + f32(frame), u_resolution.x, turn, twice);",
        ),
    )]);
    near(
        dir.centre("a.wgsl --time 2 --frames 3 --fps 4 --set k=3 --set output.format=rgba16float"),
        [4.5, 65.0, std::f32::consts::FRAC_PI_2, 6.0],
    );
}

#[test]
fn imports_may_form_diamonds_and_cycles_and_share_private_names() {
    let main = fragment(
        "import package::lib::{a::one, b::two as second};\nimport package::lib::b;\n#include \"lib/c.wgsl\"\n#include \"lib\\c.wgsl\"\nfn own() -> f32 { return 0.0; }",
        "",
        "let two = 9.0; return vec4f(one(), second(), b::two() + own(), C);",
    );
    let dir = Dir::with(&[
        ("m.wgsl", &main),
        (
            "lib/a.wgsl",
            "import super::b::two;\n@group(0) @binding(0) var<uniform> k: f32; // @default(0.25)\nfn own() -> f32 { return k; }\nfn one() -> f32 { return own() + two(); }",
        ),
        ("lib/b.wgsl", "import super::a::one;\nfn own() -> f32 { return 0.5; }\nfn two() -> f32 {\n  return own();\n}"),
        ("lib/c.wgsl", "const C = 1.0;"),
    ]);
    near(dir.centre("m.wgsl"), [0.75, 0.5, 0.5, 1.0]);
    dir.ok("export m.wgsl --to wgsl -o one.wgsl");
    near(dir.centre("one.wgsl"), [0.75, 0.5, 0.5, 1.0]);
    dir.write("lib/b.wgsl", "fn two() -> f32 {\n  /* é */ return nope;\n}");
    dir.fails("check m.wgsl", &["b.wgsl:2:18"]);
}

#[test]
fn a_tutorial_shader_shows_unchanged() {
    let vertex = "struct U { worldViewProjectionMatrix: mat4x4f, _pad: vec2f }\n@group(0) @binding(0) var<uniform> u: U;
        struct Instance { @location(5) m0: vec4f, @location(6) m1: vec4f, @location(7) m2: vec4f, @location(8) m3: vec4f, @location(9) id: u32 }
        struct O { @builtin(position) p: vec4f, @location(0) uv: vec2f }
        @vertex fn v(@location(0) a: vec4f, @location(1) fragUV: vec2f, i: Instance) -> O { return O(u.worldViewProjectionMatrix * mat4x4f(i.m0, i.m1, i.m2, i.m3) * a, fragUV); }";
    let head = "@uniforms struct P { @auto time: f32, @range(0, 1, 0.1, 0.25) k: f32, @color(0, 0, 1) c: vec3f }\n@group(0) @binding(0) var<uniform> p: P;
        @group(1) @binding(0) var a: texture_cube<f32>; @group(1) @binding(1) var b: texture_3d<f32>; @group(1) @binding(2) var c: texture_2d_array<u32>;
        @group(1) @binding(3) var d: texture_depth_2d; @group(1) @binding(4) var s: sampler; @group(1) @binding(5) var z: sampler_comparison;
        @group(2) @binding(0) var<storage, read_write> data: array<f32>;";
    let body = "let all = textureSample(a, s, p.c).a * textureSample(b, s, p.c).a * f32(textureLoad(c, vec2(0), 0, 0).a) / 255.0 * textureSampleCompare(d, z, uv, 0.5);\nreturn vec4f(uv.x, p.k + data[9], p.c.b * all, 1);";
    let dir = Dir::with(&[
        ("v.wgsl", vertex),
        ("f.wgsl", &fragment(head, "@location(0) uv: vec2f", body)),
        ("p.toml", "[[pass]]\nshader = 'f.wgsl'\nvertex_shader = 'v.wgsl'\nmesh = 'quad'"),
    ]);
    near(dir.centre("p.toml"), [0.5, 0.25, 1.0, 1.0]);
    assert!(dir.run("check p.toml").err.contains("`m0`"));
}

#[test]
fn shadertoy_glsl_runs_with_its_origin_at_the_bottom() {
    let dir = Dir::with(&[(
        "t.GLSL",
        "void mainImage(out vec4 c, in vec2 p) {\n  c = vec4(p / iResolution.xy, iTime + iMouse.x, texture(iChannel1, p).a);\n}",
    )]);
    near(dir.probes("t.GLSL --time 0.5", &[[6, 6]])[0], [0.1, 0.9, 0.5, 1.0]);
    dir.write("t.GLSL", "void mainImage(out vec4 c, in vec2 p) {\n  c = nope;\n}");
    dir.fails("check t.GLSL", &["t.GLSL:2:7"]);
    dir.write(
        "t.GLSL",
        "void mainImage(out vec4 c, in vec2 p) {\n\n  for (float i = 0.0; i < 1.0; i += 0.0) { c.x += i; }\n}",
    );
    dir.fails("render t.GLSL -o a.png", &["t.GLSL:3:", "was stopped at"]);
}

#[test]
fn feedback_and_compute_follow_arithmetic() {
    let grow = fragment(
        "@group(0) @binding(0) var last: texture_2d<f32>;",
        "",
        "return textureLoad(last, vec2(0), 0) * 2.0 + 1.0;",
    );
    let count = "@group(0) @binding(0) var<storage, read_write> n: array<atomic<u32>>;\n@compute @workgroup_size(4) fn c() { atomicAdd(&n[1], 1u); }";
    let show = fragment(
        "@group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var<storage> n: array<u32>;",
        "",
        "return vec4f(textureLoad(t, vec2(0), 0).r, f32(n[1]), vec2f(textureDimensions(t)));",
    );
    let preset = format!(
        "{FLAT}[target.t]\nscale = 0.2\n[buffer.n]\nsize = 8\n[[pass]]\nshader = 'g.wgsl'\ntarget = 't'\ntextures.last = {{ target = 't' }}\n[[pass]]\nshader = 'c.wgsl'\nworkgroups = [2, 3, 1]\n[[pass]]\nshader = 's.wgsl'"
    );
    let dir = Dir::with(&[("g.wgsl", &grow), ("c.wgsl", count), ("s.wgsl", &show), ("p.toml", &preset)]);
    near(dir.centre("p.toml --frames 5"), [31.0, 120.0, 13.0, 13.0]);
    let cells = |frames: u32| {
        dir.image(&format!(
            "game-of-life --set cell_size=1 --set frames_per_step=1 --set trail=0 --size 256x160 --frames {frames}"
        ))
    };
    let (before, after) = (cells(3), cells(4));
    assert!(after.pixels().any(|pixel| pixel[0] > 128), "an empty board would obey the rules too");
    for (x, y, pixel) in after.enumerate_pixels() {
        let alive = |dx: u32, dy: u32| before[((x + 255 + dx) % 256, (y + 159 + dy) % 160)][0] > 128;
        let around = (0..9).filter(|&at| at != 4 && alive(at % 3, at / 3)).count();
        assert_eq!(pixel[0] > 128, around == 3 || (around == 2 && alive(1, 1)));
    }
}

#[test]
fn images_of_every_format_decode_and_mipmaps_average_light() {
    let head = "@group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var s: sampler; @group(0) @binding(2) var<uniform> level: f32;";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "", "return textureSampleLevel(t, s, vec2f(0.5), level);"))]);
    for format in ["png", "jpg", "tga", "bmp", "webp", "hdr", "exr"] {
        let grey: image::DynamicImage = if ["hdr", "exr"].contains(&format) {
            image::Rgb32FImage::from_pixel(8, 8, [0.5; 3].into()).into()
        } else {
            image::RgbImage::from_pixel(8, 8, [188; 3].into()).into()
        };
        grey.save(dir.path(&format!("t.{format}"))).unwrap();
        near(dir.centre(&format!("a.wgsl --set textures.t=t.{format}")), [0.5, 0.5, 0.5, 1.0]);
    }
    near(dir.centre("a.wgsl --set textures.t={file='t.png',srgb=false}"), [0.737, 0.737, 0.737, 1.0]);
    image::RgbImage::from_fn(8, 8, |x, y| [255 * ((x + y) % 2) as u8; 3].into()).save(dir.path("c.png")).unwrap();
    near(dir.centre("a.wgsl --set textures.t=c.png --set level=3"), [0.5, 0.5, 0.5, 1.0]);
    dir.write("cut.png", &std::fs::read(dir.path("c.png")).unwrap()[..50]);
    dir.fails("render a.wgsl -o a.png --set textures.t=cut.png", &["cut.png"]);

    dir.write(
        "cube.wgsl",
        fragment(
            "@group(0) @binding(0) var t: texture_cube<f32>; @group(0) @binding(1) var s: sampler;",
            "",
            "return textureSample(t, s, vec3f(0, 1, 0));",
        ),
    );
    image::RgbImage::from_fn(32, 16, |_, y| [if y < 8 { 255 } else { 0 }; 3].into()).save(dir.path("sky.png")).unwrap();
    near(dir.centre("cube.wgsl --set textures.t=sky.png"), [1.0; 4]);
    near(
        dir.centre("cube.wgsl --set textures.t=['c.png','c.png','t.png','c.png','c.png','c.png']"),
        [0.5, 0.5, 0.5, 1.0],
    );
}

#[test]
fn any_value_can_be_shown_and_fragments_counted() {
    let dir = Dir::with(&[(
        "a.wgsl",
        &fragment(
            "fn helper(x: f32) -> f32 {\n  let big = x * 1000.0;\n  return big;\n}",
            "@location(0) uv: vec2f",
            "if helper(uv.x) > 1.0 { discard; }\nreturn vec4f(1);",
        ),
    )]);
    near(dir.centre("a.wgsl --show 2:big"), [500.0, 500.0, 500.0, 1.0]);
    near(dir.centre("a.wgsl --show 6:-uv"), [-0.5, -0.5, 0.0, 1.0]);
    dir.fails("render a.wgsl --probe 0,0 --show 2:nope", &["a.wgsl:2:", "nope"]);
    let fragments = |arguments: &str| {
        serde_json::from_str::<serde_json::Value>(
            &dir.ok(&format!("render {arguments} --size 100x80 --stats --set output.msaa=1")),
        )
        .unwrap()["fragments"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(fragments("a.wgsl"), 8000);
    let culled = fragments("face-culling");
    assert!(culled > 0);
    assert_eq!(fragments("face-culling --variant no-culling"), 2 * culled);
}

#[test]
fn a_vertex_stage_draws_as_many_vertices_as_the_array_that_it_indexes() {
    let corners = "array(vec2f(-1, -1), vec2f(1, -1), vec2f(-1, 1), vec2f(-1, 1), vec2f(1, -1), vec2f(1, 1))";
    let index = "@builtin(vertex_index) i: u32";
    let top_right = |dir: &Dir, arguments: &str| dir.probes(arguments, &[[60, 4]])[0][0];

    for (head, inputs, corner) in [
        (String::new(), index, format!("{corners}[i]")),
        (format!("const P = {corners};\nconst PAIR = array(1.0, 1.0);"), index, "P[i32(i)] * PAIR[i]".into()),
        (format!("var<private> p = {corners};\nstruct In {{ {index} }}"), "in: In", "p[in.i]".into()),
        (format!("fn corner(n: u32) -> vec2f {{ return {corners}[n]; }}"), index, "corner(i)".into()),
    ] {
        let vertex =
            format!("{head}\n@vertex fn vs({inputs}) -> @builtin(position) vec4f {{ return vec4f({corner}, 0, 1); }}");
        let dir = Dir::with(&[("a.wgsl", &fragment(&vertex, "", "return vec4f(1);"))]);

        assert_eq!(top_right(&dir, "a.wgsl"), 1.0, "{corner}");
        assert!(top_right(&dir, "a.wgsl --set pass.a.vertices=3") < 0.1, "{corner}");
    }
}

#[test]
fn a_bare_shader_that_draws_at_depth_one_is_seen() {
    let sky = "@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(f32(i / 2) * 4 - 1, f32(i % 2) * 4 - 1, 1, 1); }";
    assert_eq!(Dir::with(&[("a.wgsl", &fragment(sky, "", "return vec4f(1);"))]).centre("a.wgsl"), [1.0; 4]);
}

#[test]
fn shadertoy_grey_is_the_same_bare_and_through_a_preset_unless_that_sets_a_format() {
    let dir = Dir::with(&[
        ("a.glsl", "void mainImage(out vec4 c, in vec2 p) { c = vec4(0.5); }"),
        ("plain.toml", "output.msaa = 1\n[[pass]]\nshader = 'a.glsl'"),
        ("srgb.toml", "output.format = 'rgba8unorm-srgb'\n[[pass]]\nshader = 'a.glsl'"),
    ]);
    dir.ok("new copy --from srgb.toml");

    for (file, grey) in [("a.glsl", 128), ("plain.toml", 128), ("srgb.toml", 188), ("copy/srgb.toml", 188)] {
        dir.ok(&format!("render {file} --size 2x2 -o out.png"));
        let drawn = image::open(dir.path("out.png")).unwrap().into_rgb8()[(0, 0)].0[0];
        assert!(drawn.abs_diff(grey) <= 1, "{file}: {drawn}");
    }
}
