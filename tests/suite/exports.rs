//! Code, pictures and video, and the files that go along with them.

use std::mem::offset_of;
use std::process::Command;

use image::AnimationDecoder;

#[cfg(unix)]
use crate::model::Model;
#[cfg(unix)]
use crate::sound::synthesise;
use crate::support::*;

/// Made from `glass.toml` and `names.wgsl` by `shaderkiln export FILE --to rust`, and compiled here against wgpu.
mod exported {
    include!("../exported/glass.rs");
    include!("../exported/names.rs");
}

#[test]
fn exported_rust_compiles_makes_its_pipeline_and_has_nagas_offsets() {
    use exported::pass_glass as glass;
    let fresh = Dir::with(&[])
        .ok(&format!("export {} --to rust", repo("tests/exported/glass.toml").display().to_string().replace(' ', "~")));
    assert_eq!(fresh, include_str!("../exported/glass.rs"));
    assert!(
        fresh.contains("Face::Back")
            && fresh.contains("OneMinusSrcAlpha")
            && glass::GLASS_VALUES.tint == [0.25, 0.5, 1.0]
    );
    let module = naga::front::wgsl::parse_str(glass::SHADER_0).unwrap();
    let (_, ty) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("Glass")).unwrap();
    let naga::TypeInner::Struct { members, span } = &ty.inner else { panic!("not a struct") };
    let offsets = [
        offset_of!(glass::Glass, opacity),
        offset_of!(glass::Glass, tint),
        offset_of!(glass::Glass, turn),
        offset_of!(glass::Glass, spots),
        offset_of!(glass::Glass, mode),
        size_of::<glass::Glass>(),
    ];
    assert_eq!(
        members.iter().map(|member| member.offset).chain([*span]).map(|at| at as usize).collect::<Vec<_>>(),
        offsets
    );
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let (device, _) = pollster::block_on(
        pollster::block_on(instance.request_adapter(&Default::default())).unwrap().request_device(&Default::default()),
    )
    .unwrap();
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    glass::pipeline(&device, &glass::bind_group_layouts(&device));
    assert!(pollster::block_on(scope.pop()).is_none());
}

#[test]
fn exported_rust_keeps_names_apart_and_has_no_keyword_for_one() {
    use exported::pass_names as names;
    let dir = Dir::with(&[("names.wgsl", include_str!("../exported/names.wgsl"))]);
    assert_eq!(dir.ok("export names.wgsl --to rust"), include_str!("../exported/names.rs"));

    assert_eq!([names::LINE_WIDTH_VALUES, names::LINE_WIDTH_VALUES_2, names::LINE_WIDTH_VALUES_3], [1.0, 2.0, 3.0]);
    assert_eq!(offset_of!(names::Default_2, _padding_at_4_2), 8);
}

/// Ends a line, a comment, a string or a script in one language or another, and reverses what follows.
const BREAKS_OUT: &str = "\n\r\u{85}\u{2028}\u{2029}*/\"'`${1}</script>\x1b\u{202e}\\";

#[test]
fn no_name_breaks_out_of_a_comment_or_a_string_in_any_language() {
    // A hint stands in a comment, so it cannot hold what would end that.
    let hinted = "\u{1b}\u{202e}`${1}</script>\\";
    let head = format!(
        "@group(0) @binding(0) var<uniform> gain: f32; // @name(gain{hinted})
        @group(0) @binding(1) var picture: texture_2d<f32>; // @name(picture{hinted})
        @group(0) @binding(2) var held: texture_2d<f32>;"
    );
    let body = "return gain * textureLoad(picture, vec2(0), 0) + textureLoad(held, vec2(0), 0);";
    let name = serde_json::json!(format!("a{BREAKS_OUT}ESCAPED"));
    let preset = format!("[target.{name}]\n[[pass]]\nname = {name}\nshader = 'a.wgsl'\ntextures.held.target = {name}");
    let dir = Dir::with(&[("a.wgsl", &fragment(&head, "", body)), ("a.toml", &preset)]);

    for language in ["rust", "js", "glsl", "hlsl", "msl"] {
        let code = dir.ok(&format!("export a.toml --to {language}"));
        assert!(!code.contains(['\r', '\x1b', '\u{85}', '\u{2028}', '\u{2029}', '\u{202e}']), "{language}: {code}");

        let comments: Vec<&str> = code.lines().map(str::trim).filter(|line| line.starts_with("//")).collect();
        assert!(comments.iter().any(|line| line.contains("picture")), "{language}: {code}");
        assert!(comments.iter().all(|line| !line.contains('<') && !line.ends_with('\\')), "{language}: {code}");
        assert!(language != "js" || !code.contains("</script"), "{code}");
    }
}

#[test]
fn no_resource_loses_its_slot_or_its_line_to_its_name() {
    let head = "@group(0) @binding(0) var<uniform> a: f32; // @name(gain)
        @group(0) @binding(1) var<uniform> b: f32; // @name(gain)
        var<private> mySamplerHeap: array<f32, 2>;";
    let dir =
        Dir::with(&[("a.wgsl", &fragment(head, "", "mySamplerHeap[1] = a; return vec4f(mySamplerHeap[1], b, 0, 1);"))]);

    let hlsl = dir.ok("export a.wgsl --to hlsl");
    assert!(hlsl.contains("a : register(b0)") && hlsl.contains("b : register(b1)"), "{hlsl}");
    assert_eq!(hlsl.matches("mySamplerHeap[").count(), 3, "{hlsl}");
}

#[test]
fn exported_rust_names_a_raised_limit_as_wgpu_does() {
    let shader =
        fragment("@group(0) @binding(0) var held: texture_2d<f32>;", "", "return textureLoad(held, vec2(0), 0);");
    let preset = "[target.held]\nsize = [9000, 1]\n[[pass]]\nshader = 'a.wgsl'\ntextures.held.target = 'held'";
    let rust = Dir::with(&[("a.wgsl", &shader), ("a.toml", preset)]).ok("export a.toml --to rust");
    assert!(rust.contains("`max_texture_dimension_2d` to be 9000"), "{rust}");
}

/// A preset in `given/` that reaches into `private/` in every way that it can.
#[cfg(unix)]
fn reaching_out() -> Dir {
    let head =
        "import super::super::private::imported::two;\n#include \"../private/included.wgsl\"\n#include \"own.wgsl\"
        #include \"linked.wgsl\"\n@group(0) @binding(0) var picture: texture_2d<f32>; // @file(folder/../hinted.png)";
    let shader = fragment(head, "", "return textureLoad(picture, vec2(0), 0) * (ONE + two() + THREE + FOUR);");
    let preset = "[[pass]]\nshader = 'a.wgsl'\nmesh = 'm.gltf'\n[variant.loud]\naudio = '../private/voice.wav'
        [[lesson]]\ntitle = 'One'\nset.pass.a.shader = 'step.wgsl'";

    let mut model = Model::square();
    model.0["buffers"][0]["uri"] = "../private/indices.bin".into();
    let source = model.push("images", serde_json::json!({ "uri": "../private/map.png" }));
    let texture = model.push("textures", serde_json::json!({ "source": source }));
    model.material()["emissiveTexture"] = serde_json::json!({ "index": texture });

    let dir = Dir::with(&[
        ("given/a.toml", preset),
        ("given/a.wgsl", &shader),
        ("given/own.wgsl", "const FOUR = 4.0;"),
        ("given/step.wgsl", &fragment("#include \"../private/of-step.wgsl\"", "", "return vec4f(FIVE);")),
        ("given/m.gltf", &model.0.to_string()),
        ("private/included.wgsl", "const ONE = 1.0;"),
        ("private/imported.wgsl", "fn two() -> f32 { return 2.0; }"),
        ("private/behind-link.wgsl", "const THREE = 3.0;"),
        ("private/of-step.wgsl", "const FIVE = 5.0;"),
        ("private/deeper/unused.wgsl", ""),
    ]);
    dir.write("private/indices.bin", bytemuck::cast_slice(&[0_u16, 1, 2, 0, 2, 3]));
    for name in ["private/map.png", "private/hinted.png"] {
        image::RgbaImage::new(1, 1).save(dir.path(name)).unwrap();
    }
    synthesise(&dir, "0", 8000, "private/voice.wav");
    std::os::unix::fs::symlink("../private/behind-link.wgsl", dir.path("given/linked.wgsl")).unwrap();
    std::os::unix::fs::symlink("../private/deeper", dir.path("given/folder")).unwrap();
    dir
}

/// What the command's warnings call the files from outside, less the folder `private`.
#[cfg(unix)]
#[track_caller]
fn named_as_outside(dir: &Dir, line: &str) -> Vec<String> {
    let ran = dir.run(line);
    assert_eq!(ran.status, 0, "{line}: {}", ran.err);

    let private = format!("{}/", dir.path("private").canonicalize().unwrap().display());
    let named = ran.err.lines().filter_map(|line| line.split_once("outside the preset's folder: "));
    named.map(|(_, path)| path.replace(&private, "")).collect()
}

#[cfg(unix)]
#[test]
fn every_file_from_outside_the_presets_folder_is_named_by_what_takes_it_along() {
    let dir = reaching_out();
    let of_code = ["behind-link.wgsl, through the link linked.wgsl", "imported.wgsl", "included.wgsl"];
    let mut all = [&of_code[..], &["hinted.png", "indices.bin", "map.png", "of-step.wgsl", "voice.wav"]].concat();
    all.sort_unstable();

    assert_eq!(named_as_outside(&dir, "WGPU_BACKEND=none export given/a.toml --to html -o a.html"), all);
    assert_eq!(named_as_outside(&dir, "new copy --from given/a.toml"), all);
    assert!(dir.path("copy/private/of-step.wgsl").exists());
    for language in ["rust", "js", "wgsl", "glsl", "hlsl", "msl", "spirv"] {
        assert_eq!(named_as_outside(&dir, &format!("export given/a.toml --to {language}")), of_code, "{language}");
    }
    assert_eq!(named_as_outside(&dir, "render given/a.toml --variant loud --size 8x8 -o a.mp4"), ["voice.wav"]);

    // The names come first, so they are there even if the file then cannot be written.
    dir.fails("export given/a.toml --to wgsl -o given", &["included.wgsl\nerror: cannot write"]);
}

#[cfg(unix)]
#[test]
fn a_translated_copy_names_what_it_has_pasted_in() {
    let dir = Dir::with(&[
        ("given/a.frag", "#include \"../private/one.glsl\"\nvoid main() { gl_FragColor = vec4(ONE); }"),
        ("private/one.glsl", "#define ONE 1.0"),
    ]);
    assert_eq!(named_as_outside(&dir, "new copy --from given/a.frag --wgsl"), ["one.glsl"]);
}

#[cfg(unix)]
#[test]
fn files_inside_the_folder_and_built_in_ones_are_not_named() {
    let dir = Dir::with(&[
        ("private/a.wgsl", &fragment("#include \"../private/lib/one.wgsl\"", "", "return vec4f(ONE);")),
        ("private/lib/one.wgsl", "const ONE = 1.0;"),
    ]);
    std::os::unix::fs::symlink("private", dir.path("shortcut")).unwrap();

    for line in ["export private/a.wgsl --to js", "export shortcut/a.wgsl --to js", "new copy --from cel"] {
        assert_eq!(named_as_outside(&dir, line), [""; 0], "{line}");
    }
}

#[test]
fn every_language_comes_out() {
    let dir = Dir::with(&[]);
    for (language, sign) in [
        ("js", "\"cullMode\": \"front\""),
        ("rust", "line_width = 3"),
        ("wgsl", "fn incoming"),
        ("glsl", "#version 450"),
        ("hlsl", "SV_Target0"),
        ("msl", "metal::"),
        ("spirv", "\u{3}\u{2}#\u{7}"),
    ] {
        assert!(dir.ok(&format!("export cel --to {language}")).contains(sign), "{language}");
    }
}

#[test]
fn pictures_come_out_in_every_form_at_exact_times() {
    let dir = Dir::with(&[
        ("t.wgsl", TINT),
        ("a.wgsl", &fragment("@group(0) @binding(0) var<uniform> time: f32;", "", "return vec4f(time);")),
    ]);
    let film = |out: &str| {
        dir.ok(&format!(
            "render a.wgsl --size 33x17 --frames 3 --fps 5 --time 0.2 --set output.format=rgba8unorm -o {out}"
        ))
    };
    film("f%04d.png");
    assert_eq!(
        [0, 1, 2].map(|frame| image::open(dir.path(&format!("f000{frame}.png"))).unwrap().into_rgba8()[(0, 0)][0]),
        [51, 102, 153]
    );
    film("a.gif");
    assert_eq!(
        image::codecs::gif::GifDecoder::new(std::io::Cursor::new(std::fs::read(dir.path("a.gif")).unwrap()))
            .unwrap()
            .into_frames()
            .count(),
        3
    );
    film("./-y~x:$(a).mp4");
    assert_eq!(&std::fs::read(dir.path("-y x:$(a).mp4")).unwrap()[4..8], b"ftyp");
    dir.fails("PATH=/nowhere render a.wgsl -o b.mp4", &["needs ffmpeg"]);
    assert!(
        std::fs::read_dir(dir.path("")).unwrap().all(|file| !file
            .unwrap()
            .file_name()
            .to_string_lossy()
            .starts_with(['.', 'b']))
    );
    dir.ok("render a.wgsl --size 4x4 --time 7 --set output.format=rgba16float -o a.exr");
    assert_eq!(image::open(dir.path("a.exr")).unwrap().into_rgba32f()[(0, 0)].0, [7.0, 7.0, 7.0, 1.0]);
    let ball = dir.image("t.wgsl --mesh sphere --transparent --set tint=[0.5,0.5,0.5,1]");
    assert!(
        ball.pixels().any(|pixel| (1..255).contains(&pixel[3]))
            && ball.pixels().all(|pixel| pixel[3] == 0 || pixel[0].abs_diff(188) <= 2)
    );
}

#[test]
fn a_gif_drops_frames_to_keep_time() {
    let dir = Dir::with(&[("a.wgsl", TINT)]);
    for (fps, frames) in [(60, 60), (100, 50), (240, 120), (30, 15), (7, 7)] {
        dir.ok(&format!("render a.wgsl --size 4x4 --fps {fps} --frames {frames} -o a.gif"));
        let bytes = std::io::Cursor::new(std::fs::read(dir.path("a.gif")).unwrap());
        let frames_read = image::codecs::gif::GifDecoder::new(bytes).unwrap().into_frames();
        let delays: Vec<u32> = frames_read.map(|frame| frame.unwrap().delay().numer_denom_ms().0).collect();

        assert_eq!(delays.iter().sum::<u32>(), 1000 * frames / fps, "{fps}");
        assert!(delays.iter().all(|&delay| delay >= 20), "{fps}");
    }
}

#[test]
fn an_mp4_is_h264_and_says_that_it_is_srgb() {
    let dir = Dir::with(&[("a.wgsl", TINT)]);
    dir.ok("render a.wgsl --size 16x16 --frames 2 -o a.mp4");

    let stream = Ran::of(Command::new("ffprobe").args(["-v", "error", "-show_streams"]).arg(dir.path("a.mp4"))).out;
    for tag in [
        "codec_name=h264",
        "color_space=bt709",
        "color_primaries=bt709",
        "color_transfer=iec61966-2-1",
        "color_range=tv",
    ] {
        assert!(stream.contains(tag), "{tag}: {stream}");
    }
}

const MANY_KINDS: &str = "
@group(0) @binding(3) var<uniform> gain: f32;
@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var smoothly: sampler;
@group(1) @binding(2) var other: texture_2d<f32>;
@group(2) @binding(0) var<storage, read_write> sums: array<vec4f>;
@group(2) @binding(1) var again: sampler;
@compute @workgroup_size(1) fn run(@builtin(num_workgroups) count: vec3u) {
    sums[arrayLength(&sums) - count.x] = gain * textureSampleLevel(picture, smoothly, vec2f(), 0) + textureSampleLevel(other, again, vec2f(), 0);
}";

#[test]
fn other_shading_languages_get_real_bindings_and_list_them() {
    let dir = Dir::with(&[("a.wgsl", MANY_KINDS)]);
    let holds = |language: &str, wanted: &[&str]| {
        let text = dir.ok(&format!("export a.wgsl --to {language}"));
        assert!(wanted.iter().all(|part| text.contains(part)), "{text}");
        assert!(
            !["fake", "SamplerHeap", "IndexArray", "space"]
                .iter()
                .any(|word| text.replace("namespace", "").contains(word)),
            "{text}"
        );
    };

    holds(
        "msl",
        &[
            "gain [[buffer(0)]]",
            "other [[texture(1)]]",
            "again [[sampler(1)]]",
            "// - \"sums\": buffer(1)",
            "[[buffer(2)]]",
        ],
    );
    holds(
        "hlsl",
        &["SamplerState again : register(s1);", "other : register(t1)", "// - \"sums\": register u0", "register(b1)"],
    );
    holds("glsl", &["layout(binding = 1) uniform sampler2D", "// - \"other\": texture unit 1"]);
    assert!(dir.run("export a.wgsl --to spirv -o a.spv").err.contains("negates the y"));
}

#[cfg(target_os = "linux")]
#[test]
fn khronos_validators_accept_the_glsl_and_the_spirv_of_every_preset() {
    let dir = Dir::with(&[("a.wgsl", MANY_KINDS)]);
    let validate = |program: &str, file: &str, of: &str| {
        let ran = Ran::of(Command::new(program).arg(dir.path(file)));
        assert_eq!(ran.status, 0, "{of}: {}{}", ran.out, ran.err);
    };

    for document in preset_names().into_iter().chain(["a.wgsl".to_owned()]) {
        dir.ok(&format!("export {document} --to spirv -o a.spv"));
        validate("spirv-val", "a.spv", &document);

        let stages = [("vertex", "a.vert"), ("fragment", "a.frag"), ("compute", "a.comp")];
        let written = stages.iter().filter(|(stage, file)| {
            let ran = dir.run(&format!("export {document} --to glsl --stage {stage} -o {file}"));
            assert!(ran.status == 0 || ran.err.contains("no such stage"), "{document}: {}", ran.err);
            ran.status == 0
        });
        assert!(written.inspect(|(_, file)| validate("glslangValidator", file, &document)).count() > 0);
    }
}

#[test]
fn a_float_target_needs_a_feature_only_if_it_is_filtered() {
    let head = "@group(0) @binding(0) var held: texture_2d<f32>; @group(0) @binding(1) var smoothly: sampler;";
    let preset = "[target.held]\nformat = 'rgba32float'\n[[pass]]\nshader = 'a.wgsl'\ntextures.held.target = 'held'";

    for (read, is_filtered) in
        [("textureLoad(held, vec2i(), 0)", false), ("textureSample(held, smoothly, vec2f())", true)]
    {
        let dir = Dir::with(&[("a.wgsl", &fragment(head, "", &format!("return {read};"))), ("a.toml", preset)]);
        let [rust, js] = ["rust", "js"].map(|language| dir.ok(&format!("export a.toml --to {language}")));

        assert_eq!([rust.contains("FLOAT32_FILTERABLE"), rust.contains("filterable: true")], [is_filtered; 2]);
        assert_eq!([js.contains("[\"float32-filterable\"]"), !js.contains("unfilterable-float")], [is_filtered; 2]);
    }
}

#[cfg(unix)]
#[test]
fn a_folder_that_is_named_like_the_built_in_files_is_never_read() {
    let shader = fragment("@group(0) @binding(0) var t: texture_2d<f32>;", "", "return textureLoad(t, vec2(0), 0);");
    let dir = Dir::with(&[("a.wgsl", &shader), ("kiln:/assets/textures/notes.txt", "")]);
    let inputs = "-f lavfi -i color=red:16x16:d=0.2 -f lavfi -i sine=d=0.2";
    assert!(dir.shell(&format!("ffmpeg -v error {inputs} private.mp4")).status().unwrap().success());

    for (key, path) in [("textures.t", "kiln:/a.mp4"), ("audio", "kiln:/assets/textures/crate.png")] {
        std::os::unix::fs::symlink(dir.path("private.mp4"), dir.path(path)).unwrap();
        dir.write("a.toml", format!("{key} = '{path}'\n[[pass]]\nshader = 'a.wgsl'"));
        dir.fails("export a.toml --to html -o a.html", &["no built-in file of this name"]);
    }
}
