//! The command line: one file for each command.

mod check;
mod export;
mod inspect;
mod list;
mod new;
mod render;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser, Subcommand};

use crate::base::{Diagnostic, Files};
use crate::preset::Preset;
use crate::render::{Failure, trial};
use crate::scene::{DebugOptions, Loader, Scene, open};

/// A playground for WGSL shaders: edit, tune, toggle, and save it all as a preset.
#[derive(Parser)]
#[command(name = "shaderkiln", version, args_conflicts_with_subcommands = true, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub editor: EditorArguments,
}

const AFTER_HELP: &str = "Examples:
  shaderkiln wall.wgsl                   edit a shader, here or in your own editor
  shaderkiln brick                       open a built-in preset
  shaderkiln new my-wall --from brick    make an editable copy of one
  shaderkiln render brick -o brick.png   draw it without a window

Exit status: 0 done, 1 bad input, 2 bad usage, 3 no usable GPU.";

#[derive(clap::Args)]
pub struct EditorArguments {
    /// A shader, a preset, or a built-in preset's name [default: the last document, or the gallery]
    pub file: Option<PathBuf>,
    /// Look for changes by polling, for folders that send no events
    #[arg(long)]
    pub poll: bool,
    /// Carry on from this journal; the editor passes it to itself after losing the GPU
    #[arg(long, hide = true)]
    pub resume: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Draw to a picture or a video, with no window or display
    Render(render::Arguments),
    /// Report errors and warnings; needs no GPU
    Check(check::Arguments),
    /// List the uniforms of each pass; needs no GPU
    Inspect(inspect::Arguments),
    /// List the built-in presets
    List,
    /// Make an editable copy of a preset, with all that it needs
    New(new::Arguments),
    /// Write a shader or its pipelines as code for an engine; needs no GPU
    Export(export::Arguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// The program runs this itself, to compile a heavy shader where it can be stopped
    #[command(name = trial::COMMAND, hide = true)]
    Trial,
}

impl Command {
    pub fn run(self) -> ExitCode {
        finish(match self {
            Self::Render(arguments) => render::run(&arguments),
            Self::Check(arguments) => return check::run(&arguments),
            Self::Inspect(arguments) => inspect::run(&arguments),
            Self::List => list::run(),
            Self::Trial => trial::serve(),
            Self::New(arguments) => new::run(&arguments),
            Self::Export(arguments) => export::run(&arguments),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "shaderkiln", &mut script);
                print(script)
            }
        })
    }
}

pub fn finish(result: Result<(), Failure>) -> ExitCode {
    let Err(failure) = result else { return ExitCode::SUCCESS };
    let status = if matches!(failure, Failure::Gpu(_)) { 3 } else { 1 };
    report(&failure.diagnostic());
    ExitCode::from(status)
}

fn report(diagnostic: &Diagnostic) {
    let _ = writeln!(std::io::stderr(), "{diagnostic}");
}

/// A reader that has seen enough, as `head` has, is no error.
fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = std::io::stdout();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(format!("cannot print: {error}").into()),
        _ => Ok(()),
    }
}

/// A document as the commands read it.
struct Opened {
    path: PathBuf,
    preset: Preset,
    files: Files,
    loader: Loader,
}

impl Opened {
    fn new(given: &Path, variant: Option<&str>) -> Result<Self, Diagnostic> {
        let (path, mut files) = (open::locate(given)?, Files::default());
        let preset = open::preset(&mut files, &path)?;
        let preset =
            variant.map(|name| preset.with_variant(name)).transpose().map_err(Diagnostic::error)?.unwrap_or(preset);
        Ok(Self { path, preset, files, loader: Loader::default() })
    }

    fn enable_all_passes(&mut self) {
        self.preset.passes.iter_mut().for_each(|pass| pass.enabled = true);
    }

    fn build(&mut self, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
        self.loader.build(&mut self.files, &Arc::new(self.preset.clone()), debug)
    }

    /// Prints the warnings, and fails on a value that does not suit its uniform.
    fn build_strictly(&mut self, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
        let scene = self.build(debug)?;
        let (errors, warnings): (Vec<Diagnostic>, Vec<Diagnostic>) =
            scene.audit(&self.preset).into_iter().partition(Diagnostic::is_error);
        scene.warnings.iter().chain(&warnings).for_each(report);
        errors.into_iter().next().map_or(Ok(scene), Err)
    }
}
