//! A pass that is not meant to change the picture leaves it alone.

use proptest::prelude::*;
use proptest::sample::Index;
use shaderkiln_scene::preset::{Order, OutputFormat, State};
use shaderkiln_shader::passes::{AddedResource, BufferAccess};
use shaderkiln_testing::seeded;

use super::*;
use crate::gpu::Quirks;

/// No shipped shader has enough loops in a row to need fences, nor leaves one early in every way.
fn many_loops() -> String {
    let row = "for (var i = 0; i < 9; i++) { if (i == skip) { continue; } if (x > 0.9) { break; } x += 0.003 * uv.y; }
        loop { x += 0.002; continuing { break if x > uv.x * 0.5; } }
        x += early(uv.y * 0.1);\n";
    format!(
        "fn early(limit: f32) -> f32 {{ var y = 0.0; loop {{ y += 0.01; if (y > limit) {{ return y * 0.1; }} }} return 1.0; }}
        @fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{
            var x = 0.0; let skip = i32(uv.x * 9.0); {} return vec4f(x, uv, 1.0);
        }}",
        row.repeat(3)
    )
}

/// One drawing of a preset. At first no pass is on that can be switched off.
struct Setup {
    gpu: Gpu,
    files: Files,
    preset: Preset,
    debug: DebugOptions,
    inputs: FrameInputs,
    form: pipeline::Form,
}

impl Setup {
    fn plain(preset: &Preset) -> Self {
        let mut gpu = GPU.clone();
        gpu.quirks = Quirks { max_uniform_blocks: GPU.quirks.max_uniform_blocks, ..Quirks::default() };

        // Multisampling would rule the sRGB pass out, and peeling decides by the centre of a pixel.
        let mut preset = Preset { loop_limit: Some(0), ..preset.clone() };
        preset.output.msaa.0 = 1;

        let files = shaderkiln_testing::files().with_unsaved([("loops.wgsl".into(), many_loops().into())].into());
        Self {
            gpu,
            files,
            preset,
            debug: DebugOptions::default(),
            form: pipeline::Form::Folded,
            inputs: FrameInputs { time: 0.5, ..FrameInputs::first(SIZE) },
        }
    }

    fn scene(&self) -> Result<Scene, Failure> {
        build(&mut self.files.clone(), &self.preset, &self.debug)
    }

    fn draw(&self) -> (Vec<[f32; 4]>, Program) {
        let scene = self.scene().unwrap();
        let forms = vec![self.form; scene.steps.len()];
        let program = Compiler::new(self.gpu.clone()).compile_untried(scene, &forms, &|_| {}).unwrap();
        (draw_on(&mut Canvas::new(&self.gpu), &program, &self.inputs).unwrap(), program)
    }
}

#[derive(Clone, Copy, Debug)]
enum Pass {
    LoopGuard,
    /// The guard, with the fences and the check for a driver that ends loops itself.
    LoopFences,
    FragmentCount,
    SrgbInShader,
    HiddenBlocks,
    MaskedUniforms,
    LiveNumbers,
    /// Of the last pass, if it is opaque.
    DepthPeel,
}

const PASSES: [Pass; 8] = [
    Pass::LoopGuard,
    Pass::LoopFences,
    Pass::FragmentCount,
    Pass::SrgbInShader,
    Pass::HiddenBlocks,
    Pass::MaskedUniforms,
    Pass::LiveNumbers,
    Pass::DepthPeel,
];

impl Pass {
    fn switch_on(self, setup: &mut Setup) {
        match self {
            Self::LoopGuard => setup.preset.loop_limit = Some(50_000),
            Self::LoopFences => {
                setup.preset.loop_limit = Some(50_000);
                setup.gpu.quirks.loop_step_limit = Some(65_535);
            }
            Self::FragmentCount => setup.debug.counts_fragments = true,
            Self::SrgbInShader => setup.gpu.quirks.prefers_srgb_in_shader = true,
            Self::HiddenBlocks => setup.gpu.quirks.max_uniform_blocks = Some(0),
            Self::MaskedUniforms => setup.gpu.quirks.leaks_inlined_shaders = true,
            Self::LiveNumbers => setup.form = pipeline::Form::General,
            Self::DepthPeel => {
                let last = setup.preset.passes.last_mut().unwrap();
                if last.state == (State { cull: last.state.cull, ..State::default() }) && last.order == Order::default()
                {
                    last.order = Order::Independent;
                }
            }
        }
    }

    /// Whether the program shows that the pass was run.
    fn is_in(self, gpu: &Gpu, program: &Program) -> bool {
        let uses = |resource| program.steps.iter().any(|step| step.pipelines.uses(resource));
        match self {
            Self::LoopGuard | Self::LoopFences | Self::FragmentCount => uses(AddedResource::Report),
            Self::LiveNumbers => uses(AddedResource::Numbers),
            Self::DepthPeel => uses(AddedResource::PeeledDepth),
            Self::SrgbInShader => {
                program.scene.preset.output.format == OutputFormat::default()
                    && !pipeline::output_format(gpu, &program.scene).is_srgb()
            }
            Self::HiddenBlocks => program.steps.iter().any(|step| step.accesses.contains(&BufferAccess::Hidden)),
            Self::MaskedUniforms => program.steps.iter().any(|step| step.accesses.contains(&BufferAccess::Masked)),
        }
    }
}

fn subjects() -> Vec<Preset> {
    shipped_presets().into_iter().chain([Preset::for_shader("loops.wgsl".as_ref())]).collect()
}

/// A driver may round differently once it has other code, so each channel is allowed its last bit.
fn check_same(plain: &[[f32; 4]], changed: &[[f32; 4]], what: &str) {
    let byte = |channel: f32| 255.0 * shaderkiln_base::color::srgb_from_linear(channel.clamp(0.0, 1.0));
    for (index, (before, after)) in plain.iter().zip(changed).enumerate() {
        let is_same = before.iter().zip(after).all(|(&a, &b)| (byte(a) - byte(b)).abs() < 1.5);
        assert!(is_same, "{what}: pixel {index} was {before:?} and is {after:?}");
    }
    assert!(plain.iter().any(|pixel| *pixel != plain[0]), "{what}: the picture is blank");
}

#[test]
fn each_pass_alone_leaves_every_shipped_picture_as_it_was() {
    let mut times_run = [0; PASSES.len()];

    for preset in subjects() {
        let (plain, plain_program) = Setup::plain(&preset).draw();
        for (pass, count) in PASSES.into_iter().zip(&mut times_run) {
            let mut setup = Setup::plain(&preset);
            let was_in = pass.is_in(&setup.gpu, &plain_program);
            pass.switch_on(&mut setup);

            let (changed, program) = setup.draw();
            check_same(&plain, &changed, &format!("{pass:?} on {:?}", preset.passes[0].shader));
            *count += usize::from(!was_in && pass.is_in(&setup.gpu, &program));
        }
    }
    assert!(times_run.iter().all(|&count| count >= 3), "{times_run:?}");
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_passes_together_leave_the_picture_as_it_was(which: Index, passes in prop::sample::subsequence(&PASSES, 2..=8)) {
        let preset = which.get(&subjects()).clone();
        let mut setup = Setup::plain(&preset);
        let (plain, _) = setup.draw();

        passes.iter().for_each(|pass| pass.switch_on(&mut setup));
        check_same(&plain, &setup.draw().0, &format!("{passes:?} on {:?}", preset.passes[0].shader));
    }
}
