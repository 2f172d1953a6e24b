//! Keeps glslang in a process of its own, since C++ can crash or never end on a text that our limits let through.
//!
//! The process stays from one shader to the next, because its first one takes far longer than the rest. Each request
//! and each answer is a line of JSON.

use std::io::{BufRead, BufReader, Write};
use std::process::ChildStdin;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use shaderkiln_base::children::{self, Running};
use shaderkiln_base::{Diagnostic, limits, threads};
use shaderkiln_shader::dialect::glsl::StageKind;

use super::library::{self, Outcome};

/// The hidden command that calls `serve`.
pub const COMMAND: &str = "glsl-compile";

/// Those that no thread is using.
static IDLE: Mutex<Vec<Compiler>> = Mutex::new(Vec::new());

struct Compiler {
    process: Running,
    input: ChildStdin,
    answers: Receiver<String>,
}

impl Compiler {
    fn start() -> Option<Self> {
        let (process, input, output) = children::start(COMMAND)?;
        let (sender, answers) = channel();
        std::thread::spawn(move || {
            BufReader::new(output).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Some(Self { process, input, answers })
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.process.0.try_wait(), Ok(None))
    }
}

pub fn compile(kind: StageKind, text: &str) -> Outcome {
    let mut idle = threads::lock(&IDLE).pop();
    if idle.as_mut().is_some_and(Compiler::has_ended) {
        idle = None;
    }
    let Some(mut compiler) = idle.or_else(Compiler::start) else { return library::compile(kind, text) };

    // If the process has gone, the lack of an answer tells.
    let request = serde_json::to_string(&(kind, text)).map_err(|error| error.to_string())?;
    let _ = writeln!(compiler.input, "{request}");

    let seconds = limits::GLSL_SECONDS.max;
    match compiler.answers.recv_timeout(Duration::from_secs(seconds)) {
        Ok(answer) => {
            threads::lock(&IDLE).push(compiler);
            serde_json::from_str(&answer).map_err(|error| error.to_string())?
        }
        Err(RecvTimeoutError::Timeout) => {
            Err(format!("the GLSL compiler took over {seconds} seconds, and was stopped"))
        }
        Err(RecvTimeoutError::Disconnected) => Err("the GLSL compiler crashed on this shader".into()),
    }
}

/// The whole life of the process.
pub fn serve() -> Result<(), Diagnostic> {
    // The input closes when the editor ends, and this process must not outlive it even if it is busy.
    let (sender, requests) = channel();
    std::thread::spawn(move || {
        let _ = std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::process::exit(0);
    });

    threads::shielded(move || {
        for request in requests {
            let (kind, text): (StageKind, String) = serde_json::from_str(&request)?;
            writeln!(std::io::stdout(), "{}", serde_json::to_string(&library::compile(kind, &text))?)?;
        }
        Ok(())
    })
}
