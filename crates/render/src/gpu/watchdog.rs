//! Notices that the GPU has stopped getting work done.
//!
//! A timeout on the wait would not do: once the window has queued behind the work, it holds a lock that the wait needs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

const TICK: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Watchdog {
    begun: AtomicU64,
    ended: AtomicU64,
    stuck_seconds: AtomicU64,
}

impl Watchdog {
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Ending<'a>(&'a AtomicU64);
        impl Drop for Ending<'_> {
            fn drop(&mut self) {
                self.0.fetch_add(1, Ordering::Relaxed);
            }
        }
        self.begun.fetch_add(1, Ordering::Relaxed);
        let _even_on_panic = Ending(&self.ended);
        work()
    }

    pub fn stuck_seconds(&self) -> u64 {
        self.stuck_seconds.load(Ordering::Relaxed)
    }

    /// Calls `alarm` once work has been under way for `patience` and none has ended.
    pub fn start(self: &Arc<Self>, patience: Duration, alarm: impl FnOnce() + Send + 'static) {
        let weak = Arc::downgrade(self);
        std::thread::spawn(move || {
            // Ticks are counted and no clock is read, so that a computer's sleep does not count.
            let mut stuck = Duration::ZERO;
            let mut last_ended = 0;
            let mut was_busy = false;
            while stuck <= patience {
                std::thread::sleep(TICK);
                let Some(watchdog) = weak.upgrade() else { return };
                let [ended, begun] = [&watchdog.ended, &watchdog.begun].map(|count| count.load(Ordering::Relaxed));
                let is_stuck = was_busy && last_ended == ended;
                last_ended = ended;
                was_busy = begun > ended;

                stuck = if is_stuck { stuck + TICK } else { Duration::ZERO };
                watchdog.stuck_seconds.store(stuck.as_secs(), Ordering::Relaxed);
            }
            alarm();
        });
    }
}
