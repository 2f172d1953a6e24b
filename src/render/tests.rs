use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::base::Diagnostic;
use crate::base::words::Keyword;
use crate::base::{Files, embedded, seeded};
use crate::inputs::FrameInputs;
use crate::preset::Preset;
use crate::scene::{DebugOptions, Loader, View};

fn draw(files: &mut Files, preset: Preset, view: View) -> Result<(), Failure> {
    static GPU: std::sync::LazyLock<Gpu> = std::sync::LazyLock::new(|| Gpu::headless().unwrap());
    let scene = Loader::default().build(files, &Arc::new(preset), &DebugOptions { view, ..Default::default() })?;
    let program = Compiler::new(GPU.clone()).compile(scene, &|_| true)?;
    Canvas::new(&GPU).draw(&program, &program.scene.preset, &FrameInputs::first([16, 16]), &|_| true).map(drop)
}

fn any<T: Keyword>(picks: &mut Vec<usize>) -> T {
    T::ALL[picks.pop().unwrap() % T::ALL.len()]
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn any_pipeline_state_draws_or_is_explained_by_us(mut picks in prop::collection::vec(0..1000_usize, 24)) {
        let mut preset = Preset::for_shader("kiln:/shaders/blend-lab.wgsl".as_ref());
        let view = [View::Shaded, View::Shaded, View::Wireframe, View::Normals, View::Depth, View::Overdraw][picks[0] % 6].clone();
        (preset.output.msaa.0, preset.output.format, preset.passes[0].order) = ([1, 4][picks[1] % 2], any(&mut picks), any(&mut picks));
        let (state, p) = (&mut preset.passes[0].state, &mut picks);
        (state.alpha_to_coverage, state.depth_bias.constant, state.line_width) = (p[2] % 2 == 0, p[3] as i32 % 2, 1.0 + (p[4] % 3) as f64);
        (state.topology, state.cull, state.polygon, state.depth_test, state.stencil.compare, state.stencil.pass) = (any(p), any(p), any(p), any(p), any(p), any(p));
        for equation in [&mut state.blend.color, &mut state.blend.alpha] {
            (equation.src, equation.dst, equation.op) = (any(p), any(p), any(p));
        }
        if let Err(error) = draw(&mut Files::default(), preset, view).map_err(Failure::diagnostic) {
            prop_assert!(error.message.contains("cannot share") || error.message.contains("this adapter"), "{}", error);
        }
    }

    #[test]
    fn a_mutated_shader_draws_or_gets_an_error_with_a_place(which in 0..17_usize, at in 0..9999_usize, from in 0..9999_usize) {
        let path = std::path::PathBuf::from(format!("kiln:/shaders/{}.wgsl", embedded::preset_names()[which]));
        let tokens = crate::shader::syntax::lexer::Tokens::new(Files::default().text(&path).unwrap().text);
        let mut text = tokens.text.to_string();
        let alike: Vec<usize> = (0..tokens.len()).filter(|&other| tokens.is(other, tokens.code[at % tokens.len()].kind)).collect();
        text.replace_range(tokens.bytes(at % tokens.len()), tokens.word(alike[from % alike.len()]));
        let drawn = draw(&mut Files::with_unsaved([(path.clone(), text.into())].into()), Preset::for_shader(&path), View::Shaded);
        prop_assert!(matches!(&drawn, Ok(()) | Err(Failure::Input(Diagnostic { location: Some(_), .. }))), "{:?}", drawn);
    }
}
