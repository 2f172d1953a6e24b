//! Runs this program again, as a child process for work that may crash or never end.

use std::ffi::OsStr;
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

/// For any program that runs behind the scenes.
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
