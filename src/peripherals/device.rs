//! The thread of one device. Opening a device can take long, so the window never does that itself.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use shaderkiln_base::threads::lock;
use shaderkiln_scene::assets::MediaError;

/// OSC's decoder recurses for each bundle within a bundle. Only the part of a stack that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// A device that is open on its thread. Dropping this closes it.
pub struct Device(Arc<DeviceState>);

/// What a `Device` shares with its thread: whether it is still wanted, and what is wrong with it.
pub struct DeviceState {
    is_closed: Mutex<bool>,
    closed: Condvar,
    fault: Mutex<Option<String>>,
    wake_window: Waker,
}

impl Device {
    /// Does `work` on a new thread. The `fault` of an earlier try stands until `work` reports otherwise.
    pub fn start(
        fault: Option<String>,
        wake: &Waker,
        work: impl FnOnce(&Arc<DeviceState>) -> Result<(), DeviceError> + Send + 'static,
    ) -> Self {
        let state = Arc::new(DeviceState {
            is_closed: Mutex::new(false),
            closed: Condvar::new(),
            fault: Mutex::new(fault),
            wake_window: wake.clone(),
        });

        let threads_state = state.clone();
        let run = move || work(&threads_state).unwrap_or_else(|error| threads_state.fail(error));
        if let Err(error) = std::thread::Builder::new().name("device".into()).stack_size(STACK_BYTES).spawn(run) {
            state.fail(error.into());
        }
        Self(state)
    }

    pub fn fault(&self) -> Option<String> {
        lock(&self.0.fault).clone()
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl DeviceState {
    /// Waits at most this long. Returns whether the device is still wanted.
    pub fn is_wanted_after(&self, time: Duration) -> bool {
        let waited = self.closed.wait_timeout_while(lock(&self.is_closed), time, |is_closed| !*is_closed);
        !*waited.unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn is_wanted(&self) -> bool {
        !*lock(&self.is_closed)
    }

    /// Shows a fault that may pass, or with `None` takes it back. The device stays open.
    pub fn report(&self, fault: Option<DeviceError>) {
        let fault = fault.map(|fault| fault.to_string());
        let mut present = lock(&self.fault);
        if *present != fault {
            *present = fault;
            drop(present);
            (self.wake_window)();
        }
    }

    /// Shows a fault, and closes the device.
    pub fn fail(&self, error: DeviceError) {
        self.close();
        self.report(Some(error));
    }

    fn close(&self) {
        *lock(&self.is_closed) = true;
        self.closed.notify_all();
    }
}

/// Why a device does not work.
#[derive(Debug, thiserror::Error)]
pub enum DeviceError {
    #[error("no device was found")]
    Missing,
    #[error("it has stopped; it may have been unplugged")]
    Stopped,
    /// In the words of the system.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Ffmpeg(#[from] MediaError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl DeviceError {
    pub fn refused(cause: impl std::fmt::Display) -> Self {
        Self::Refused(cause.to_string())
    }
}
