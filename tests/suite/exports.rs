use std::mem::offset_of;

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
