//! The process of a trial: how it is run and ended.
//!
//! It is sent one line, and answers with a line for each `Message`. Its time starts with the first step, when it has
//! loaded its meshes and images. It ends by itself when its input closes, so it never outlives us.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use shaderkiln_base::children;

/// The hidden command that calls `serve`.
pub const COMMAND: &str = "trial-compile";
const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// The driver is now given the step that has this index.
    Step(usize),
    /// With the cause.
    DeviceFailed(String),
}

pub enum Ending {
    /// Also when no trial could be made, or it met an error that leaves the device usable: we then meet that ourselves.
    Done,
    Stopped,
    /// With the index of the step that the driver was on.
    Failed(Fault, usize),
}

pub enum Fault {
    OutOfTime,
    Refused(String),
    Crashed(String),
}

/// `proceed` hears the time taken and the index of the step.
pub fn run(request: String, limit: Duration, proceed: &dyn Fn(Duration, usize) -> bool) -> Ending {
    let Some((mut running, mut input, output)) = children::start(COMMAND) else { return Ending::Done };

    let (sender, messages) = channel::<Message>();
    std::thread::spawn(move || {
        let _ = writeln!(input, "{request}");
        let lines = BufReader::new(output).lines().map_while(Result::ok);
        lines.filter_map(|line| serde_json::from_str(&line).ok()).try_for_each(|message| sender.send(message))
    });

    let mut started_at: Option<Instant> = None;
    let mut step = 0;
    loop {
        match messages.recv_timeout(POLL_INTERVAL) {
            Ok(Message::Step(index)) => {
                started_at.get_or_insert_with(Instant::now);
                step = index;
            }
            Ok(Message::DeviceFailed(cause)) => return Ending::Failed(Fault::Refused(cause), step),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {}
        }
        match started_at.map(|at| at.elapsed()).unwrap_or_default() {
            taken if taken > limit => return Ending::Failed(Fault::OutOfTime, step),
            taken if !proceed(taken, step) => return Ending::Stopped,
            _ => {}
        }
    }

    match running.0.wait() {
        // Ctrl+C in a terminal reaches both of us.
        _ if !proceed(Duration::ZERO, step) => Ending::Stopped,
        Ok(status) if started_at.is_some() && !status.success() => {
            Ending::Failed(Fault::Crashed(status.to_string()), step)
        }
        _ => Ending::Done,
    }
}
