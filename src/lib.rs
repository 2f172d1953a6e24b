//! Shaderkiln, a desktop playground for WGSL shaders.
//!
//! The product is the `shaderkiln` program; docs/architecture.md describes the modules.

mod assets;
mod base;
mod cli;
mod export;
mod live;
mod preset;
mod render;
mod scene;
mod shader;
mod ui;

use std::process::ExitCode;

use clap::Parser;

/// Runs the program with this process's arguments.
pub fn run() -> ExitCode {
    base::threads::quieten_shielded_panics();
    render::trial::allow_children();
    let arguments = cli::Arguments::parse();
    match arguments.command {
        Some(command) => command.run(),
        None => {
            let cli::EditorArguments { file, poll, resume } = arguments.editor;
            cli::finish(ui::window::run(ui::Launch { file, polls: poll, resume }))
        }
    }
}
