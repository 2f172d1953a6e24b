//! Whether a device still works, and who is told when it stops.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use super::watchdog::Watchdog;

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
    pub has_missed_resize: AtomicBool,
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
