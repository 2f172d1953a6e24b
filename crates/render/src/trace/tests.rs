use std::sync::Arc;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use shaderkiln_base::color::srgb_from_linear;
use shaderkiln_scene::inputs::{Advance, FrameInputs};
use shaderkiln_scene::preset::Format;
use shaderkiln_scene::{ColorTarget, DebugOptions, Loader, open};

use super::*;
use crate::present::Route;
use crate::{Canvas, Compiler, Gpu, Picture};

const SIZE: [u32; 2] = [46, 30];

/// What the fragments add up to, by their traced colours, is what the picture holds.
#[test]
fn the_traced_fragments_give_the_drawn_pixel_in_every_preset() {
    let gpu = Gpu::headless().unwrap();
    let mut runner = proptest::test_runner::TestRunner::deterministic();

    for (name, preset) in &open::builtin_presets(&mut shaderkiln_testing::files()) {
        let preset = Arc::new(preset.clone());
        let [plain, traced] = [None, Some(ColorTarget::Output)].map(|trace| {
            let scene = Loader::default().build(
                &mut shaderkiln_testing::files(),
                &preset,
                &DebugOptions { trace, ..Default::default() },
            );
            Compiler::new(gpu.clone()).compile(scene.unwrap(), &|_| true).unwrap()
        });

        let (mut canvas, mut scratch) = (Canvas::new(&gpu), Canvas::new(&gpu));
        let inputs = FrameInputs { time: 0.5, ..FrameInputs::first(SIZE) };
        let output = canvas.draw(&plain, &preset, &inputs, &|_| true).unwrap().output;
        let picture = Picture::of_output(Route::within(&gpu), &plain.scene, &output, None).unwrap();
        let pixels = picture.read(&gpu, [0, 0], SIZE).unwrap();

        let again = FrameInputs { advance: Advance::SameFrame, ..inputs };
        let mut covered = 0;
        for at in prop::collection::vec([0.3..0.7, 0.3..0.7], 10).new_tree(&mut runner).unwrap().current() {
            let trace = PixelTrace::take(&canvas, &mut scratch, (&traced, &preset), &again, at, &|_| true).unwrap();
            let drawn = pixels[(trace.pixel[1] * SIZE[0] + trace.pixel[0]) as usize];
            covered += usize::from(!trace.fragments.is_empty());

            let byte = |part: f32| 255.0 * srgb_from_linear(part.clamp(0.0, 1.0));
            let is_near = |(&traced, drawn): (&f32, f32)| {
                (byte(traced) - byte(drawn)).abs() < 2.5 || (traced - drawn).abs() < 0.005
            };
            assert!(trace.drawn.unwrap().iter().zip(drawn).all(is_near), "{name} {:?}", trace.pixel);

            // A GPU may round each blend of halves either way, which hundreds of fragments add up.
            if plain.scene.output.format == Format::Rgba16Float && trace.fragments.len() > 20 {
                let slack = trace.fragments.len() as f32 / 1024.0;
                let is_within_rounding = |(&traced, drawn): (&f32, f32)| (traced - drawn).abs() <= slack * drawn + 1e-4;
                assert!(trace.after.unwrap().iter().zip(drawn).all(is_within_rounding), "{name} {:?}", trace.pixel);
            } else {
                assert!(trace.after.unwrap().iter().zip(drawn).all(is_near), "{name} {:?}", trace.pixel);
                assert_eq!(trace.doubt(), None, "{name}");
            }
            assert!(
                trace.fragments.iter().all(|fragment| !fragment.is_truncated && !fragment.steps.is_empty()),
                "{name}"
            );
        }
        assert!(covered > 0, "{name}");
    }
}
