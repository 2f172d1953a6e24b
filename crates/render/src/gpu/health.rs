//! Whether a device still works, and who is told when it stops.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Why a device can no longer be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Loss {
    #[error("({0})")]
    Reported(String),
    #[error("on request")]
    Requested,
    #[error("on work that did not end")]
    EndlessWork,
    #[error("on a shader that it did not finish compiling")]
    EndlessCompile,
}

pub type OnLoss = Arc<dyn Fn(&Loss) + Send + Sync>;

#[derive(Default)]
pub struct Health {
    pub loss: OnceLock<Loss>,
    pub on_loss: OnceLock<OnLoss>,
    /// Each kind of work has its own, since frames go on being drawn during a compile.
    pub drawing: Arc<Watchdog>,
    pub compiling: Arc<Watchdog>,
}

impl Health {
    /// Only the first loss counts.
    pub fn lose(&self, loss: Loss) {
        if self.loss.set(loss.clone()).is_ok()
            && let Some(on_loss) = self.on_loss.get()
        {
            on_loss(&loss);
        }
    }
}

const TICK: Duration = Duration::from_secs(1);

/// Notices that the GPU has stopped getting work done.
///
/// A timeout on the wait would not do: another thread that has queued behind the work holds a lock that the wait needs.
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
