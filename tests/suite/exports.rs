use std::mem::offset_of;
use std::process::Command;

use image::AnimationDecoder;

use crate::support::*;

/// Made by `shaderkiln export tests/exported/glass.toml --to rust`, and compiled here against wgpu.
mod exported {
    include!("../exported/glass.rs");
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
