//! What the threads and the window share. No lock here is held for longer than it takes to copy or change a value.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::threads::lock;
use shaderkiln_scene::inputs::Captures;

use super::devices::Devices;
use super::request::ViewRequest;
use super::signal::Signal;
use super::status::Status;
use crate::document::{Activity, Document, Edit, EditError, FilesRead, Journal, SavePlace, Snapshot, Tabs};

/// All that the document's owner can be told. An answer is sent after the snapshot that goes with it.
pub enum Message {
    Edit {
        edit: Edit,
        seen: Arc<Snapshot>,
        answer: Sender<Result<(), EditError>>,
    },
    Save {
        place: SavePlace,
        answer: Sender<Result<Vec<PathBuf>, Diagnostic>>,
    },
    Open {
        document: Box<Document>,
        answer: Sender<()>,
    },
    /// A build of the document with this id has read these files.
    Read {
        document_id: u64,
        files: Arc<FilesRead>,
        tabs: Tabs,
    },
    /// Something has happened in a watched folder.
    FileEvent,
    /// It is answered once all messages before it have been dealt with.
    #[cfg(test)]
    Ping(Sender<()>),
    Stop,
}

pub struct Shared {
    /// The newest. Only the owner puts one here.
    pub snapshot: Mutex<Arc<Snapshot>>,
    pub owner: Sender<Message>,
    pub request: Mutex<ViewRequest>,
    pub status: Mutex<Status>,

    pub devices: Devices,
    pub journal: Journal,
    pub captures: Arc<Captures>,

    pub build: Signal,
    pub paint: Signal,
    pub fold: Signal,
    pub upkeep: Signal,
    pub wake_window: Box<dyn Fn() + Send + Sync>,
}

impl Shared {
    pub fn snapshot(&self) -> Arc<Snapshot> {
        lock(&self.snapshot).clone()
    }

    pub fn request(&self) -> ViewRequest {
        lock(&self.request).clone()
    }

    pub fn tell_owner(&self, message: Message) {
        // The owner is gone only when the run is ending.
        let _ = self.owner.send(message);
    }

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
        let mut status = lock(&self.status);
        if status.document_id == document_id {
            change(&mut status);
        }
    }
}
