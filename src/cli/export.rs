//! `shaderkiln export`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, write};
use shaderkiln_export::code::{self, Language};
use shaderkiln_export::page::Page;
use shaderkiln_render::{Compiler, Failure, Gpu};
use shaderkiln_scene::{DebugOptions, copy};

use super::frames::{compile, end_if_stuck};
use super::opened::Opened;
use super::terminal::{print_file, report};

#[derive(clap::Args)]
pub struct Arguments {
    /// A shader, a preset, or a built-in preset's name
    file: PathBuf,
    /// `html` gives a page that runs by itself; `rust` and `js` give pipelines and tuned values; the others give the shader
    #[arg(long, value_name = "LANGUAGE", value_parser = destinations())]
    to: Destination,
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

#[derive(Clone, Copy)]
enum Destination {
    Page,
    Code(Language),
}

fn destinations() -> impl TypedValueParser<Value = Destination> {
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.word()).chain(["html"]))
        .map(|word| Language::from_word(&word).map_or(Destination::Page, Destination::Code))
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let bytes = match arguments.to {
        Destination::Page => page(arguments)?,
        Destination::Code(language) => code(arguments, language)?,
    };

    match &arguments.output {
        Some(path) => Ok(write::atomically(path, &bytes)?),
        None => print_file(&bytes),
    }
}

fn page(arguments: &Arguments) -> Result<Vec<u8>, Diagnostic> {
    if arguments.pass.is_some() || arguments.stage.is_some() {
        return Err(Diagnostic::error("a page holds every pass and stage, so it takes neither --pass nor --stage"));
    }

    let mut opened = Opened::new(&arguments.file, None)?;
    let (mut page, scene) = Page::new(&mut opened.files, &opened.path, &opened.preset, arguments.variant.as_deref())?;
    let (errors, warnings): (Vec<_>, Vec<_>) = scene.audit(&scene.preset).into_iter().partition(Diagnostic::is_error);
    if let Some(error) = errors.into_iter().next() {
        return Err(error);
    }

    let html = page.html(&opened.files, || {
        let gpu = Gpu::headless()?;
        end_if_stuck(&gpu, &scene)?;
        Ok((gpu.clone(), compile(&mut Compiler::new(gpu), scene)?))
    });
    warnings.iter().chain(&page.warnings).for_each(report);
    for file in &page.outside_files {
        report(&file.warning("the page"));
    }
    Ok(html.into_bytes())
}

fn code(arguments: &Arguments, language: Language) -> Result<Vec<u8>, Diagnostic> {
    let mut opened = Opened::new(&arguments.file, arguments.variant.as_deref())?;
    let scene = opened.build_strictly(&DebugOptions::default())?;
    let pass = arguments.pass.as_deref().map(|name| scene.preset.find_pass(name)).transpose()?;
    let has_several = scene.preset.passes.iter().any(|pass| pass.shader != scene.preset.passes[0].shader);

    if pass.is_none() && has_several && !matches!(language, Language::Rust | Language::Js) {
        report(&Diagnostic::warning("this is the first pass only; choose another with --pass NAME"));
    }

    if scene.preset.has_moving_controls() || scene.needs_feeding() {
        report(&Diagnostic::warning("code leaves out keys, sound, video and the keyboard; a page plays most of those"));
    }

    let stage = arguments.stage.map(|stage| match stage {
        Stage::Vertex => naga::ShaderStage::Vertex,
        Stage::Fragment => naga::ShaderStage::Fragment,
        Stage::Compute => naga::ShaderStage::Compute,
    });

    if language == Language::Spirv {
        let note = Diagnostic::warning("this SPIR-V negates the y of each position, since Vulkan's points down");
        report(&note.help("draw it with a viewport of positive height; its sets and bindings are the shader's own"));
    }

    let code = code::export(&mut opened.files, &scene, language, pass, stage)?;
    for file in copy::outside_files(&opened.path, &copy::texts_read(&opened.files)) {
        report(&file.warning("the code"));
    }
    Ok(code)
}
