//! The thread that compiles a program with its numbers folded in, once the user has stopped changing them.
//!
//! That form is quicker to draw, and a driver rounds it just as it does an export. It takes its own thread so that the
//! next edit does not wait for it.

use std::sync::Arc;
use std::time::Duration;

use shaderkiln_base::threads::lock;
use shaderkiln_render::trial::Trust;
use shaderkiln_render::{Failure, Program};

use super::shared::Shared;
use crate::document::Activity;

const PAUSE: Duration = Duration::from_secs(3);

pub fn run(shared: &Arc<Shared>) {
    let mut longest_wait = Duration::MAX;

    while shared.fold.wait_at_most(longest_wait) {
        longest_wait = Duration::MAX;
        for program in newest(shared).iter().filter(|program| program.awaits_folding()) {
            match PAUSE.checked_sub(program.built_at.elapsed()) {
                Some(left) => longest_wait = longest_wait.min(left),
                None => fold(shared, program),
            }
        }
    }
}

fn newest(shared: &Shared) -> Vec<Arc<Program>> {
    lock(&shared.status).sides().into_iter().filter_map(|side| side.newest().cloned()).collect()
}

fn fold(shared: &Shared, program: &Program) {
    let document = shared.snapshot();
    let trust = Trust::after(document.has_crashed);

    let is_wanted = || !shared.fold.is_closed() && newest(shared).iter().any(|newest| newest.id == program.id);
    let folded = shared.marked(Activity::Compiling, || program.fold(shared.devices.for_shaders(), trust, &is_wanted));

    match folded {
        Ok(()) => shared.paint.raise(),
        Err(Failure::Stopped) => {}
        // The picture goes on, but the same text would fail at the next start.
        Err(failure) => {
            shared.publish(document.id, |status| status.warnings.push(failure.diagnostic().into_warning()));
            (shared.wake_window)();
        }
    }
}
