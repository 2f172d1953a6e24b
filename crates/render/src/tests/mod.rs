//! Properties of the whole way from a shader's text to its pixels.

mod bad_input;
mod footprint;
mod frame_inputs;
mod live_numbers;
mod passes;
mod paused_frames;
mod renaming;
mod uniform_mask;

use std::sync::{Arc, LazyLock};

use shaderkiln_base::{Files, SourceFile};
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, Loader, Scene, open};

use super::*;

const SIZE: [u32; 2] = [46, 30];

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless().unwrap());

/// Between them, these use every shader that ships.
fn shipped_presets() -> Vec<Preset> {
    let templates = shaderkiln_testing::files().system().files_in("kiln:/shaders/templates".as_ref());
    let gallery = open::builtin_presets(&mut shaderkiln_testing::files()).into_iter().map(|(_, preset)| preset);
    gallery.chain(templates.iter().map(|path| Preset::for_shader(path))).collect()
}

fn build(files: &mut Files, preset: &Preset, debug: &DebugOptions) -> Result<Scene, Failure> {
    Ok(Loader::default().build(files, &Arc::new(preset.clone()), debug)?)
}

/// The scene of a preset's text, whose shaders are given by their names.
fn build_text(preset: &str, shaders: &[(&str, &str)], debug: &DebugOptions) -> Scene {
    let mut files = files_with(shaders);
    let preset = Preset::parse(&SourceFile::new("p.toml", preset)).unwrap();
    build(&mut files, &preset, debug).unwrap()
}

fn files_with(texts: &[(&str, &str)]) -> Files {
    shaderkiln_testing::files().with_unsaved(texts.iter().map(|&(path, text)| (path.into(), text.into())).collect())
}

fn compile(gpu: &Gpu, scene: Scene) -> Result<Program, Failure> {
    Compiler::new(gpu.clone()).compile(scene, &|_| true)
}

fn draw_on(canvas: &mut Canvas, program: &Program, inputs: &FrameInputs) -> Result<Vec<[f32; 4]>, Failure> {
    let drawn = canvas.draw(program, &program.scene.preset, inputs, &|_| true)?;
    Picture::of_output(crate::present::Route::within(canvas.gpu()), &program.scene, &drawn.output, None)?.read(
        canvas.gpu(),
        [0, 0],
        inputs.size,
    )
}

fn pixels(scene: Scene) -> Result<Vec<[f32; 4]>, Failure> {
    draw_on(&mut Canvas::new(&GPU), &compile(&GPU, scene)?, &FrameInputs { time: 0.5, ..FrameInputs::first(SIZE) })
}

/// naga's own verdict on plain WGSL, with none of our code in the way. An error is the lines that it points at.
fn naga_verdict(text: &str) -> Result<naga::Module, Vec<usize>> {
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    let line = |span: naga::Span| span.location(text).line_number as usize;

    let module = naga::front::wgsl::parse_str(text)
        .map_err(|error| Vec::from_iter(error.labels().map(|(span, _)| line(span))))?;
    let validated = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module);
    validated.map_err(|error| Vec::from_iter(error.spans().map(|(span, _)| line(*span))))?;
    Ok(module)
}
