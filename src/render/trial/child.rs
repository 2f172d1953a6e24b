//! Runs the process of a trial, and ends it.
//!
//! It is sent one line, and answers with one when it has loaded its meshes and images, which is when its time starts.
//! It ends by itself when its input closes, so it never outlives us.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::base::children;

/// The hidden command that calls `serve`.
pub const COMMAND: &str = "trial-compile";
const POLL_INTERVAL: Duration = Duration::from_millis(20);

pub enum Ending {
    /// Also when no trial could be made, or it met an error: we then meet that ourselves.
    Done,
    Stopped,
    OutOfTime,
    Crashed(String),
}

pub fn run(request: String, limit: Duration, proceed: &dyn Fn(Duration) -> bool) -> Ending {
    let Some((mut running, mut input, output)) = children::start(COMMAND) else { return Ending::Done };

    let (sender, lines) = channel();
    std::thread::spawn(move || {
        let _ = writeln!(input, "{request}");
        BufReader::new(output).lines().map_while(Result::ok).try_for_each(|_| sender.send(()))
    });

    let mut ready_at: Option<Instant> = None;
    loop {
        match lines.recv_timeout(POLL_INTERVAL) {
            Ok(()) => ready_at = ready_at.or_else(|| Some(Instant::now())),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {}
        }
        match ready_at.map(|at| at.elapsed()).unwrap_or_default() {
            taken if taken > limit => return Ending::OutOfTime,
            taken if !proceed(taken) => return Ending::Stopped,
            _ => {}
        }
    }

    match running.0.wait() {
        // Ctrl+C in a terminal reaches both of us.
        _ if !proceed(Duration::ZERO) => Ending::Stopped,
        Ok(status) if ready_at.is_some() && !matches!(status.code(), Some(0..=3)) => {
            Ending::Crashed(status.to_string())
        }
        _ => Ending::Done,
    }
}
