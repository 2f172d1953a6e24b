//! The commands and their arguments.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use shaderkiln_render::trial;

use super::terminal::{self, finish};
use super::{check, doctor, export, inspect, new, render, trace};
use crate::live::Watching;
use crate::ui::{self, Launch};
use crate::{files, peripherals};

/// Runs the command that this process's arguments name, or else the editor.
pub fn run() -> ExitCode {
    terminal::start_log();
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return terminal::finish_with_usage(&error),
    };

    match arguments.command {
        Some(command) => command.run(),
        None => {
            let EditorArguments { file, poll, osc, resume, short_runs } = arguments.editor;
            let watching = if poll { Watching::PollingOnly } else { Watching::EventsAndPolling };
            finish(ui::run(Launch { file, watching, osc, resume, short_runs, ..Launch::default() }))
        }
    }
}

/// A playground for WGSL shaders: edit, tune, toggle, and save it all as a preset.
#[derive(Parser)]
#[command(name = "shaderkiln", version, args_conflicts_with_subcommands = true, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    editor: EditorArguments,
}

const AFTER_HELP: &str = "Examples:
  shaderkiln wall.wgsl                   edit a shader, here or in your own editor
  shaderkiln brick                       open a built-in preset
  shaderkiln new my-wall --from brick    make an editable copy of one
  shaderkiln render brick -o brick.png   draw it without a window

Exit status: 0 done, 1 bad input, 2 bad usage, 3 no usable GPU.";

#[derive(clap::Args)]
struct EditorArguments {
    /// A shader, a preset, or a built-in preset's name [default: the last document, or the gallery]
    file: Option<PathBuf>,
    /// Look for changes by polling, for folders that send no events
    #[arg(long)]
    poll: bool,
    /// Let OSC messages set controls; with a port alone, only those from this machine
    #[arg(long, value_name = "[ADDRESS:]PORT", value_parser = peripherals::parse_address)]
    osc: Option<SocketAddr>,
    /// Carry on from this journal; the editor passes it to itself after losing the GPU
    #[arg(long, hide = true)]
    resume: Option<PathBuf>,
    /// How many runs in a row have lost the GPU at once
    #[arg(long, hide = true, default_value_t)]
    short_runs: u32,
}

#[derive(Subcommand)]
enum Command {
    /// Draw to a picture or a video, with no window or display
    Render(render::Arguments),
    /// List what the shaders do for one pixel, step by step
    Trace(trace::Arguments),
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
    /// Test the GPU, and print what a bug report needs
    Doctor,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// The program runs this itself, to compile a heavy shader where it can be stopped
    #[command(name = trial::COMMAND, hide = true)]
    Trial,
    /// The program runs this itself, to compile GLSL where a crash does no harm
    #[command(name = shaderkiln_glsl::COMMAND, hide = true)]
    Glslang,
}

impl Command {
    fn run(self) -> ExitCode {
        finish(match self {
            Self::Render(arguments) => render::run(&arguments),
            Self::Trace(arguments) => trace::run(&arguments),
            Self::Check(arguments) => return check::run(&arguments),
            Self::Inspect(arguments) => inspect::run(&arguments),
            Self::Doctor => return doctor::run(),
            Self::List => {
                let presets = files::builtin_presets().iter();
                terminal::print_lines(presets.map(|(name, preset)| format!("{name:19} {}", preset.summary())))
            }
            Self::Trial => trial::serve(&files::reader()),
            Self::Glslang => shaderkiln_glsl::serve().map_err(Into::into),
            Self::New(arguments) => new::run(&arguments),
            Self::Export(arguments) => export::run(&arguments),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "shaderkiln", &mut script);
                terminal::print_file(&script)
            }
        })
    }
}
