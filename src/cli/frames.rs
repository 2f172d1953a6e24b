//! What the commands that draw have in common: their flags, and compiling.

use std::path::PathBuf;

use shaderkiln_base::{Diagnostic, limits, write};
use shaderkiln_export::media::ExportJob;
use shaderkiln_render::{Compiler, Failure, Gpu, Loss, Program, trial};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{Scene, Step};

use super::terminal::{NO_GPU, report};

#[derive(clap::Args)]
pub struct FrameArguments {
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    size: [u32; 2],
    /// The time of the first frame
    #[arg(long, value_name = "SECONDS", default_value = "0", allow_negative_numbers = true, value_parser = finite)]
    time: f64,
    /// Set a uniform, a define, or a key such as camera.fov or pass.NAME.state.cull; VALUE is TOML. Repeatable
    #[arg(long, value_name = "NAME=VALUE", value_parser = |text: &str| pair(text, '=', "NAME=VALUE"))]
    pub set: Vec<(String, String)>,
    /// Draw this mesh in place of the main one: screen, quad, plane, cube, sphere, torus, teapot, or a file
    #[arg(long)]
    pub mesh: Option<String>,
    /// Apply one of the preset's variants
    #[arg(long, value_name = "NAME")]
    pub variant: Option<String>,
    /// Run this many frames; a single picture shows the last [default: 1, or for a video the preset's duration]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// Frames for each second
    #[arg(long, default_value = "60", value_parser = rate)]
    fps: f64,
}

impl FrameArguments {
    /// A video is one loop long, unless its frames were counted out.
    pub fn fit_to_loop(&self, job: &mut ExportJob, preset: &Preset) {
        if let Some(duration) = preset.duration
            && self.frames.is_none()
            && job.is_moving()
        {
            job.fit_to_loop(duration);
        }
    }

    pub fn job(&self, output: Option<PathBuf>) -> Result<ExportJob, Diagnostic> {
        let Self { size, frames, fps, time, .. } = *self;
        let job = ExportJob { size, start_seconds: time, frames: frames.unwrap_or(1), fps, output };
        job.check()?;

        let checked = limits::TEXTURE_SIDE.check(size[0].max(size[1]));
        checked.map(|()| job).map_err(|error| Diagnostic::error(format!("the size is too large: {error}")))
    }
}

/// A thread that waits for the driver cannot be woken, so the whole process ends.
pub fn end_if_stuck(gpu: &Gpu, scene: &Scene) -> Result<(), Diagnostic> {
    let Some(patience) = trial::patience()? else { return Ok(()) };
    let location = scene.steps.iter().max_by_key(|step| step.cost()).and_then(Step::location);

    gpu.on_loss(move |loss| {
        if matches!(loss, Loss::EndlessWork | Loss::EndlessCompile) {
            let message = format!("the GPU gave up {loss} in {} seconds", patience.as_secs());
            let help = "SHADERKILN_COMPILE_SECONDS=0 waits for as long as it takes";
            report(&Diagnostic::error(message).at(location.clone()).help(help));
            write::remove_open_drafts();
            std::process::exit(NO_GPU.into());
        }
    });
    gpu.give_up_after(patience);
    Ok(())
}

/// Says on a terminal what a long wait is for.
pub fn compile(compiler: &mut Compiler, scene: Scene) -> Result<Program, Failure> {
    let spinner = indicatif::ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear);
    compiler.compile(scene, &|trial| {
        if trial.taken.as_secs() > 0 {
            spinner.set_message(format!("the driver has been compiling for {} s", trial.taken.as_secs()));
            spinner.tick();
        }
        true
    })
}

/// Why a flag's value cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum FlagError {
    #[error("write it as {0}")]
    Form(&'static str),
    #[error("write it as {0}, in whole numbers")]
    NotWhole(&'static str),
    #[error("a side cannot be 0")]
    EmptySide,
    #[error("expected a number")]
    NotANumber,
    #[error("expected a number from 0.001 to 100000")]
    NotARate,
    #[error("LINE is a whole number")]
    NotALine,
}

fn pair(text: &str, separator: char, form: &'static str) -> Result<(String, String), FlagError> {
    let parts = text.split_once(separator).map(|(a, b)| (a.trim().to_owned(), b.trim().to_owned()));
    parts.filter(|(a, b)| !a.is_empty() && !b.is_empty()).ok_or(FlagError::Form(form))
}

pub fn numbers(text: &str, separator: char, form: &'static str) -> Result<[u32; 2], FlagError> {
    let (a, b) = pair(text, separator, form)?;
    match (a.parse(), b.parse()) {
        (Ok(a), Ok(b)) => Ok([a, b]),
        _ => Err(FlagError::NotWhole(form)),
    }
}

fn size(text: &str) -> Result<[u32; 2], FlagError> {
    let size = numbers(&text.replace(['X', '×'], "x"), 'x', "WxH")?;
    if size.contains(&0) { Err(FlagError::EmptySide) } else { Ok(size) }
}

fn finite(text: &str) -> Result<f64, FlagError> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or(FlagError::NotANumber)
}

fn rate(text: &str) -> Result<f64, FlagError> {
    finite(text).ok().filter(|fps| (0.001..=100_000.0).contains(fps)).ok_or(FlagError::NotARate)
}

pub fn line_and_expression(text: &str) -> Result<(usize, String), FlagError> {
    let (line, expression) = pair(text, ':', "LINE:EXPR")?;
    Ok((line.parse().map_err(|_| FlagError::NotALine)?, expression))
}
