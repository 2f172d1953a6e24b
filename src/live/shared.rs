//! What the threads and the window share.

use std::sync::{Arc, Mutex};

use shaderkiln_base::threads::lock;
use shaderkiln_scene::inputs::Captures;

use super::devices::Devices;
use super::request::ViewRequest;
use super::signal::Signal;
use super::status::Status;
use crate::document::{Activity, Document, Journal};

/// Locks are taken in the order of the fields.
pub struct Shared {
    pub document: Mutex<Document>,
    pub request: Mutex<ViewRequest>,
    pub status: Mutex<Status>,

    pub devices: Devices,
    pub journal: Journal,
    pub captures: Arc<Captures>,

    pub build: Signal,
    pub paint: Signal,
    pub fold: Signal,
    pub watch: Signal,
    pub wake_window: Box<dyn Fn() + Send + Sync>,
}

impl Shared {
    /// Runs `work` with a mark in the journal. If the run ends meanwhile, the next one knows what to blame.
    pub fn marked<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> T {
        // A lost device ends the run too. The marks then stay as they were at that moment.
        let mark = |change: fn(&Journal, Activity)| {
            if !self.devices.is_any_lost() {
                change(&self.journal, activity);
            }
        };

        mark(Journal::begin);
        let result = work();
        mark(Journal::end);
        result
    }

    /// Changes the status, unless another document has been opened since the work began.
    pub fn publish(&self, document_id: u64, change: impl FnOnce(&mut Status)) {
        let document = lock(&self.document);
        if document.id == document_id {
            change(&mut lock(&self.status));
        }
    }
}
