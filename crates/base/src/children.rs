//! Runs this program again, as a child process for work that may crash or never end.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::OnceLock;

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Lets `start` run this program again. A test harness never calls it, since it does not know the hidden commands.
pub fn allow() {
    // The link holds even when an update has replaced the file.
    let link = PathBuf::from("/proc/self/exe");
    let program = if link.exists() { Ok(link) } else { std::env::current_exe() };
    if let Ok(program) = program {
        PROGRAM.get_or_init(|| program);
    }
}

/// A child that is ended when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// A command for a program that is to run without a window of its own.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    #[cfg_attr(not(windows), expect(unused_mut))]
    let mut command = Command::new(program);

    // Windows would open a console for it, since the editor has none.
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    command
}

/// `None` if children are not allowed, or none can be started.
pub fn start(hidden_command: &str) -> Option<(Running, ChildStdin, ChildStdout)> {
    let mut command = command(PROGRAM.get()?);
    command.arg(hidden_command).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());

    let mut running = Running(command.spawn().ok()?);
    let (input, output) = (running.0.stdin.take()?, running.0.stdout.take()?);
    Some((running, input, output))
}
