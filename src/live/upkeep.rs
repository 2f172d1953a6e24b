//! The thread that keeps the journal up to date, and speaks for threads that are stuck in the driver.

use std::sync::Arc;
use std::time::Duration;

use shaderkiln_base::threads::lock;
use shaderkiln_render::Gpu;

use super::shared::Shared;

const INTERVAL: Duration = Duration::from_millis(500);

pub fn run(shared: &Arc<Shared>) {
    while shared.upkeep.wait_at_most(INTERVAL) {
        let journal_error = shared.journal.update(&shared.snapshot()).err();
        let stuck_seconds = shared.devices.all().map(Gpu::stuck_seconds).max().unwrap_or(0);

        let mut status = lock(&shared.status);
        if status.journal_error != journal_error || status.stuck_seconds != stuck_seconds {
            status.journal_error = journal_error;
            status.stuck_seconds = stuck_seconds;
            drop(status);
            (shared.wake_window)();
        }
    }
}
