//! The thread of one device. Opening a device can take long, so the window never does that itself.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use shaderkiln_base::threads::lock;

use super::error::DeviceError;

/// OSC's decoder recurses for each bundle within a bundle. Only the part of a stack that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// It is closed when this is dropped.
pub struct Device(Arc<Duty>);

/// The thread's side of a `Device`.
pub struct Duty {
    is_over: Mutex<bool>,
    ended: Condvar,
    fault: Mutex<Option<String>>,
    wake_window: Waker,
}

impl Device {
    pub fn start(wake: &Waker, work: impl FnOnce(&Arc<Duty>) -> Result<(), DeviceError> + Send + 'static) -> Self {
        Self::start_after(None, wake, work)
    }

    /// The fault of an earlier try stands until `work` reports otherwise.
    pub fn start_after(
        fault: Option<String>,
        wake: &Waker,
        work: impl FnOnce(&Arc<Duty>) -> Result<(), DeviceError> + Send + 'static,
    ) -> Self {
        let duty = Arc::new(Duty {
            is_over: Mutex::new(false),
            ended: Condvar::new(),
            fault: Mutex::new(fault),
            wake_window: wake.clone(),
        });

        let threads_duty = duty.clone();
        let run = move || work(&threads_duty).unwrap_or_else(|error| threads_duty.fail(error));
        if let Err(error) = std::thread::Builder::new().name("device".into()).stack_size(STACK_BYTES).spawn(run) {
            duty.fail(error.into());
        }
        Self(duty)
    }

    pub fn fault(&self) -> Option<String> {
        lock(&self.0.fault).clone()
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.0.end();
    }
}

impl Duty {
    /// Waits at most this long. Returns whether the device is still wanted.
    pub fn goes_on_after(&self, time: Duration) -> bool {
        let waited = self.ended.wait_timeout_while(lock(&self.is_over), time, |is_over| !*is_over);
        !*waited.unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn goes_on(&self) -> bool {
        !*lock(&self.is_over)
    }

    /// For a fault that may pass.
    pub fn report(&self, fault: Option<DeviceError>) {
        let fault = fault.map(|fault| fault.to_string());
        if std::mem::replace(&mut *lock(&self.fault), fault.clone()) != fault {
            (self.wake_window)();
        }
    }

    pub fn fail(&self, error: DeviceError) {
        self.end();
        self.report(Some(error));
    }

    fn end(&self) {
        *lock(&self.is_over) = true;
        self.ended.notify_all();
    }
}
