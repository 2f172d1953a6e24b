//! All that the commands print goes through here, and so does their exit status.
//!
//! A name in someone else's preset may hold control characters, with which a terminal could be made to hide a warning.
//! So text is printed as a list of lines, and whatever is unprintable within a line is escaped.

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::diagnostic::{is_unprintable, printable, printable_lines};
use shaderkiln_render::Failure;

pub const NO_GPU: u8 = 3;
const BAD_USAGE: u8 = 2;

/// Nothing is logged unless `RUST_LOG` asks for it.
pub fn start_log() {
    let mut logger = env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("off"));
    logger.format(|out, record| {
        writeln!(out, "[{:<5} {}] {}", record.level(), record.target(), printable(&record.args().to_string()))
    });
    logger.init();
}

pub fn finish(result: Result<(), Failure>) -> ExitCode {
    let Err(failure) = result else { return ExitCode::SUCCESS };
    let status = if matches!(failure, Failure::Gpu(_)) { NO_GPU } else { 1 };
    report(&failure.diagnostic());
    ExitCode::from(status)
}

/// For arguments that cannot be read, and for `--help` and `--version`.
pub fn finish_with_usage(error: &clap::Error) -> ExitCode {
    // clap quotes arguments as they are, and a shell's `*` can make one of any file's name.
    if error.use_stderr() && std::env::args_os().any(|argument| argument.to_string_lossy().contains(is_unprintable)) {
        let _ = write!(std::io::stderr(), "{}", printable_lines(&error.to_string()));
    } else {
        let _ = error.print();
    }
    if error.use_stderr() { ExitCode::from(BAD_USAGE) } else { ExitCode::SUCCESS }
}

pub fn report(diagnostic: &Diagnostic) {
    let _ = writeln!(std::io::stderr(), "{diagnostic}");
}

/// JSON may be given too, and keeps its meaning.
pub fn print_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Result<(), Failure> {
    let text: String = lines.into_iter().map(|line| format!("{}\n", printable(line.as_ref()))).collect();
    write_out(text.as_bytes())
}

/// The content of a file. A pipe or a file gets every byte as it is, and only a terminal gets escapes.
pub fn print_file(bytes: &[u8]) -> Result<(), Failure> {
    if std::io::stdout().is_terminal() {
        return write_out(printable_lines(&String::from_utf8_lossy(bytes)).as_bytes());
    }
    write_out(bytes)
}

/// A row of sRGB colours with a caption. `None` is one that is not known.
pub fn print_swatches(colors: impl Iterator<Item = Option<[u8; 3]>>, caption: &'static str) -> Result<(), Failure> {
    let swatch = |color: Option<[u8; 3]>| match color {
        Some([red, green, blue]) => format!("\x1b[48;2;{red};{green};{blue}m      \x1b[0m"),
        None => "  ??  ".to_owned(),
    };
    write_out(format!("{} {caption}\n", colors.map(swatch).collect::<String>()).as_bytes())
}

pub fn shows_color() -> bool {
    std::io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none() && !cfg!(windows)
}

/// A reader that has seen enough, as `head` has, is no error.
fn write_out(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = std::io::stdout();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot print: {error}")).into())
        }
        _ => Ok(()),
    }
}
