//! `shaderkiln doctor`

use std::io::IsTerminal;
use std::process::ExitCode;

use shaderkiln_base::desktop::UserFolders;
use shaderkiln_render::Gpu;

use super::terminal::{NO_GPU, finish, print};
use crate::doctor::{Check, Outcome, Report};

pub fn run() -> ExitCode {
    let gpu = Gpu::headless();
    let in_use = gpu.as_ref().map_err(|failure| failure.clone().diagnostic().message);
    let report = Report::gather(in_use, &UserFolders::of_user());

    let shows_color = std::io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none() && !cfg!(windows);
    let picture = if shows_color && gpu.is_ok() { picture(&report.checks) } else { String::new() };
    let status = finish(print(format!("{report}{picture}")));
    if report.is_healthy() { status } else { ExitCode::from(NO_GPU) }
}

/// Two rows of coloured blocks, which should look alike.
fn picture(checks: &[Check]) -> String {
    let block = |[red, green, blue]: [u8; 3]| format!("\x1b[48;2;{red};{green};{blue}m      \x1b[0m");
    let drawn = checks.iter().map(|check| match check.outcome {
        Outcome::Drawn(color) => block(color),
        Outcome::Failed(_) => "  ??  ".into(),
    });
    let expected = checks.iter().map(|check| block(check.expected));
    format!("\n{} drawn\n{} expected\n", drawn.collect::<String>(), expected.collect::<String>())
}
