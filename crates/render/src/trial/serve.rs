//! What the process of a trial does.

use std::io::Write;

use shaderkiln_base::Files;

use super::child::Message;
use super::request;
use crate::{Canvas, Compiler, Failure, Gpu};

/// The whole life of a trial's process. Once it has named a step, it ends with success unless it crashes.
pub fn serve(files: &Files) -> Result<(), Failure> {
    let line = std::io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();

    // The input closes when the editor ends, and this process must not outlive it.
    std::thread::spawn(|| {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        std::process::exit(1);
    });

    let (scene, forms, adapter) = request::read(files, &line)?;
    let gpu = Gpu::named(&adapter)?;

    let on_step = |index: usize| send(&Message::Step(index));
    let program = Compiler::new(gpu.clone()).compile_untried(scene, &forms, &on_step);
    if let Err(Failure::Gpu(error)) = program.and_then(|program| Canvas::new(&gpu).warm_up(&program, &on_step)) {
        send(&Message::DeviceFailed(gpu.loss().map_or(error.to_string(), |loss| format!("the GPU gave up {loss}"))));
    }
    Ok(())
}

fn send(message: &Message) {
    let _ = writeln!(std::io::stdout(), "{}", serde_json::to_string(message).unwrap_or_default());
}
