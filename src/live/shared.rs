//! What the threads and the window share.

use std::sync::Mutex;

use super::request::ViewRequest;
use super::signal::Signal;
use super::status::Status;
use crate::base::threads::lock;
use crate::document::{Document, Journal};
use crate::render::Gpu;

/// Locks are taken in the order of the fields.
pub struct Shared {
    pub document: Mutex<Document>,
    pub request: Mutex<ViewRequest>,
    pub status: Mutex<Status>,

    pub gpu: Gpu,
    pub journal: Journal,

    pub build: Signal,
    pub paint: Signal,
    pub watch: Signal,
    pub wake_window: Box<dyn Fn() + Send + Sync>,
}

impl Shared {
    /// Changes the status, unless another document has been opened since the work began.
    pub fn publish(&self, document_id: u64, change: impl FnOnce(&mut Status)) {
        let document = lock(&self.document);
        if document.id == document_id {
            change(&mut lock(&self.status));
        }
    }
}
