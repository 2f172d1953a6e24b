//! Printing, and the exit status.

use std::io::Write;
use std::process::ExitCode;

use shaderkiln_base::Diagnostic;
use shaderkiln_render::Failure;

pub const NO_GPU: u8 = 3;

pub fn finish(result: Result<(), Failure>) -> ExitCode {
    let Err(failure) = result else { return ExitCode::SUCCESS };
    let status = if matches!(failure, Failure::Gpu(_)) { NO_GPU } else { 1 };
    report(&failure.diagnostic());
    ExitCode::from(status)
}

pub fn report(diagnostic: &Diagnostic) {
    let _ = writeln!(std::io::stderr(), "{diagnostic}");
}

/// A reader that has seen enough, as `head` has, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut out = std::io::stdout();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot print: {error}")).into())
        }
        _ => Ok(()),
    }
}
