//! Keys, sound and the keyboard in exported pages.

use serde_json::json;

use super::pages::{assert_same, centre, package};
use crate::browser::Browser;
use crate::keys::keyed;
use crate::sound::{ffmpeg, shadertoy, sine, synthesise};
use crate::support::*;
use crate::video::{counter, watching};

#[test]
fn keys_move_values_overrides_and_the_camera_until_the_viewer_takes_over() {
    let keys =
        "duration = 0.7\n[drive]\nlevel = { keys = [[0, 0], [0.5, 1]], ease = 'smooth' }\nsteps.keys = [[0, 0], [1, 9]]
        turn.keys = [[0.1, 5], [0.6, 40]]\n'camera.position'.keys = [[0, [0, 0, 4]], [1, [1, 0, 4]]]";
    let dir = keyed(keys, "", "u.level * u.turn, f32(steps) / 9, u.camera_position.x, 1");
    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html -o a.html");

    assert_same(&mut browser, &dir, "", "a.toml");
    let taken_over = "a.toml --set level=2 --set steps=9 --set camera.position=[0,1,1]";
    assert_same(&mut browser, &dir, "&set=level=2&set=steps=9&set=camera.position=[0,1,1]", taken_over);
}

#[test]
fn a_driven_slider_shows_the_value_that_is_drawn_and_is_taken_over_from_there() {
    let keys = "[drive]\n'wall.size'.keys = [[0, [0, 0]], [2, [1, 0.5]]]\nturn.keys = [[0, 0], [2, 90]]\nmode.keys = [[0, 0], [0.5, 2]]";
    let dir = keyed(keys, "", "u.wall.size, u.turn * f32(u.mode), 1");
    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html -o a.html");
    browser.open_with("a.html#time=1", json!({}));
    browser.settle();

    let field = |name: &str| format!("document.querySelector('[aria-label=\"{name}\"]')");
    let shown = ["Size x", "Size y, as a number", "Turn, as a number", "Mode"].map(|name| field(name) + ".value");
    assert_eq!(browser.evaluate(&format!("[{}]", shown.join(", "))), json!(["0.5", "0.25", "45", "high"]));

    browser.evaluate(&format!("{0}.value = 0.75; void {0}.dispatchEvent(new Event('input'))", field("Size x")));
    crate::desk::eventually(|| {
        browser.evaluate("decodeURIComponent(location.hash).includes('size=[0.75,0.25]')") == true
    });
}

#[test]
fn a_page_hears_what_render_does_and_plays_it_after_a_click() {
    let head = "@group(0) @binding(0) var sound: texture_2d<f32>;\n@group(0) @binding(1) var bins: texture_2d<f32>;
        @group(0) @binding(2) var<uniform> level: f32;";
    let body = "let at = vec2i(p.xy); return vec4f(textureLoad(sound, vec2(at.x, at.y % 2), 0).r, textureLoad(bins, at % 2, 0).g, level, 1);";
    let preset = "audio = 'a.flac'\nduration = 3\noutput.format = 'rgba8unorm'\ndrive.level = { audio = 'mid', range = [0, 1] }
        textures = { sound.input = 'audio', bins = { input = 'spectrum', columns = 16, flip = true } }\n[[pass]]\nshader = 'a.wgsl'";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "@builtin(position) p: vec4f", body)), ("a.toml", preset)]);
    synthesise(&dir, &format!("{}+0.02*random(0)|{}", sine(0.3, 9), sine(0.1, 50)), 44_100, "a.flac");

    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html -o a.html");
    assert_same(&mut browser, &dir, "", "a.toml");

    let spy = "window.calls = []; for (const name of ['start', 'stop']) { const usual = AudioBufferSourceNode.prototype[name];
        AudioBufferSourceNode.prototype[name] = function (...given) { calls.push([name, this.buffer.duration, this.loop]); usual.apply(this, given); }; }";
    let until_last_is = |name: &str| {
        format!("new Promise((done) => setInterval(() => calls.at(-1)?.[0] === '{name}' && done(calls.at(-1))))")
    };
    browser.open_with("a.html", json!({ "before": spy }));
    browser.settle();
    assert_eq!(browser.evaluate("calls"), json!([]));

    browser.press("#sound", "Enter");
    assert_eq!(browser.evaluate(&until_last_is("start")), json!(["start", 3, true]));
    browser.press("#play", "Enter");
    assert_eq!(browser.evaluate(&until_last_is("stop")), json!(["stop", 3, true]));
}

#[test]
fn a_page_takes_only_the_sound_of_a_video() {
    let head = "@group(0) @binding(0) var<uniform> level: f32;";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "", "return vec4f(level, 0, 0, 1);"))]);
    let mut browser = Browser::new(&dir);

    // The tone swells, so a sound that came early or late would give another level. A name may hide a video.
    let inputs = "-f lavfi -i testsrc=s=32x32:d=2:r=5 -f lavfi -i aevalsrc='0.2*t*t*sin(6000*t)|0':s=48000:d=2";
    for (options, name) in [
        ("-c:v mjpeg -c:a aac", "a.mp4"),
        ("-c:v mjpeg -c:a aac -f mp4", "a.m4a"),
        ("-c:v mjpeg -c:a libopus", "a.mkv"),
        ("-c:v mjpeg -c:a pcm_s16be", "a.mov"),
        ("-c:v libtheora -c:a libvorbis", "a.ogg"),
    ] {
        ffmpeg(&dir, &format!("{inputs} {options} -metadata title=holiday {name}"));
        let keys = "output.format = 'rgba8unorm'\ndrive.level = { audio = 'mid', range = [0, 1] }";
        dir.write("a.toml", format!("audio = '{name}'\n{keys}\n[[pass]]\nshader = 'a.wgsl'"));
        dir.ok("WGPU_BACKEND=none export a.toml --to html -o a.html");

        // The title, the start of a JPEG picture, and that of a Theora stream.
        let holds = |bytes: &[u8], mark: &[u8]| bytes.windows(mark.len()).any(|window| window == mark);
        let marks = [b"holiday", if name == "a.ogg" { b"\x80theora" } else { b"\xff\xd8\xff\xe0\0\x10J" }];
        let (video, page) = (std::fs::read(dir.path(name)).unwrap(), package(&dir.read("a.html")));
        assert!(marks.iter().all(|mark| holds(&video, *mark) && !holds(&page, *mark)), "{name}");

        assert_same(&mut browser, &dir, "", "a.toml");
        assert!(centre(&browser.picture())[0] > 100, "{name}");
    }
}

#[test]
fn a_page_passes_keys_to_a_shader_that_reads_them() {
    let body = "c = vec4(texelFetch(iChannel0, ivec2(37, 0), 0).x, texelFetch(iChannel0, ivec2(32, 2), 0).x, 0, 1);";
    let dir = Dir::with(&[("a.json", &shadertoy("keyboard", "", body))]);
    let mut browser = Browser::new(&dir);
    dir.ok("export a.json --to html -o a.html");
    browser.open_with("a.html#size=160x120&bare", json!({ "viewport": [200, 150] }));
    assert_eq!(centre(&browser.picture()), [0, 0, 0, 255]);

    browser.press("canvas", "Space");
    browser.evaluate("void picture.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft', keyCode: 37 }))");
    crate::desk::eventually(|| centre(&browser.picture()) == [255, 255, 0, 255]);

    browser.evaluate("picture.blur()");
    crate::desk::eventually(|| centre(&browser.picture()) == [0, 255, 0, 255]);
}

#[test]
fn the_export_warns_of_video_and_devices() {
    let dir = watching("'a.gif'\naudio.input = 'microphone'");
    counter(&dir, "10", "", "a.gif");
    let warnings = dir.run("export a.toml --to html -o a.html").err;
    assert!(
        warnings.contains("only the first frame of a.gif") && warnings.contains("goes without the microphone"),
        "{warnings}"
    );
}
