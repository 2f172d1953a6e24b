//! A frame that is drawn again is the whole frame, and feedback does not advance.

use proptest::prelude::*;
use shaderkiln_scene::ColorTarget;
use shaderkiln_scene::inputs::Advance;
use shaderkiln_scene::plan::{Carried, carried_state};
use shaderkiln_testing::seeded;

use super::*;
use crate::trace::PixelTrace;

fn inputs(advance: Advance) -> FrameInputs {
    FrameInputs { advance, ..FrameInputs::first([2, 2]) }
}

#[test]
fn every_preset_gives_the_same_picture_again_and_then_goes_on_as_if_it_had_not_paused() {
    for (name, preset) in open::builtin_presets(&mut shaderkiln_testing::files()) {
        let scene = build(&mut shaderkiln_testing::files(), &preset, &DebugOptions::default()).unwrap();
        let program = compile(&GPU, scene).unwrap();
        let (mut steady, mut pausing) = (Canvas::new(&GPU), Canvas::new(&GPU));
        steady.repeats_frames = false;

        for frame in 0..3 {
            let next = FrameInputs { time: f64::from(frame) / 4.0, delta_time: 0.25, ..FrameInputs::first(SIZE) };
            let wanted = draw_on(&mut steady, &program, &next).unwrap();
            assert!(draw_on(&mut pausing, &program, &next).unwrap() == wanted, "{name}, frame {frame}");

            // A clock that stands still has no step to give.
            let same = FrameInputs { advance: Advance::SameFrame, delta_time: 0.0, ..next };
            for _ in 0..2 {
                assert!(draw_on(&mut pausing, &program, &same).unwrap() == wanted, "{name}, frame {frame} again");
            }
        }
    }
}

#[test]
fn only_presets_with_feedback_carry_any_state() {
    let mut carrying = Vec::new();
    for (name, preset) in open::builtin_presets(&mut shaderkiln_testing::files()) {
        let scene = build(&mut shaderkiln_testing::files(), &preset, &DebugOptions::default()).unwrap();
        carrying.extend(carried_state(&scene, &preset, 1).into_iter().map(|part| (name.clone(), part)));
    }
    let board = ("game-of-life".to_owned(), Carried::Color("board".into()));
    assert_eq!(carrying, [board, ("particles".to_owned(), Carried::Buffer("particles".into()))]);
}

/// The targets are `t0` and `t1`, which are drawn into, and `cells`, which is stored to. Each holds one number in
/// all its pixels, as the buffer `total` does. Every entry point but `show` adds `amount` to what it reads.
const CHAIN_SHADER: &str = "
@group(0) @binding(0) var<uniform> amount: f32;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var<storage, read_write> total: f32;
@group(0) @binding(3) var cells: texture_storage_2d<r32float, read_write>;
@group(0) @binding(4) var t0: texture_2d<f32>;
@group(0) @binding(5) var t1: texture_2d<f32>;
@group(0) @binding(6) var stored: texture_2d<f32>;

@fragment fn fill() -> @location(0) vec4f { return vec4f(amount); }
@fragment fn copy() -> @location(0) vec4f { return vec4f(textureLoad(source, vec2(0), 0).r + amount); }
@fragment fn from_buffer() -> @location(0) vec4f { return vec4f(total + amount); }
@compute @workgroup_size(1) fn count() { total += amount; }
@compute @workgroup_size(1) fn store() { textureStore(cells, vec2(0), textureLoad(cells, vec2(0)) + amount); }
@fragment fn show() -> @location(0) vec4f {
    return vec4f(textureLoad(t0, vec2(0), 0).r, textureLoad(t1, vec2(0), 0).r, textureLoad(stored, vec2(0), 0).r, total);
}";

/// It draws nothing for an odd amount, so that what was there before stays.
const STAMP_SHADER: &str = "@group(0) @binding(0) var<uniform> amount: f32;
@fragment fn stamp() -> @location(0) vec4f { if i32(amount) % 2 == 1 { discard; } return vec4f(amount); }";

#[derive(Clone, Copy, Debug)]
enum Link {
    Fill { target: usize, blends: bool },
    Stamp { target: usize },
    Copy { source: usize, target: usize },
    FromBuffer { target: usize },
    Count { repeat: u32, once: bool },
    Store { repeat: u32, once: bool },
}

#[derive(Clone, Copy, Debug)]
struct TargetOptions {
    is_cleared: bool,
    is_multisampled: bool,
    latest: bool,
}

#[derive(Clone, Debug)]
struct Chain {
    targets: [TargetOptions; 2],
    links: Vec<Link>,
}

/// What `t0`, `t1`, `cells` and `total` hold.
type Numbers = [f32; 4];

impl Chain {
    fn preset(&self, amount: u8) -> String {
        let mut text = format!(
            "output = {{ format = 'rgba16float', msaa = 1 }}\nvalues.amount = {amount}\n\
             textures.stored.target = 'cells'\n[target.cells]\nformat = 'r32float'\nsize = [1, 1]\n"
        );
        for (index, target) in self.targets.iter().enumerate() {
            let msaa = if target.is_multisampled { 4 } else { 1 };
            let clear = if target.is_cleared { "clear = [1, 1, 1, 1]" } else { "" };
            text += &format!("[target.t{index}]\nmsaa = {msaa}\nlatest = {}\n{clear}\n", target.latest);
        }

        for (index, link) in self.links.iter().enumerate() {
            let draw =
                |entry: &str, target: usize| format!("fragment = '{entry}'\nmesh = 'screen'\ntarget = 't{target}'");
            let compute = |entry: &str, repeat: u32, once: bool| {
                format!("compute = '{entry}'\nworkgroups = [1]\nrepeat = {repeat}\nonce = {once}")
            };
            let keys = match *link {
                Link::Fill { target, blends: false } => draw("fill", target),
                Link::Fill { target, blends: true } => {
                    draw("fill", target) + "\nstate.blend.color = { src = 'one', dst = 'one' }"
                }
                Link::Stamp { target } => draw("stamp", target),
                Link::Copy { source, target } => {
                    draw("copy", target) + &format!("\ntextures.source.target = 't{source}'")
                }
                Link::FromBuffer { target } => draw("from_buffer", target),
                Link::Count { repeat, once } => compute("count", repeat, once),
                Link::Store { repeat, once } => compute("store", repeat, once),
            };
            let shader = if matches!(link, Link::Stamp { .. }) { "stamp" } else { "chain" };
            text += &format!("[[pass]]\nname = 'link{index}'\nshader = '{shader}.wgsl'\n{keys}\n");
        }
        text + "[[pass]]\nshader = 'chain.wgsl'\nfragment = 'show'\nmesh = 'screen'"
    }

    fn program(&self, amount: u8, debug: &DebugOptions) -> Program {
        let shaders = [("chain.wgsl", CHAIN_SHADER), ("stamp.wgsl", STAMP_SHADER)];
        compile(&GPU, build_text(&self.preset(amount), &shaders, debug)).unwrap()
    }

    /// What a frame leaves, by arithmetic.
    fn after_frame(&self, before: Numbers, frame: usize, amount: u8) -> Numbers {
        let is_odd = amount % 2 == 1;
        let amount = f32::from(amount);
        let mut now = before;
        for (index, target) in self.targets.iter().enumerate() {
            if target.is_cleared {
                now[index] = 1.0;
            }
        }

        for link in &self.links {
            match *link {
                Link::Fill { target, blends: true } => now[target] += amount,
                Link::Stamp { .. } if is_odd => {}
                Link::Fill { target, .. } | Link::Stamp { target } => now[target] = amount,
                Link::Copy { source, target } if source == target && !self.targets[target].latest => {
                    now[target] = before[source] + amount;
                }
                Link::Copy { source, target } => now[target] = now[source] + amount,
                Link::FromBuffer { target } => now[target] = now[3] + amount,
                Link::Count { once: true, .. } | Link::Store { once: true, .. } if frame > 0 => {}
                Link::Count { repeat, .. } => now[3] += repeat as f32 * amount,
                Link::Store { repeat, .. } => now[2] += repeat as f32 * amount,
            }
        }
        now
    }
}

fn chain() -> impl Strategy<Value = Chain> {
    let link = prop_oneof![
        (0..2_usize, any::<bool>()).prop_map(|(target, blends)| Link::Fill { target, blends }),
        (0..2_usize).prop_map(|target| Link::Fill { target, blends: true }),
        (0..2_usize).prop_map(|target| Link::Stamp { target }),
        (0..2_usize, 0..2_usize).prop_map(|(source, target)| Link::Copy { source, target }),
        (0..2_usize).prop_map(|target| Link::FromBuffer { target }),
        (1..3_u32, any::<bool>()).prop_map(|(repeat, once)| Link::Count { repeat, once }),
        (1..3_u32, any::<bool>()).prop_map(|(repeat, once)| Link::Store { repeat, once }),
    ];
    let target = || {
        (prop::bool::weighted(0.25), any::<bool>(), any::<bool>())
            .prop_map(|(is_cleared, is_multisampled, latest)| TargetOptions { is_cleared, is_multisampled, latest })
    };
    ([target(), target()], prop::collection::vec(link, 1..6)).prop_map(|(targets, links)| Chain { targets, links })
}

fn pixel_with(canvas: &mut Canvas, program: &Program, preset: &str, advance: Advance) -> Numbers {
    let preset = program.scene.follow(&Preset::parse(&SourceFile::new("p.toml", preset)).unwrap());
    let drawn = canvas.draw(program, &preset, &inputs(advance), &|_| true).unwrap();
    let picture = Picture::of_output(present::Route::within(&GPU), &program.scene, &drawn.output, None).unwrap();
    picture.read(&GPU, [1, 1], [1, 1]).unwrap()[0]
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Each frame is drawn with its first amount, and then again with each of the others.
    #[test]
    fn a_chain_of_passes_gives_what_arithmetic_does_however_often_a_frame_is_drawn(
        chain in chain(),
        frames in prop::collection::vec(prop::collection::vec(1..5_u8, 1..4), 4),
    ) {
        let program = chain.program(0, &DebugOptions::default());
        let mut canvas = Canvas::new(&GPU);
        let mut state = [0.0; 4];

        for (frame, amounts) in frames.iter().enumerate() {
            let before = state;
            for (drawing, &amount) in amounts.iter().enumerate() {
                let advance = if drawing == 0 { Advance::NextFrame } else { Advance::SameFrame };
                state = chain.after_frame(before, frame, amount);
                let drawn = pixel_with(&mut canvas, &program, &chain.preset(amount), advance);
                prop_assert_eq!(drawn, state, "frame {}, drawing {}", frame, drawing);
            }
        }
    }
}

/// `t0` adds 1 to what `t1` had in the frame before, and then `t1` adds 1 to that.
fn ping_pong() -> Chain {
    let target = TargetOptions { is_cleared: false, is_multisampled: false, latest: false };
    let links = vec![Link::Copy { source: 1, target: 0 }, Link::Copy { source: 0, target: 1 }];
    Chain { targets: [target; 2], links }
}

#[test]
fn a_trace_of_the_same_frame_starts_from_the_state_before_it_and_changes_nothing() {
    let chain = ping_pong();
    let plain = chain.program(1, &DebugOptions::default());
    let traced = chain.program(1, &DebugOptions { trace: Some(ColorTarget::Named("t0".into())), ..Default::default() });

    let (mut canvas, mut scratch) = (Canvas::new(&GPU), Canvas::new(&GPU));
    for _ in 0..3 {
        draw_on(&mut canvas, &plain, &inputs(Advance::NextFrame)).unwrap();
    }

    for (advance, wanted) in [(Advance::SameFrame, 5.0), (Advance::NextFrame, 7.0), (Advance::SameFrame, 5.0)] {
        let program = (&traced, &*traced.scene.preset);
        let trace = PixelTrace::take(&canvas, &mut scratch, program, &inputs(advance), [0.0; 2], &|_| true).unwrap();
        assert_eq!(trace.drawn.unwrap()[0], wanted);
    }
    assert_eq!(draw_on(&mut canvas, &plain, &inputs(Advance::NextFrame)).unwrap()[0], [7.0, 8.0, 0.0, 0.0]);
}

#[test]
fn a_frame_that_fails_leaves_no_trace_in_the_state() {
    let shader = "@group(0) @binding(0) var<storage, read_write> total: f32;
        @group(0) @binding(1) var<uniform> rounds: f32;
        @compute @workgroup_size(1) fn count() { for (var i = 0.0; i < rounds; i += 1) { total += 1; } }
        @fragment fn show() -> @location(0) vec4f { return vec4f(total); }";
    let preset = |rounds: u32| {
        format!(
            "loop_limit = 100\noutput.format = 'rgba16float'\nvalues.rounds = {rounds}\n[[pass]]\nshader = 'a.wgsl'"
        )
    };
    let [short, endless] = [3, 1000].map(|rounds| {
        compile(&GPU, build_text(&preset(rounds), &[("a.wgsl", shader)], &DebugOptions::default())).unwrap()
    });

    let mut canvas = Canvas::new(&GPU);
    let next = inputs(Advance::NextFrame);
    assert_eq!(draw_on(&mut canvas, &short, &next).unwrap()[0][0], 3.0);
    assert!(draw_on(&mut canvas, &endless, &next).is_err());
    assert_eq!(draw_on(&mut canvas, &short, &next).unwrap()[0][0], 6.0);
}

#[test]
fn the_depth_of_the_frame_before_is_the_same_each_time() {
    let shader = "@group(0) @binding(0) var before: texture_depth_2d;
        @group(0) @binding(1) var seen: texture_2d<f32>;
        struct Out { @location(0) color: vec4f, @builtin(frag_depth) depth: f32 }
        @fragment fn grow() -> Out { let old = textureLoad(before, vec2(1), 0); return Out(vec4f(old), old + 0.125); }
        @fragment fn show() -> @location(0) vec4f { return textureLoad(seen, vec2(1), 0); }";
    let preset = "output.format = 'rgba16float'\ncamera.ortho_height = 1\n[target.t]\n\
        [[pass]]\nshader = 'a.wgsl'\nfragment = 'grow'\nmesh = 'quad'\ntarget = 't'\ntextures.before = { target = 't', depth = true }\n\
        [[pass]]\nname = 'show'\nshader = 'a.wgsl'\nfragment = 'show'\nmesh = 'screen'\ntextures.seen.target = 't'";
    let program = compile(&GPU, build_text(preset, &[("a.wgsl", shader)], &DebugOptions::default())).unwrap();

    let mut canvas = Canvas::new(&GPU);
    for wanted in [0.0, 0.125, 0.25] {
        for advance in [Advance::NextFrame, Advance::SameFrame] {
            let drawn = draw_on(&mut canvas, &program, &inputs(advance)).unwrap()[0][0];
            assert!((drawn - wanted).abs() < 1e-3, "{drawn} is not {wanted}");
        }
    }
}

#[test]
fn samples_that_cannot_be_copied_get_the_colour_that_their_pixel_had() {
    let mut gpu = GPU.clone();
    gpu.quirks.has_opengl_textures = true;
    let shader = "@group(0) @binding(0) var sum: texture_2d<f32>;
        @fragment fn add() -> @location(0) vec4f { return vec4f(1); }
        @fragment fn show() -> @location(0) vec4f { return textureLoad(sum, vec2(0), 0); }";
    let preset = "output.format = 'rgba16float'\n[target.sum]\nmsaa = 4\n\
        [[pass]]\nshader = 'a.wgsl'\nfragment = 'add'\ntarget = 'sum'\nstate.blend = 'additive'\n\
        [[pass]]\nname = 'show'\nshader = 'a.wgsl'\nfragment = 'show'";
    let program = compile(&gpu, build_text(preset, &[("a.wgsl", shader)], &DebugOptions::default())).unwrap();

    let mut canvas = Canvas::new(&gpu);
    for wanted in [1.0, 2.0, 3.0] {
        for advance in [Advance::NextFrame, Advance::SameFrame] {
            assert_eq!(draw_on(&mut canvas, &program, &inputs(advance)).unwrap()[0][0], wanted);
        }
    }
}
