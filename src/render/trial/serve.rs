//! What the process of a trial does.

use std::io::Write;

use super::request;
use crate::render::{Canvas, Compiler, Failure, Gpu};

/// The whole life of a trial's process.
pub fn serve() -> Result<(), Failure> {
    let line = std::io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();

    // The input closes when the editor ends, and this process must not outlive it.
    std::thread::spawn(|| {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        std::process::exit(1);
    });

    let (scene, adapter) = request::read(&line)?;
    let gpu = Gpu::named(&adapter)?;
    let _ = writeln!(std::io::stdout(), "ready");
    Canvas::new(&gpu).rehearse(&Compiler::new(gpu.clone()).compile_untried(scene)?)
}
