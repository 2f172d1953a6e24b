//! Videos and GIFs as textures.

use crate::sound::{ffmpeg, shadertoy};
use crate::support::*;

/// Shows a texel of the top half, and one of the bottom half.
pub fn watching(texture: &str) -> Dir {
    let body = "return vec4f(textureLoad(clip, vec2(8, 4), 0).rgb, textureLoad(clip, vec2(8, 28), 0).g);";
    let preset = format!("output.format = 'rgba16float'\ntextures.clip = {texture}\n[[pass]]\nshader = 'a.wgsl'");
    Dir::with(&[
        ("a.wgsl", &fragment("@group(0) @binding(0) var clip: texture_2d<f32>; // @data", "", body)),
        ("a.toml", &preset),
    ])
}

/// Thirty frames. The top half of frame n is grey at 8 n, and the bottom half is white.
pub fn counter(dir: &Dir, rate: &str, filter: &str, output: &str) {
    let grey = "'if(lt(Y,16),8*N,255)'";
    ffmpeg(
        dir,
        &format!(
            "-f lavfi -i color=s=32x32:r={rate} -vf format=gbrp,geq=r={grey}:g={grey}:b={grey}{filter} -frames:v 30 {output}"
        ),
    );
}

fn frame_of(pixel: [f32; 4]) -> u32 {
    assert!(pixel[3] > 0.97, "{pixel:?}");
    (pixel[1] * 255.0 / 8.0).round() as u32
}

#[test]
fn the_frame_at_a_time_is_right_in_each_format_and_the_video_loops() {
    for (options, name) in [
        ("-pix_fmt yuv420p -g 12 -crf 10", "a.mp4"),
        ("-c:v libvpx-vp9 -pix_fmt yuv420p -lossless 1", "a.webm"),
        ("-c:v mpeg4 -bf 2 -q:v 2", "a.avi"),
        ("-c:v mpeg2video -q:v 2 -r 10 -strict -1 -g 12", "a.mpg"),
        ("-pix_fmt gray", "a.gif"),
    ] {
        let dir = watching(&format!("'{name}'"));
        counter(&dir, "10", "", &format!("{options} {name}"));

        let frames = [0.0, 0.09, 0.1, 1.15, 1.2, 2.99, 3.0, 7.75, -0.05]
            .map(|seconds| frame_of(dir.centre(&format!("a.toml --time {seconds}"))));
        assert_eq!(frames, [0, 0, 1, 11, 12, 29, 0, 17, 29], "{name}");
    }
}

#[test]
fn playing_on_gives_every_frame_once_and_goes_round_the_loop() {
    let dir = watching("'a.mkv'");
    counter(&dir, "30", "", "-c:v ffv1 a.mkv");
    dir.ok("render a.toml --size 2x2 --fps 30 --frames 70 --set output.format=rgba8unorm -o %d.png");

    let frames: Vec<u8> = (0..70)
        .map(|frame| image::open(dir.path(&format!("{frame}.png"))).unwrap().into_rgba8()[(0, 0)][1] / 8)
        .collect();
    assert_eq!(frames, (0..70).map(|frame| frame % 30).collect::<Vec<u8>>());
}

#[test]
fn a_frame_stays_for_as_long_as_its_file_says() {
    for name in ["a.gif", "a.mkv"] {
        let dir = watching(&format!("'{name}'"));
        counter(&dir, "10", ",setpts='PTS+if(gt(N,4),5,0)/TB'", &format!("-pix_fmt gray {name}"));
        assert_eq!(
            [0.45, 3.0, 5.45, 5.55].map(|seconds| frame_of(dir.centre(&format!("a.toml --time {seconds}")))),
            [4, 4, 4, 5],
            "{name}"
        );
    }
}

#[test]
fn an_exported_video_comes_back_in_its_own_colours() {
    let dir = watching("'a.mp4'");
    dir.write("color.wgsl", fragment("", "", "return vec4f(0.8, 0.3, 0.1, 1);"));
    dir.ok("render color.wgsl --size 32x32 --frames 2 --set output.format=rgba8unorm -o a.mp4");
    near(dir.centre("a.toml"), [0.8, 0.3, 0.1, 0.3]);

    let decoded = dir.centre("a.toml --set textures.clip.srgb=true");
    assert!((decoded[0] - 0.604).abs() < 0.02, "{decoded:?}");
}

#[test]
fn the_smallest_mipmap_is_the_mean_of_the_frame_in_linear_light() {
    let dir = watching("'a.mkv'");
    counter(&dir, "10", "", "-c:v ffv1 a.mkv");
    let head = "@group(0) @binding(0) var clip: texture_2d<f32>;\n@group(0) @binding(1) var plain: sampler;";
    dir.write("a.wgsl", fragment(head, "", "return textureSampleLevel(clip, plain, vec2(0.5, 0.1), 5);"));

    // Frame 16 is half white, and half the grey 128, which is 0.216 of white.
    near(dir.centre("a.toml --time 1.45 --fps 10 --frames 3"), [0.608, 0.608, 0.608, 1.0]);
    near(dir.centre("a.toml --time 1.65 --set textures.clip.mipmaps=false"), [0.216, 0.216, 0.216, 1.0]);
}

#[test]
fn a_frame_has_the_mipmaps_that_it_would_have_as_an_image() {
    let dir = watching("'a.mkv'");
    let mut dice = Dice(7);
    let noise = image::RgbaImage::from_fn(22, 10, |_, _| image::Rgba([(); 4].map(|()| dice.below(256) as u8)));
    noise.save(dir.path("a.png")).unwrap();
    ffmpeg(&dir, "-loop 1 -i a.png -frames:v 2 -c:v ffv1 a.mkv");

    // Each row shows the last texel of a level.
    let body = "let level = u32(place.y);
        let size = max(vec2(22u, 10u) >> vec2(level), vec2(1u));
        return vec4f(textureLoad(clip, size - 1, i32(level))) / FULL;";
    for (scalar, full, hint) in [("f32", 1, ""), ("f32", 1, "// @data"), ("u32", 255, "")] {
        let head = format!("@group(0) @binding(0) var clip: texture_2d<{scalar}>; {hint}\nconst FULL = {full};");
        dir.write("a.wgsl", fragment(&head, "@builtin(position) place: vec4f", body));
        let of_image = dir.probes("a.toml --size 1x5 --set textures.clip=a.png", &[[0, 1], [0, 2], [0, 3], [0, 4]]);
        assert!(of_image.iter().flatten().all(|&part| part > 0.0), "{of_image:?}");

        for driver in DRIVERS {
            let found =
                dir.ok(&format!("{driver} render a.toml --size 1x5 --probe 0,1 --probe 0,2 --probe 0,3 --probe 0,4"));
            assert_eq!(found.lines().count(), of_image.len());
            found.lines().zip(&of_image).for_each(|(line, wanted)| near(serde_json::from_str(line).unwrap(), *wanted));
        }
    }
}

#[test]
fn a_shadertoy_video_that_lies_beside_its_export_stands_upright() {
    let body = "c = vec4(texture(iChannel0, vec2(.5, .9)).rgb, texture(iChannel0, vec2(.5, .1)).g);";
    let dir = Dir::with(&[("a.json", &shadertoy("video", "clip.webm", body))]);
    counter(&dir, "10", "", "-pix_fmt yuv420p clip.webm");
    assert_eq!(frame_of(dir.centre("a.json --time 1.25")), 12);
}

#[cfg(unix)]
#[test]
fn a_name_is_never_an_option_an_address_or_a_list_of_other_files() {
    for name in ["-version.mp4", "pipe:0.mp4", "concat:a.mp4|a.mp4", "50%d [x] #1?.mp4", "http:a.mp4"] {
        let dir = watching(&format!("'{name}'"));
        counter(&dir, "10", "", "-pix_fmt yuv420p made.mp4");
        std::fs::rename(dir.path("made.mp4"), dir.path(name)).unwrap();
        assert_eq!(frame_of(dir.centre("a.toml --time 0.5")), 5, "{name}");
    }

    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = format!("http://{}/a.ts", listener.local_addr().unwrap());
    let dir = watching("'list.mp4'");
    counter(&dir, "10", "", "other.mp4");

    let playlist = format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{address}\n#EXT-X-ENDLIST\n");
    for list in [&playlist, "ffconcat version 1.0\nfile other.mp4\n"] {
        dir.write("list.mp4", list);
        dir.fails("check a.toml", &["cannot read list.mp4"]);
    }
    watching(&format!("'{address}.mp4'")).fails("check a.toml", &["no such file"]);
    assert!(listener.accept().is_err());
}

#[test]
fn a_video_that_cannot_play_says_why_and_a_gif_without_ffmpeg_stands_still() {
    let dir = watching("'a.mp4'");
    dir.write("a.mp4", "not a video");
    dir.fails("render a.toml -o a.png", &["a.toml:2:", "cannot read a.mp4"]);
    ffmpeg(&dir, "-f lavfi -i sine=d=1 a.mp4");
    dir.fails("check a.toml", &["nothing of that kind"]);

    counter(&dir, "10", "", "-movflags faststart -c:v mjpeg a.mp4");
    dir.fails("PATH=nowhere check a.toml", &["it needs ffmpeg"]);
    let bytes = std::fs::read(dir.path("a.mp4")).unwrap();
    dir.write("a.mp4", &bytes[..bytes.len() * 2 / 3]);
    assert!(dir.run("render a.toml --size 4x4 -o a.png").err.contains("a.mp4 may not play right"));

    counter(&dir, "10", "", "-pix_fmt gray a.gif");
    let ran = dir.run("PATH=nowhere render a.toml --set textures.clip=a.gif --time 1 --size 4x4 --probe 0,0");
    assert!(ran.err.contains("its first frame stands still") && frame_of(serde_json::from_str(&ran.out).unwrap()) == 0);

    dir.write(
        "a.wgsl",
        fragment("@group(0) @binding(0) var clip: texture_3d<f32>;", "", "return textureLoad(clip, vec3(0), 0);"),
    );
    dir.fails("check a.toml", &["has to be one `texture_2d`"]);
}
