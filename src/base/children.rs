//! Runs this program again, as a child process for work that may crash or never end.

use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::OnceLock;

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Says that this process's own program knows the hidden commands, which a test harness does not.
pub fn allow() {
    // The link holds even when an update has replaced the file.
    let link = Some(PathBuf::from("/proc/self/exe")).filter(|link| link.exists());
    link.or_else(|| std::env::current_exe().ok()).map(|program| PROGRAM.set(program));
}

/// A child that is ended when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// `None` if children are not allowed, or none can be started.
pub fn start(hidden_command: &str) -> Option<(Running, ChildStdin, ChildStdout)> {
    let mut command = Command::new(PROGRAM.get()?);
    command.arg(hidden_command).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());

    let mut running = Running(command.spawn().ok()?);
    let (input, output) = (running.0.stdin.take()?, running.0.stdout.take()?);
    Some((running, input, output))
}
