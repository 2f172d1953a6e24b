//! The threads, driven without a window.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use shaderkiln_export::code::Language;
use shaderkiln_export::media::ExportJob;
use shaderkiln_render::present::Alpha;
use shaderkiln_render::{Failure, Gpu};
use shaderkiln_scene::View;
use shaderkiln_scene::preset::{Cull, Node, Preset, Texture};
use shaderkiln_shader::watch::Watch;

use super::signal::Signal;
use super::*;
use crate::document::{Document, Edit, Gesture, Journal};

const SHADER: &str = "@group(0) @binding(0) var<uniform> level: f32; // @default(0.25)
@fragment fn main() -> @location(0) vec4f { return vec4f(level, 0.5, 0.0, 1.0); }";

#[track_caller]
fn until<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(60), "it never came true");
        std::thread::sleep(Duration::from_millis(2));
    }
}

struct Rig {
    live: Live,
    request: ViewRequest,
    shader: PathBuf,
    folder: tempfile::TempDir,
}

impl Rig {
    fn new(shader: &str) -> Self {
        Self::with_preset(shader, "")
    }

    fn with_preset(shader: &str, pass_keys: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let preset = format!("output.format = 'rgba16float'\n[[pass]]\nshader = 'a.wgsl'\n{pass_keys}");
        std::fs::write(folder.path().join("a.wgsl"), shader).unwrap();
        std::fs::write(folder.path().join("p.toml"), preset).unwrap();

        let document = Document::open(&folder.path().join("p.toml")).unwrap();
        let shader = document.shown.passes[0].shader.clone();
        let journal = Journal::new(&folder.path().join("journal"));
        let live =
            Live::start(Devices::new(Gpu::headless().unwrap(), |_| {}), document, journal, Watching::default(), || {});

        let request = ViewRequest { size: [4, 4], keeps_full_size: true, ..ViewRequest::default() };
        let rig = Self { live, request, shader, folder };
        rig.settle();
        rig
    }

    #[track_caller]
    fn settle(&self) -> Status {
        self.live.request(&self.request);
        until(|| self.live.is_settled().then(|| self.live.status()))
    }

    fn edit(&self, change: impl FnOnce(&mut Preset)) -> Status {
        let before = self.live.document().shown.clone();
        let mut after = Box::new((*before).clone());
        change(&mut after);
        self.live.document().edit(Edit::Settings { before, after, gesture: Gesture::Single }).unwrap();
        self.settle()
    }

    fn type_text(&self, text: &str) -> Status {
        let edit = Edit::Text { path: self.shader.clone(), text: text.into(), gesture: Gesture::Single };
        self.live.document().edit(edit).unwrap();
        self.settle()
    }

    fn pixel(&self) -> [f32; 4] {
        self.live.status().edited.picture.unwrap().read(self.live.gpu(), [0, 0], [1, 1]).unwrap()[0]
    }

    /// Gives the first `literal` of `text` each of these values. Returns the pixels, and how many pipelines it all took.
    fn scrub(&self, text: &str, literal: &str, values: &[f32]) -> (Vec<[f32; 4]>, u64) {
        let pipelines = self.live.status().work.pipelines;
        let pixel_at = |value: &f32| {
            self.type_text(&text.replacen(literal, &format!("{value:?}"), 1));
            self.pixel()
        };
        (values.iter().map(pixel_at).collect(), self.live.status().work.pipelines - pipelines)
    }
}

#[test]
fn many_raises_wake_a_worker_once_and_closing_ends_it() {
    let signal = Signal::default();
    signal.raise();
    signal.raise();
    assert!(signal.wait_at_most(Duration::MAX) && !signal.is_idle());

    std::thread::scope(|scope| {
        let worker = scope.spawn(|| signal.wait_at_most(Duration::MAX));
        until(|| signal.is_idle().then_some(()));
        signal.close();
        assert!(!worker.join().unwrap());
    });
}

#[test]
fn a_value_needs_a_frame_and_no_build_and_no_change_needs_neither() {
    let rig = Rig::new(SHADER);
    let before = rig.settle().work;
    assert_eq!(rig.settle().work, before);

    let after = rig.edit(|preset| preset.values.set("level", Node::numbers(&[0.75]))).work;
    assert_eq!(rig.pixel()[0], 0.75);
    assert_eq!([after.builds, after.frames], [before.builds, before.frames + 1]);
}

#[test]
fn toggling_a_setting_back_reuses_its_program() {
    let rig = Rig::new(SHADER);
    let first = rig.settle();

    let toggled = rig.edit(|preset| preset.passes[0].state.cull = Cull::Front);
    let back = rig.edit(|preset| preset.passes[0].state.cull = Cull::None);
    assert_eq!([toggled.work.builds, back.work.builds], [first.work.builds + 1; 2]);
    assert_eq!(back.edited.program.unwrap().id, first.edited.program.unwrap().id);
}

#[test]
fn a_failed_build_or_frame_keeps_the_picture_and_its_sliders_go_on_working() {
    let rig = Rig::new(SHADER);
    assert!(rig.type_text("broken").edited.build_error.is_some());
    assert_eq!(rig.pixel()[0], 0.25);

    let endless = rig.type_text(&SHADER.replace("return", "for (var i = 0.0; i < 1.0; i *= level) {} return"));
    assert!(endless.edited.build_error.is_none() && endless.edited.draw_error.is_some());
    rig.edit(|preset| preset.values.set("level", Node::numbers(&[0.75])));
    assert_eq!(rig.pixel()[0], 0.75);

    assert!(rig.type_text(SHADER).edited.draw_error.is_none());
}

#[test]
fn a_view_that_cannot_be_made_gives_way_to_the_picture_and_says_why() {
    let mut rig = Rig::new(SHADER);
    let watch = Watch { path: rig.shader.clone(), line: 2, column: 0, expression: "nothing".into() };
    rig.request.debug.view = View::Value(watch, None);

    let status = rig.settle();
    assert!(status.view_error.unwrap().message.starts_with("cannot show `nothing`"));
    assert!(status.edited.build_error.is_none());
    assert_eq!(rig.pixel(), [0.25, 0.5, 0.0, 1.0]);
}

#[test]
fn a_save_reaches_the_picture_while_the_window_is_in_the_middle_of_a_frame() {
    let rig = Rig::new(SHADER);
    let in_mid_frame = rig.live.document();
    std::fs::write(&rig.shader, SHADER.replace("0.5", "1.0")).unwrap();

    until(|| (rig.pixel()[1] == 1.0).then_some(()));
    assert_eq!(&*in_mid_frame.text(&rig.shader).unwrap(), SHADER);
}

#[test]
fn a_scrubbed_const_is_not_captured_by_a_parameter_of_its_name() {
    let text = "const K = 0.25;\nconst TWICE = K * 2.0;\nfn add(K: f32) -> f32 { return TWICE + K; }
@fragment fn main() -> @location(0) vec4f { return vec4f(add(8.0), K, 0.0, 1.0); }";

    let (pixels, builds) = Rig::new(text).scrub(text, "0.25", &[0.5, 1.5]);
    assert_eq!(pixels, [[9.0, 0.5, 0.0, 1.0], [11.0, 1.5, 0.0, 1.0]]);
    assert_eq!(builds, 1);
}

#[test]
fn an_override_that_the_preset_sets_keeps_its_value_while_a_number_is_scrubbed() {
    let text = "const K = 0.25;\noverride set_gain: f32 = K * 2.0;\noverride unset_gain: f32 = K * 4.0;
@fragment fn main() -> @location(0) vec4f { return vec4f(set_gain, unset_gain, K, 1.0); }";

    let (pixels, _) = Rig::with_preset(text, "values.set_gain = 7").scrub(text, "0.25", &[0.5, 1.5]);
    assert_eq!(pixels, [[7.0, 2.0, 0.5, 1.0], [7.0, 6.0, 1.5, 1.0]]);
}

#[test]
fn a_scrubbed_number_that_a_type_depends_on_is_built_at_each_step() {
    let text = "const N = 2.0;\n@fragment fn main() -> @location(0) vec4f {
    var all: array<f32, u32(N)>;\n    all[u32(N) - 1] = N;\n    return vec4f(all[1], N, 0.0, 1.0);\n}";

    let (pixels, _) = Rig::new(text).scrub(text, "2.0", &[2.5, 3.0]);
    assert_eq!(pixels, [[2.5, 2.5, 0.0, 1.0], [0.0, 3.0, 0.0, 1.0]]);
}

#[test]
fn an_export_has_the_unsaved_text_and_a_cancelled_one_leaves_no_file() {
    let rig = Rig::new(SHADER);
    rig.type_text(&SHADER.replace("level", "unsaved"));
    let code = Product::Code { language: Language::Wgsl, pass: Some(0) };
    let code = rig.live.export(Export::new(&rig.live.document(), code));
    assert!(matches!(until(|| code.poll()), Ok(Exported::Code(text)) if text.contains("unsaved")));

    let output = rig.folder.path().join("out.gif");
    let job = ExportJob { size: [4, 4], start_seconds: 0.0, frames: u32::MAX, fps: 30.0, output: Some(output.clone()) };
    let video = rig.live.export(Export::new(&rig.live.document(), Product::Media { job, alpha: Alpha::Ignored }));
    until(|| (video.frames_done() > 0).then_some(()));
    video.cancel();
    assert!(matches!(until(|| video.poll()), Err(Failure::Stopped)));
    assert!(!output.exists());
}

#[test]
fn a_slow_still_is_drawn_small_first_and_ends_up_at_full_size() {
    let mut rig = Rig::new(SHADER);
    rig.edit(|preset| preset.loop_limit = Some(0));
    rig.request = ViewRequest { size: [1024, 512], ..ViewRequest::default() };

    // The work doubles until this GPU finds it slow.
    let is_reduced = (8..26).any(|doublings| {
        let status = rig.type_text(&format!(
            "@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{
                var level = uv.x;
                for (var round = 0; round < {}; round++) {{ level = sin(level + uv.y); }}
                return vec4f(level);
            }}",
            1 << doublings
        ));
        assert_eq!((status.edited.divisor, status.edited.picture.unwrap().size()), (1, [1024, 512]));
        status.work.reduced_frames > 0
    });
    assert!(is_reduced);
}

#[test]
fn a_slider_does_not_retry_a_failed_build_unless_its_value_goes_into_it() {
    let set_level = |level: f64| move |preset: &mut Preset| preset.values.set("level", Node::numbers(&[level]));
    let rig = Rig::new(SHADER);
    let builds = rig.type_text("broken").work.builds;

    for level in [0.5, 0.75] {
        let status = rig.edit(set_level(level));
        assert!(status.edited.build_error.is_some() && status.work.builds == builds);
        assert_eq!(rig.pixel()[0], level as f32);
    }

    let sized = "override level = 1; @compute @workgroup_size(level) fn main() {}";
    rig.edit(set_level(100_000.0));
    assert!(rig.type_text(sized).edited.build_error.is_some());
    assert!(rig.edit(set_level(4.0)).edited.build_error.is_none());
}

#[test]
fn numbers_are_folded_in_after_a_pause_and_the_next_edit_still_compiles_nothing() {
    let rig = Rig::new(SHADER);
    assert_eq!(rig.scrub(SHADER, "0.5", &[0.125]).1, 1);

    let program = rig.live.status().edited.program.unwrap();
    until(|| program.is_folded().then_some(()));
    rig.settle();
    assert_eq!(rig.pixel()[1], 0.125);
    assert_eq!(rig.scrub(SHADER, "0.5", &[0.75, 0.5]), (vec![[0.25, 0.75, 0.0, 1.0], [0.25, 0.5, 0.0, 1.0]], 0));
}

#[test]
fn a_comment_compiles_nothing_and_an_overrides_slider_compiles_once() {
    let text = "override gain = 0.5;\n@fragment fn main() -> @location(0) vec4f { return vec4f(gain); }";
    let rig = Rig::new(text);
    let before = rig.settle().work.pipelines;
    assert_eq!(rig.type_text(&format!("// A remark.\n{text}")).work.pipelines, before);

    for gain in [0.25, 0.75, 2.0] {
        let status = rig.edit(|preset| preset.values.set("gain", Node::numbers(&[gain])));
        assert_eq!((rig.pixel()[0], status.work.pipelines), (gain as f32, before + 1));
    }
}

#[test]
fn a_loop_that_a_changed_number_makes_endless_is_named() {
    let text = "@fragment fn main() -> @location(0) vec4f {\nvar x = 0.125;\nwhile x < 0.5 { x += 0.25; }
        while x < 1.0 { x += 0.0625; }\nreturn vec4f(x); }";
    let rig = Rig::new(text);
    rig.scrub(text, "0.125", &[0.1]);

    let status = rig.type_text(&text.replace("0.125", "0.000001").replace("0.0625", "0.0"));
    assert_eq!(status.edited.draw_error.unwrap().location.unwrap().line, 4);
}

#[test]
fn a_frame_that_ran_away_is_tried_again_when_the_clock_or_the_camera_moves() {
    let shader = |uniform: &str, is_endless: &str| {
        format!(
            "@group(0) @binding(0) var<uniform> {uniform};
            @fragment fn main() -> @location(0) vec4f {{
                var x = 0.0;
                while x < 0.5 {{ x += select(0.25, 0.0, {is_endless}); }}
                return vec4f(x);
            }}"
        )
    };
    let is_drawn = |rig: &Rig| {
        let edited = rig.live.status().edited;
        (edited.draw_error.is_none() && edited.picture.is_some()).then_some(())
    };

    let mut rig = Rig::new(SHADER);
    rig.request.clock.stop_at(0.0);
    assert!(rig.type_text(&shader("time: f32", "time < 1.0")).edited.draw_error.is_some());
    rig.request.clock.stop_at(2.0);
    rig.settle();
    until(|| is_drawn(&rig));

    let near = shader("camera_position: vec3f", "length(camera_position) < 50.0");
    assert!(rig.type_text(&near).edited.draw_error.is_some());
    rig.edit(|preset| preset.camera.position = Some([0.0, 0.0, 100.0]));
    until(|| is_drawn(&rig));
    assert_eq!(rig.pixel()[0], 0.5);
}

#[test]
fn spare_programs_are_kept_by_their_size_and_a_shared_image_counts_once() {
    let rig = Rig::new(
        "@group(0) @binding(0) var image: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f { return textureLoad(image, vec2(0), 0); }",
    );
    let builds_to_show = |name: &str, cull: Cull| {
        let before = rig.live.status().work.builds;
        let status = rig.edit(|preset| {
            preset.textures.insert("image".into(), Texture::from_file(&rig.folder.path().join(name)));
            preset.passes[0].state.cull = cull;
        });
        assert_eq!(status.edited.build_error, None);
        status.work.builds - before
    };

    // With its mipmaps, and on both sides of the bus, the large one is over the bound by itself.
    image::RgbaImage::new(4096, 3328).save(rig.folder.path().join("large.bmp")).unwrap();
    image::RgbaImage::new(4, 4).save(rig.folder.path().join("small.bmp")).unwrap();

    assert_eq!(builds_to_show("small.bmp", Cull::None), 1);
    assert_eq!([Cull::None, Cull::Front, Cull::None].map(|cull| builds_to_show("large.bmp", cull)), [1, 1, 0]);
    assert_eq!(builds_to_show("small.bmp", Cull::None), 0);
    assert_eq!(builds_to_show("large.bmp", Cull::None), 1);
}

#[test]
fn neither_a_slider_nor_new_code_advances_feedback_while_time_is_paused() {
    let text = "@group(0) @binding(0) var<storage, read_write> count: f32;
        @group(0) @binding(1) var<uniform> level: f32;
        @fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
            if all(at.xy < vec2(1.0)) { count += 1.0; }
            return vec4f(count, level, 0.0, 1.0);
        }";
    let mut rig = Rig::new(SHADER);
    rig.request.clock.stop_at(0.0);
    rig.type_text(text);
    let count = rig.pixel()[0];

    rig.edit(|preset| preset.values.set("level", Node::numbers(&[0.75])));
    assert_eq!(rig.pixel()[..2], [count, 0.75]);
    rig.type_text(&text.replace("level, 0.0", "level, level"));
    assert_eq!(rig.pixel()[..3], [count, 0.75, 0.75]);

    rig.request.tick += 1;
    rig.settle();
    assert_eq!(rig.pixel()[0], count + 1.0);
}

#[test]
fn a_build_that_missed_a_module_is_tried_again_when_that_module_is_mended() {
    let rig = Rig::new(SHADER);
    let module = |red: f32| format!("#define_import_path game::tint\nconst red = {red:?};");
    let path = rig.shader.with_file_name("any.wgsl");
    std::fs::write(&path, module(0.5)).unwrap();
    rig.type_text("#import game::tint::red\n@fragment fn fragment() -> @location(0) vec4f { return vec4f(red); }");

    for (text, is_broken) in [(String::new(), true), (module(0.75), false)] {
        let edit = Edit::Text { path: path.clone(), text: text.into(), gesture: Gesture::Single };
        rig.live.document().edit(edit).unwrap();
        assert_eq!(rig.settle().edited.build_error.is_some(), is_broken);
    }
    assert_eq!(rig.pixel()[0], 0.75);
}

#[test]
fn trying_a_runaway_frame_again_does_not_restart_the_simulation_that_stands_in() {
    let text = "@group(0) @binding(0) var<storage, read_write> count: f32;
        @fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
            if all(at.xy < vec2(1.0)) { count += 1.0; }
            return vec4f(count);
        }";
    let endless_until_later = "@group(0) @binding(0) var<uniform> time: f32;
        @fragment fn main() -> @location(0) vec4f {
            var x = 0.0;
            while x < 0.5 { x += select(0.25, 0.0, time < 100.0); }
            return vec4f(x);
        }";
    let mut rig = Rig::new(text);
    rig.request.clock.stop_at(0.0);
    assert!(rig.type_text(endless_until_later).edited.draw_error.is_some());

    let mut counts = Vec::new();
    for _ in 0..3 {
        // Each new time is tried once the rest is over.
        let failures = rig.live.status().work.failed_frames;
        rig.request.tick += 1;
        rig.settle();
        until(|| (rig.live.status().work.failed_frames > failures && rig.live.is_settled()).then_some(()));
        counts.push(rig.pixel()[0]);
    }
    assert_eq!(counts, [counts[0], counts[0] + 1.0, counts[0] + 2.0]);
}
