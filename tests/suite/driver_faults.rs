//! A driver that refuses a shader, crashes on it, hangs, or drops a frame without a word.

use std::process::Command;
use std::sync::LazyLock;

use crate::support::*;

pub const COMPUTE: &str = "@group(0) @binding(0) var picture: texture_storage_2d<rgba8unorm, write>;
@compute @workgroup_size(8, 8) fn paint(@builtin(global_invocation_id) id: vec3u) {
    textureStore(picture, id.xy, vec4f(0, 1, 0, 1));
}";

/// The index of a primitive keeps a draw call in one piece, however many vertices it has.
pub const STUBBORN: &str = "enable primitive_index;
    @vertex fn v(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        var x = f32(i); for (var j = 0; j < 30000; j++) { x = sin(x); } return vec4f(x); }
    @fragment fn f(@builtin(primitive_index) p: u32) -> @location(0) vec4f { return vec4f(f32(p)); }";

static DRIVER: LazyLock<String> = LazyLock::new(|| {
    let built = Command::new(repo("scripts/mock-driver")).arg(env!("CARGO_TARGET_TMPDIR")).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    String::from_utf8(built.stdout).unwrap().trim().to_owned()
});

pub fn on_mock(dir: &Dir, habit: &str) -> Command {
    let mut command = dir.command();
    command.env("VK_ICD_FILENAMES", &*DRIVER).env("MOCK_DRIVER", habit).env("MOCK_DRIVER_LOG", dir.path("driver.log"));
    command
}

pub fn logged(dir: &Dir, word: &str) -> usize {
    std::fs::read_to_string(dir.path("driver.log")).unwrap_or_default().matches(word).count()
}

fn run(dir: &Dir, habit: &str, seconds: &str, line: &str) -> Ran {
    Ran::of(on_mock(dir, habit).env("SHADERKILN_COMPILE_SECONDS", seconds).args(line.split(' ')))
}

#[test]
fn render_names_the_shader_that_was_refused_in_its_own_process_or_in_a_trial() {
    let heavy = with_array(60_000);
    let preset = "[[pass]]\nshader = 'a.wgsl'\n[[pass]]\nshader = 'heavy.wgsl'";
    let dir = Dir::with(&[("a.wgsl", COMPUTE), ("heavy.wgsl", &heavy), ("p.toml", preset)]);

    for (habit, file, status, words) in [
        ("refuse", "a.wgsl", 3, "the driver refused this shader"),
        ("refuse", "p.toml", 1, "the driver refused this shader"),
        ("crash", "p.toml", 1, "the driver crashed"),
    ] {
        let ran = run(&dir, habit, "30", &format!("render {file} -o out.png"));
        assert!(ran.status == status && ran.err.starts_with("a.wgsl:2:") && ran.err.contains(words), "{}", ran.err);
    }
}

#[test]
fn render_gives_up_on_a_driver_that_hangs() {
    let ran = run(&Dir::with(&[("a.wgsl", COMPUTE)]), "hang", "0.1", "render a.wgsl -o out.png");
    assert!(ran.status == 3 && ran.err.contains("did not finish compiling"), "{}", ran.err);
}

#[test]
fn render_gives_up_on_work_that_never_ends_and_leaves_no_draft() {
    let dir = Dir::with(&[("b.wgsl", STUBBORN), ("p.toml", "[[pass]]\nshader = 'b.wgsl'\nvertices = 30000000")]);
    let ran = dir.run("SHADERKILN_COMPILE_SECONDS=0.1 VK_LOADER_DRIVERS_SELECT=*lvp* render p.toml -o out.gif");
    assert!(ran.status == 3 && ran.err.contains("work that did not end"), "{}", ran.err);
    assert_eq!(std::fs::read_dir(dir.path("")).unwrap().count(), 2);
}

#[test]
fn a_frame_that_was_killed_and_reported_as_done_is_not_exported() {
    let dir = Dir::with(&[("a.wgsl", COMPUTE)]);
    let ran = run(&dir, "kill", "30", "render a.wgsl -o out.png");
    assert!(ran.status == 3 && ran.err.contains("stopped this frame") && !dir.path("out.png").exists(), "{}", ran.err);
}

#[test]
fn the_doctor_outlives_a_crash_and_finds_a_wrong_picture() {
    let dir = Dir::with(&[]);
    let crashed = run(&dir, "crash", "30", "doctor");
    assert_eq!((crashed.status, crashed.out.matches(": right").count()), (3, 6), "{}", crashed.out);
    assert!(crashed.out.contains("Compute: FAILED: the driver crashed") && crashed.out.contains("Mock GPU"));

    let blank = run(&dir, "instant", "30", "doctor");
    assert_eq!((blank.status, blank.out.matches("WRONG").count()), (3, 7), "{}", blank.out);
}

#[test]
fn a_frame_that_fits_comes_down_to_one_submission_or_two() {
    let looping = fragment("", "@location(0) uv: vec2f", "var x = uv.x; while x < 2.0 { x += 0.1; } return vec4f(x);");
    let quads = format!("[[pass]]\nshader = 'a.wgsl'\nmesh = 'quad'\nobjects = [{}]", "{},".repeat(150));
    let repeats = "[[pass]]\nshader = 'c.wgsl'\nrepeat = 20";

    for (file, most) in [("a.wgsl", 1), ("quads.toml", 1), ("repeats.toml", 1), ("order-independent", 2), ("bloom", 1)]
    {
        let submissions = |frames: usize| {
            let dir = Dir::with(&[
                ("a.wgsl", &looping),
                ("c.wgsl", COMPUTE),
                ("quads.toml", &quads),
                ("repeats.toml", repeats),
            ]);
            let ran = run(&dir, "instant", "", &format!("render {file} --size 480x270 --frames {frames} --probe 0,0"));
            assert_eq!(ran.status, 0, "{}", ran.err);
            logged(&dir, "submit")
        };

        // A busy machine makes a frame slow now and then, and the one after it is cut again.
        let [short, long] = [20, 120].map(submissions);
        assert!((120..short + 100 * most + 90).contains(&long), "{file}: {short} in 20 frames, {long} in 120");
    }
}
