//! `shaderkiln doctor`

use std::process::ExitCode;

use shaderkiln_base::desktop::UserFolders;
use shaderkiln_render::{Failure, Gpu};

use super::terminal::{self, NO_GPU};
use crate::doctor::{Check, Outcome, Report};

pub fn run() -> ExitCode {
    let gpu = Gpu::headless();
    let in_use = gpu.as_ref().map_err(|failure| failure.clone().diagnostic().message);
    let report = Report::gather(in_use, &UserFolders::of_user());

    let status = terminal::finish(print(&report));
    if report.is_healthy() { status } else { ExitCode::from(NO_GPU) }
}

/// The report ends with two rows of colours, which should look alike.
fn print(report: &Report) -> Result<(), Failure> {
    terminal::print_lines(report.to_string().lines())?;
    if report.checks.is_empty() || !terminal::shows_color() {
        return Ok(());
    }

    let drawn = |check: &Check| match check.outcome {
        Outcome::Drawn(color) => Some(color),
        Outcome::Failed(_) => None,
    };
    terminal::print_lines([""])?;
    terminal::print_swatches(report.checks.iter().map(drawn), "drawn")?;
    terminal::print_swatches(report.checks.iter().map(|check| Some(check.expected)), "expected")
}
