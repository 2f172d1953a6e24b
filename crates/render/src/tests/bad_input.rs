//! Whatever the state or the text, there is a picture or one of our own explanations.

use proptest::prelude::*;
use proptest::sample::Index;
use shaderkiln_base::words::Keyword;
use shaderkiln_scene::View;
use shaderkiln_shader::syntax::lexer::Tokens;
use shaderkiln_testing::seeded;

use super::*;

fn any<T: Keyword>(picks: &mut impl Iterator<Item = usize>) -> T {
    T::ALL[picks.next().unwrap() % T::ALL.len()]
}

/// What we may say of a shader that naga accepts. Any other error is a fault in our passes or pipelines.
const EXPLANATIONS: [&str; 1] = ["this loop was stopped"];

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn any_pipeline_state_draws_or_is_explained_by_us(picks in prop::collection::vec(0..1000_usize, 20)) {
        let picks = &mut picks.into_iter();
        let mut below = |count: usize| picks.next().unwrap() % count;
        let view = [View::Shaded, View::Shaded, View::Wireframe, View::Normals, View::Depth, View::Overdraw][below(6)].clone();

        let mut preset = Preset::for_shader("kiln:/shaders/blend-lab.wgsl".as_ref());
        preset.output.msaa.0 = [1, 4][below(2)];
        let state = &mut preset.passes[0].state;
        state.alpha_to_coverage = below(2) == 0;
        state.depth_bias.constant = below(2) as i32;
        state.line_width = 1.0 + below(3) as f64;

        state.topology = any(picks);
        state.cull = any(picks);
        state.polygon = any(picks);
        state.depth_test = any(picks);
        state.stencil.compare = any(picks);
        state.stencil.pass = any(picks);
        for equation in [&mut state.blend.color, &mut state.blend.alpha] {
            equation.src = any(picks);
            equation.dst = any(picks);
            equation.op = any(picks);
        }
        preset.passes[0].order = any(picks);
        preset.output.format = any(picks);

        let drawn = build(&mut shaderkiln_testing::files(), &preset, &DebugOptions { view, ..Default::default() }).and_then(pixels);
        if let Err(error) = drawn.map_err(Failure::diagnostic) {
            prop_assert!(error.message.contains("cannot share") || error.message.contains("this adapter"), "{}", error);
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_mutated_shader_draws_if_naga_accepts_it_and_else_fails_at_the_fault(which: Index, at: Index, with: Index) {
        // Linked into one plain file, so that naga can judge it alone.
        let presets = shipped_presets();
        let scene = build(&mut shaderkiln_testing::files(), which.get(&presets), &DebugOptions::default()).unwrap();
        let pass = at.index(scene.shaders.len());
        let tokens = Tokens::new(scene.shaders[pass][0].wgsl.clone().unwrap());

        let at = at.index(tokens.len());
        let alike: Vec<usize> = (0..tokens.len()).filter(|&other| tokens.is(other, tokens.code[at].kind)).collect();
        let mut text = tokens.text.to_string();
        text.replace_range(tokens.bytes(at), tokens.word(*with.get(&alike)));
        let mutated_line = text[..tokens.bytes(at).start].matches('\n').count() + 1;

        // It lies among the others, so that the files which its hints name are found.
        let checkout = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap();
        let path = &checkout.join("shaders/mutated.wgsl");
        let mut files = shaderkiln_testing::files().with_unsaved([(path.to_owned(), text.as_str().into())].into());
        let drawn = build(&mut files, &Preset::for_shader(path), &DebugOptions::default()).and_then(pixels);
        let context = format!("line {mutated_line}: {}", text.lines().nth(mutated_line - 1).unwrap());

        match (naga_verdict(&text), drawn) {
            (Ok(_), Ok(_)) => {}
            (Ok(_), Err(Failure::Input(error))) => {
                let is_ours = EXPLANATIONS.iter().any(|words| error.message.contains(words));
                prop_assert!(is_ours && error.location.is_some(), "{context}\n{error}");
            }
            (Err(nagas_lines), Err(Failure::Input(error))) => {
                let line = error.location.as_ref().filter(|at| at.path.ends_with("mutated.wgsl")).map(|at| at.line);
                // Where naga names no place, ours may also be a use of the constant that was changed.
                let declared = tokens.word(at.saturating_sub(2));
                let is_use = |line: usize| nagas_lines.is_empty() && text.lines().nth(line - 1).unwrap().contains(declared);
                let is_at_fault = line.is_some_and(|line| line == mutated_line || nagas_lines.contains(&line) || is_use(line));
                prop_assert!(is_at_fault, "{context}\nnaga: {nagas_lines:?}\n{error}");
            }
            (_, drawn) => prop_assert!(false, "{context}\n{:?}", drawn.map(|_| "it drew, though naga refuses it")),
        }
    }
}
