//! Shaderkiln, a desktop playground for WGSL shaders.
//!
//! The product is the `shaderkiln` program; docs/architecture.md describes its crates and modules.

mod cli;
mod doctor;
mod document;
mod files;
mod live;
mod peripherals;
mod ui;

use std::process::ExitCode;

/// Runs the program with this process's arguments.
pub fn run() -> ExitCode {
    shaderkiln_base::threads::quieten_shielded_panics();
    shaderkiln_base::children::allow();

    cli::run()
}
