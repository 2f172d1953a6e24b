//! Sound files, as shaders and controls get them.

use std::process::Command;

use serde_json::json;

use crate::glsl::tab;
use crate::support::*;

/// The tone of a texel of the spectrum.
pub fn hertz(texel: u32) -> f64 {
    f64::from(texel) * 44_100.0 / 2048.0
}

/// Under a Blackman window, a sine's own bin has 0.21 of its amplitude, and the next ones 0.125.
pub fn level(amplitude: f32, weight: f32) -> f32 {
    (20.0 * (amplitude * weight).log10() + 100.0) / 70.0
}

/// Runs ffmpeg in the folder. `~` is a space.
#[track_caller]
pub fn ffmpeg(dir: &Dir, line: &str) -> Vec<u8> {
    let words = line.split_whitespace().map(|word| word.replace('~', " "));
    let ran =
        Command::new("ffmpeg").current_dir(dir.path("")).args(["-v", "error", "-y"]).args(words).output().unwrap();
    assert!(ran.status.success(), "{line}: {}", String::from_utf8_lossy(&ran.stderr));
    ran.stdout
}

/// Two seconds of a formula in `t`; a `|` parts the channels. `output` has any options, and the file.
pub fn synthesise(dir: &Dir, formula: &str, rate: u32, output: &str) {
    ffmpeg(dir, &format!("-f lavfi -i aevalsrc='{formula}':s={rate}:d=2 {output}"));
}

pub fn sine(amplitude: f32, texel: u32) -> String {
    format!("{amplitude}*sin(2*PI*{}*t)", hertz(texel))
}

/// Each pixel of `a.toml` at 512 × 2 is its texel.
fn listening(keys: &str) -> Dir {
    let shader = fragment(
        "@group(0) @binding(0) var sound: texture_2d<f32>;",
        "@builtin(position) at: vec4f",
        "return vec4f(textureLoad(sound, vec2i(at.xy), 0).r, vec2f(textureDimensions(sound)), 1);",
    );
    let preset =
        format!("{keys}\noutput.format = 'rgba16float'\ntextures.sound.input = 'audio'\n[[pass]]\nshader = 'a.wgsl'");
    Dir::with(&[("a.wgsl", &shader), ("a.toml", &preset)])
}

fn texels<const N: usize>(dir: &Dir, arguments: &str, points: [[u32; 2]; N]) -> [f32; N] {
    let found = dir.probes(&format!("a.toml --size 512x2 {arguments}"), &points);
    assert_eq!(found[0][1..3], [512.0, 2.0]);
    std::array::from_fn(|at| found[at][0])
}

#[test]
fn a_sine_is_at_its_texel_in_every_format_and_at_every_rate() {
    let dir = listening("");
    for (rate, options, name) in [
        (44_100, "", "a.wav"),
        (48_000, "-c:a pcm_s24le -ac 2", "b.WAV"),
        (8_000, "-c:a pcm_f32le", "c.wav"),
        (96_000, "", "a.flac"),
        (44_100, "-b:a 256k", "a.mp3"),
        (22_050, "-q:a 8", "a.ogg"),
        (48_000, "-c:a libopus -b:a 128k", "opus.ogg"),
        (44_100, "", "a.m4a"),
        (44_100, "", "a.wv"),
    ] {
        synthesise(&dir, &format!("{0}|{0}", sine(0.05, 100)), rate, &format!("{options} {name}"));
        let found = texels(&dir, &format!("--time 1 --set audio={name}"), [[100, 0], [99, 0], [101, 0], [300, 0]]);

        println!("{name}");
        near(found, [level(0.05, 0.21), level(0.05, 0.125), level(0.05, 0.125), 0.0]);
    }
}

#[test]
fn the_wave_is_the_newest_samples_and_a_tone_that_is_too_high_leaves_no_alias() {
    let dir = listening("audio = 'a.wav'");
    synthesise(&dir, &sine(0.8, 3), 48_000, "a.wav");
    let wave =
        |column: u32| 0.5 + 0.4 * (std::f64::consts::TAU * hertz(3) * (1.0 - f64::from(512 - column) / 44_100.0)).sin();
    let columns = [0, 100, 300, 511];
    near(texels(&dir, "--time 1", columns.map(|column| [column, 1])), columns.map(|column| wave(column) as f32));

    synthesise(&dir, &sine(0.5, 2048 - 200), 96_000, "a.wav");
    assert_eq!(texels(&dir, "--time 1", [[200, 0]]), [0.0]);
}

#[test]
fn the_sound_follows_the_clock_and_its_loop_and_is_silent_outside() {
    let dir = listening("");
    for name in ["a.wav", "a.flac", "a.mp3", "a.ogg"] {
        synthesise(&dir, &format!("if(lt(t,1),{},{})", sine(0.1, 40), sine(0.1, 200)), 44_100, name);
        let heard = |arguments: &str| {
            texels(&dir, &format!("--set audio={name} {arguments}"), [[40, 0], [200, 0]]).map(|texel| texel > 0.6)
        };

        // A window is 46 ms long, so a decoder's delay of 25 ms would show.
        assert_eq!(["--time 0.998", "--time 1.048"].map(heard), [[true, false], [false, true]], "{name}");
        assert_eq!(["--time -1", "--time 0", "--time 2.5"].map(heard), [[false; 2]; 3]);
        assert_eq!(
            ["--time 1.7 --set duration=1.5", "--time 0 --set duration=1.5"].map(heard),
            [[true, false], [false, true]]
        );
    }
}

#[test]
fn an_mp3_that_states_no_length_plays_to_its_end_whatever_its_start_suggests() {
    let dir = listening("audio = 'a.mp3'");
    for start in ["random(0)", "0"] {
        synthesise(&dir, &format!("if(lt(t,0.6),{start},{})", sine(0.05, 100)), 44_100, "-q:a 2 -write_xing 0 a.mp3");
        near(texels(&dir, "--time 1.9", [[100, 0]; 4]), [level(0.05, 0.21); 4]);
        assert_eq!(dir.run("check a.toml").err, "");
    }
}

#[test]
fn each_band_hears_its_own_tones() {
    let head = "struct U { all: f32, low: f32,\n middle: f32, // @range(2, 6)\n high: f32 }\n@group(0) @binding(0) var<uniform> u: U;";
    let preset = "audio = 'a.wav'\noutput.format = 'rgba16float'\n[[pass]]\nshader = 'a.wgsl'\n[drive]
        all = { audio = 'level', range = [0, 1] }\nlow = { audio = 'bass', range = [1, 0] }
        middle.audio = 'mid'\nhigh = { audio = 'treble', range = [0, 2] }";
    let dir = Dir::with(&[
        ("a.wgsl", &fragment(head, "", "return vec4f(u.all, u.low, u.middle, u.high);")),
        ("a.toml", preset),
    ]);

    // A tenth of full scale is 20 dB down, and so half way.
    for (texel, wanted) in [(5, [0.5, 0.5, 2.0, 0.0]), (50, [0.5, 1.0, 4.0, 0.0]), (700, [0.5, 1.0, 2.0, 1.0])] {
        synthesise(&dir, &sine(0.1, texel), 44_100, "a.wav");
        near(dir.centre("a.toml --time 1"), wanted);
    }
}

/// An export whose first channel is of this kind.
pub fn shadertoy(kind: &str, media: &str, body: &str) -> String {
    let input =
        json!({ "channel": 0, "type": kind, "filepath": format!("/media/a/{media}"), "sampler": { "vflip": "true" } });
    json!({ "info": { "name": "a" }, "renderpass": [{ "type": "image", "code": tab("", body), "inputs": [input] }] })
        .to_string()
}

#[test]
fn shadertoy_and_isf_find_each_row_where_their_hosts_have_it() {
    let body = "c = vec4(texelFetch(iChannel0, ivec2(100, 0), 0).x, texture(iChannel0, vec2(.6, .25)).x,
        step(.4, texture(iChannel0, vec2(.6, .75)).x), iChannelTime[0] * .5);";
    let isf = r#"/*{ "INPUTS": [{ "NAME": "bins", "TYPE": "audioFFT" }, { "NAME": "wave", "TYPE": "audio", "MAX": 64 }] }*/
        void main() { gl_FragColor = vec4(IMG_PIXEL(bins, vec2(100.5, .5)).g, IMG_PIXEL(bins, vec2(100.5, 1.5)).b,
        IMG_NORM_PIXEL(wave, vec2(.5, .75)).r, IMG_SIZE(wave).x / 256.); }"#;
    let dir = Dir::with(&[
        ("a.json", &shadertoy("music", "song.flac", body)),
        ("mic.json", &shadertoy("mic", "", body)),
        ("a.fs", isf),
    ]);

    assert!(dir.run("check a.json").err.contains("none is chosen; a steady hum stands in"));
    assert!(dir.run("render mic.json -o a.png --size 8x8").err.contains("goes without the microphone"));
    synthesise(&dir, &format!("{}|0", sine(0.1, 100)), 44_100, "song.flac");

    assert_eq!(dir.run("check a.json").err, "");
    near(dir.centre("a.json --time 1"), [level(0.05, 0.21), 0.0, 1.0, 0.5]);
    near(dir.centre("a.fs --time 1 --set audio=song.flac"), [level(0.1, 0.21), 0.0, 0.5, 0.25]);
}

#[test]
fn an_mp4_carries_the_sound_of_its_frames() {
    let dir = listening("audio = 'a.flac'\nduration = 1.5");
    synthesise(&dir, &format!("if(lt(t,1),{},{})", sine(0.1, 40), sine(0.1, 200)), 32_000, "a.flac");
    dir.ok("render a.toml --size 16x16 --fps 10 --time 0.5 -o out.mp4");

    let frames = ffmpeg(&dir, "-i out.mp4 -f rawvideo -pix_fmt gray -").len() / 256;
    let seconds = ffmpeg(&dir, "-i out.mp4 -f u8 -ac 1 -ar 1000 -").len() as f64 / 1000.0;
    assert!(frames == 15 && (seconds - 1.5).abs() < 0.025, "{frames} frames, {seconds} s");

    for (seconds, wanted) in
        [(0.49, [true, false]), (0.56, [false, true]), (0.99, [false, true]), (1.06, [true, false])]
    {
        let found = texels(&dir, &format!("--set audio=out.mp4 --time {seconds}"), [[40, 0], [200, 0]]);
        assert_eq!(found.map(|texel| texel > 0.7), wanted, "{seconds}: {found:?}");
    }
}

#[test]
fn an_mp4_is_silent_after_its_sound_has_ended() {
    let dir = listening("audio = 'a.wav'");
    synthesise(&dir, "0.5", 44_100, "a.wav");
    dir.ok("render a.toml --size 16x16 --fps 2 --frames 8 -o out.mp4");

    let samples = ffmpeg(&dir, "-i out.mp4 -f u8 -ac 1 -ar 1000 -");
    assert!(
        samples.len().abs_diff(4000) < 25
            && samples[1900] > 170
            && samples[2100..].iter().all(|sample| sample.abs_diff(128) < 2)
    );
}

#[test]
fn a_sound_that_cannot_be_read_whole_says_so() {
    let dir = listening("audio = 'a.wav'");
    dir.fails("check a.toml", &["a.toml:1:", "cannot read a.wav: no such file"]);
    for text in ["", "RIFF", "not a sound at all"] {
        dir.write("a.wav", text);
        dir.fails("check a.toml", &["a.toml:1:", "cannot read a.wav"]);
        dir.fails("PATH=nowhere check a.toml", &["it is not WAV, FLAC, MP3 or Ogg Vorbis, or it is damaged"]);
    }

    for name in ["a.wav", "a.flac", "a.mp3"] {
        synthesise(&dir, "random(0)", 44_100, name);
        let bytes = std::fs::read(dir.path(name)).unwrap();
        let render = format!("PATH=nowhere render a.toml --size 8x8 -o a.png --set audio={name}");
        assert_eq!(dir.run(&render).err, "");

        dir.write(name, &bytes[..bytes.len() / 2]);
        let ran = dir.run(&render);
        assert!(ran.status == 0 && ran.err.contains(&format!("{name} may not play right")), "{name}: {}", ran.err);
    }
}

#[test]
fn no_damage_to_a_sound_brings_a_panic() {
    let (dir, mut dice) = (listening(""), Dice(1));
    for name in ["a.wav", "a.flac", "a.mp3", "a.ogg"] {
        synthesise(&dir, "random(0)|0", 8_000, name);
        let whole = std::fs::read(dir.path(name)).unwrap();

        for round in 0..16 {
            let mut bytes = whole.clone();
            let reach = if round % 2 == 0 { 64 } else { bytes.len() };
            (0..3).for_each(|_| bytes[dice.below(reach)] = [0, 255, dice.below(256) as u8][round % 3]);
            dir.write(name, bytes);

            let ran = dir.run(&format!("check {name}"));
            assert!(
                matches!(ran.status, 0 | 1) && !ran.err.contains("panic") && !ran.err.contains("internal"),
                "{name}: {}",
                ran.err
            );
        }
    }
}
