//! Starts and stops the threads, and is the window's one way to them.

use std::ops::Deref;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::threads::lock;
use shaderkiln_render::Gpu;
use shaderkiln_scene::inputs::Captures;

use super::devices::Devices;
use super::request::ViewRequest;
use super::shared::{Message, Shared};
use super::signal::Signal;
use super::status::Status;
use super::watcher::Watching;
use super::{builder, folding, owner, painter, upkeep};
use crate::document::{Document, Edit, EditError, Journal, SavePlace, Snapshot};

/// A driver may be stuck compiling, and that must not keep the window from closing.
const LONGEST_SHUTDOWN: Duration = Duration::from_secs(1);

/// As much as a main thread has, since the owner parses presets that the window's thread may have opened.
const STACK_BYTES: usize = 8 << 20;

pub struct Live {
    pub(super) shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
}

impl Live {
    pub fn start(
        devices: Devices,
        document: Document,
        journal: Journal,
        watching: Watching,
        wake_window: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let (mailbox, messages) = mpsc::channel();
        let shared = Arc::new(Shared {
            snapshot: Mutex::new(document.snapshot()),
            owner: mailbox,
            request: Mutex::default(),
            status: Mutex::new(Status::of_document(document.id)),
            devices,
            journal,
            captures: Arc::default(),
            build: Signal::default(),
            paint: Signal::default(),
            fold: Signal::default(),
            upkeep: Signal::default(),
            wake_window: Box::new(wake_window),
        });

        let threads = vec![
            spawn("build", &shared, builder::run),
            spawn("paint", &shared, painter::run),
            spawn("fold", &shared, folding::run),
            spawn("document", &shared, move |shared| owner::run(shared, document, &messages, watching)),
            spawn("upkeep", &shared, upkeep::run),
        ];
        shared.build.raise();
        Self { shared, threads }
    }

    pub fn document(&self) -> DocumentHandle {
        DocumentHandle { snapshot: self.shared.snapshot(), shared: self.shared.clone() }
    }

    pub fn status(&self) -> Status {
        lock(&self.shared.status).clone()
    }

    /// The window's, which holds all pictures.
    pub fn gpu(&self) -> &Gpu {
        &self.shared.devices.window
    }

    /// Where a microphone and a camera leave what shaders are to get.
    pub fn captures(&self) -> &Arc<Captures> {
        &self.shared.captures
    }

    pub fn journal(&self) -> &Journal {
        &self.shared.journal
    }

    /// A function that puts the newest snapshot on disk from any thread, and says where. It waits for no other
    /// thread's work, and does nothing once the run is ending.
    pub fn rescuer(&self) -> impl Fn() -> Option<PathBuf> + Send + Sync + use<> {
        let weak = Arc::downgrade(&self.shared);
        move || {
            let shared = weak.upgrade()?;
            shared.journal.rescue(&shared.snapshot())
        }
    }

    /// A function that tells whether the window's device is lost. It does not keep that device open.
    pub fn loss_check(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let weak = Arc::downgrade(&self.shared);
        move || weak.upgrade().is_some_and(|shared| shared.devices.window.loss().is_some())
    }

    /// Wakes only the threads for which the request holds something new.
    pub fn request(&self, request: &ViewRequest) {
        let mut held = lock(&self.shared.request);
        let has_other_trace = held.trace_options() != request.trace_options();
        if has_other_trace
            || held.debug != request.debug
            || held.pinned != request.pinned
            || held.checks_for_web != request.checks_for_web
            || held.rebuilds != request.rebuilds
        {
            self.shared.build.raise();
        }
        if *held != *request {
            *held = request.clone();
            self.shared.paint.raise();
        }
    }

    /// Whether nothing is being built or drawn.
    #[cfg(test)]
    pub fn is_settled(&self) -> bool {
        // What the builder has told the owner may give it more work.
        let is_idle = || self.shared.build.is_idle() && self.shared.paint.is_idle();
        is_idle() && self.document().ask(Message::Ping).is_some() && is_idle()
    }
}

fn spawn(name: &str, shared: &Arc<Shared>, work: impl FnOnce(&Arc<Shared>) + Send + 'static) -> JoinHandle<()> {
    let shared = shared.clone();
    let thread = std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES);
    thread.spawn(move || work(&shared)).expect("the system has no room for a thread")
}

impl Drop for Live {
    fn drop(&mut self) {
        self.shared.tell_owner(Message::Stop);
        for signal in [&self.shared.build, &self.shared.paint, &self.shared.fold, &self.shared.upkeep] {
            signal.close();
        }

        let started = Instant::now();
        while self.threads.iter().any(|thread| !thread.is_finished()) && started.elapsed() < LONGEST_SHUTDOWN {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

/// A snapshot of the document, and the way to its owner. It moves on to a newer snapshot only when it asks for a change.
pub struct DocumentHandle {
    snapshot: Arc<Snapshot>,
    shared: Arc<Shared>,
}

impl Deref for DocumentHandle {
    type Target = Snapshot;

    fn deref(&self) -> &Snapshot {
        &self.snapshot
    }
}

impl DocumentHandle {
    pub fn edit(&mut self, edit: Edit) -> Result<(), EditError> {
        let seen = self.snapshot.clone();
        self.ask(|answer| Message::Edit { edit, seen, answer }).unwrap_or(Err(EditError::Internal))
    }

    /// Writes every changed file, and returns their paths.
    pub fn save(&mut self, place: SavePlace) -> Result<Vec<PathBuf>, Diagnostic> {
        self.ask(|answer| Message::Save { place, answer }).ok_or(EditError::Internal)?
    }

    /// Puts another document in place of this one.
    pub fn open(&mut self, document: Document) {
        self.ask(|answer| Message::Open { document: Box::new(document), answer });
    }

    /// `None` if the owner could not answer.
    fn ask<T>(&mut self, message: impl FnOnce(Sender<T>) -> Message) -> Option<T> {
        let (sender, receiver) = mpsc::channel();
        self.shared.tell_owner(message(sender));

        let answer = receiver.recv().ok();
        self.snapshot = self.shared.snapshot();
        answer
    }
}
