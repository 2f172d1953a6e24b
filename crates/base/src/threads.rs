//! Threads and locks that a fault in a library cannot bring down.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Diagnostic;

/// naga recurses once for each term of an expression. Only the part of a stack that is used takes memory.
const LARGE_STACK_BYTES: usize = 256 << 20;

/// The name of the threads whose panics become diagnostics.
const SHIELDED: &str = "shielded";

/// Such a panic is reported as an error, so it need not be printed as well.
pub fn quieten_shielded_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() != Some(SHIELDED) {
            usual(panic);
        }
    }));
}

/// Runs `work` on a large stack, and turns a panic in it into an error.
pub fn shielded<T: Send>(work: impl FnOnce() -> Result<T, Diagnostic> + Send) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name(SHIELDED.into()).stack_size(LARGE_STACK_BYTES);
        let running = thread
            .spawn_scoped(scope, work)
            .map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;

        running.join().unwrap_or_else(|panic| {
            let error = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Diagnostic::error(format!("internal fault on this input: {}", error.unwrap_or("no reason given"))))
        })
    })
}

/// After a panic elsewhere the user's work must still be reachable.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
