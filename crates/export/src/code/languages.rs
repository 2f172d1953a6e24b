//! The languages to export to.

use naga::back;
use shaderkiln_base::words::keywords;
use shaderkiln_base::{Diagnostic, Files, threads};
use shaderkiln_scene::{Scene, ShaderRequest, Stage, Step, values};
use shaderkiln_shader::Shader;

use super::shading::{Translator, refused, with_overrides_folded};
use super::{js, rust, steps};

keywords! {
    Language, "language" {
        #[default]
        Rust = "rust",
        Js = "js",
        Wgsl = "wgsl",
        Glsl = "glsl",
        Hlsl = "hlsl",
        Msl = "msl",
        Spirv = "spirv",
    }
}

/// Rust and JavaScript cover all passes unless one is named; the shading languages hold one pass.
pub fn export(
    files: &mut Files,
    scene: &Scene,
    language: Language,
    pass: Option<usize>,
    stage: Option<naga::ShaderStage>,
) -> Result<Vec<u8>, Diagnostic> {
    threads::shielded(|| {
        let one = pass.or(scene.steps.first().map(|step| step.pass)).unwrap_or(0);
        let of_pass =
            |wanted: Option<usize>| scene.steps.iter().filter(move |step| wanted.is_none_or(|pass| pass == step.pass));

        let text = match language {
            Language::Rust => rust::write(&steps::describe(scene, of_pass(pass))?),
            Language::Js => js::write(&steps::describe(scene, of_pass(pass))?)?,
            Language::Wgsl => one_file(files, scene, one)?.wgsl?.to_string(),
            Language::Spirv => {
                let shader = one_file(files, scene, one)?;
                let constants = values::constants(&shader, &scene.preset, &scene.preset.passes[one]);
                let (module, info) = with_overrides_folded(&shader, None, &constants)?;
                let words = back::spv::write_vec(&module, &info, &Default::default(), None).map_err(refused)?;
                return Ok(words.iter().flat_map(|word| word.to_le_bytes()).collect());
            }
            Language::Glsl | Language::Hlsl | Language::Msl => {
                let stages = of_pass(Some(one)).flat_map(|step| step.stages().map(move |stage| (step, stage)));
                let own = stages.filter(|(step, found)| {
                    stage.map_or(step.is_named(found.shader), |wanted| step.entry(found).stage == wanted)
                });
                let texts: Vec<String> =
                    own.map(|(step, stage)| translate(step, stage, language)).collect::<Result<_, _>>()?;
                if texts.is_empty() {
                    return Err(Diagnostic::error("this pass has no such stage"));
                }
                texts.join("\n")
            }
        };
        Ok(text.into_bytes())
    })
}

/// The pass's shader and its vertex shader, with everything that they import.
fn one_file(files: &mut Files, scene: &Scene, pass: usize) -> Result<Shader, Diagnostic> {
    Shader::compile(ShaderRequest::joined(&scene.preset, &scene.preset.passes[pass]).gather(files, None)?)
}

fn translate(step: &Step, stage: &Stage, language: Language) -> Result<String, Diagnostic> {
    let translator = Translator::new(step, stage)?;
    match language {
        Language::Glsl => translator.glsl(),
        Language::Hlsl => translator.hlsl(),
        _ => translator.msl(),
    }
}
