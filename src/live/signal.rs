//! Wakes a worker. Many calls while it is busy count as one, so the newest state always wins.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use shaderkiln_base::threads::lock;

#[derive(Default)]
pub struct Signal {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    is_raised: bool,
    is_busy: bool,
    is_closed: bool,
}

impl Signal {
    pub fn raise(&self) {
        lock(&self.state).is_raised = true;
        self.changed.notify_one();
    }

    pub fn close(&self) {
        lock(&self.state).is_closed = true;
        self.changed.notify_one();
    }

    pub fn is_closed(&self) -> bool {
        lock(&self.state).is_closed
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        let state = lock(&self.state);
        !state.is_raised && !state.is_busy
    }

    /// Returns false when it is time to stop.
    pub fn wait_at_most(&self, longest: Duration) -> bool {
        let mut state = lock(&self.state);
        state.is_busy = false;

        let waited = self.changed.wait_timeout_while(state, longest, |state| !state.is_raised && !state.is_closed);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);

        state.is_raised = false;
        state.is_busy = true;
        !state.is_closed
    }
}
