//! `shaderkiln export`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::opened::Opened;
use super::terminal::{print, report};
use crate::base::words::Keyword;
use crate::base::{Diagnostic, write};
use crate::export::code::{self, Language};
use crate::render::Failure;
use crate::scene::DebugOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// A shader, a preset, or a built-in preset's name
    file: PathBuf,
    /// `rust` and `js` give pipelines and tuned values; the others give the shader
    #[arg(long, value_name = "LANGUAGE", value_parser = languages())]
    to: Language,
    /// Write here and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Only this pass [default: all for rust and js, else the first]
    #[arg(long, value_name = "NAME")]
    pass: Option<String>,
    /// Only this stage, for glsl, hlsl and msl
    #[arg(long)]
    stage: Option<Stage>,
    /// Apply one of the preset's variants
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    Vertex,
    Fragment,
    Compute,
}

fn languages() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.word()))
        .try_map(|word| Language::from_word(&word))
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut opened = Opened::new(&arguments.file, arguments.variant.as_deref())?;
    let scene = opened.build_strictly(&DebugOptions::default())?;
    let pass = arguments.pass.as_deref().map(|name| code::find_pass(&scene, name)).transpose()?;
    let has_several = scene.preset.passes.iter().any(|pass| pass.shader != scene.preset.passes[0].shader);

    if pass.is_none() && has_several && !matches!(arguments.to, Language::Rust | Language::Js) {
        report(&Diagnostic::warning("this is the first pass only; choose another with --pass NAME"));
    }

    let stage = arguments.stage.map(|stage| match stage {
        Stage::Vertex => naga::ShaderStage::Vertex,
        Stage::Fragment => naga::ShaderStage::Fragment,
        Stage::Compute => naga::ShaderStage::Compute,
    });

    let bytes = code::export(&mut opened.files, &scene, arguments.to, pass, stage)?;
    match &arguments.output {
        Some(path) => Ok(write::atomically(path, &bytes)?),
        None => print(bytes),
    }
}
