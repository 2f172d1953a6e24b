//! The live loop. Three threads share one document: one watches files, one builds, one draws.
//!
//! A save goes from thread to thread, and the window is woken only when there is something new to show.

mod builder;
pub mod document;
pub mod journal;
mod pacing;
mod painter;
mod signal;
mod slow_frame;
mod watcher;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;

pub use document::{Document, Gesture};

use crate::base::Diagnostic;
use crate::base::files::Progress;
use crate::base::threads::lock;
use crate::inputs::Clock;
use crate::preset::Preset;
use crate::render::{Gpu, Picture, Program};
use crate::scene::DebugOptions;
use journal::Journal;
use signal::Signal;

/// An editor's save may leave a file empty or half written for a moment, so its errors are held back this long.
pub const ERROR_DELAY: std::time::Duration = std::time::Duration::from_millis(250);

/// What the window wants to see.
#[derive(Clone, Default, PartialEq)]
pub struct ViewRequest {
    /// In physical pixels; nothing is drawn while a side is 0.
    pub size: [u32; 2],
    pub mouse: [f64; 4],
    pub clock: Clock,
    /// Goes up for each frame of an animation.
    pub tick: u64,
    pub restarts: u64,
    pub debug: DebugOptions,
    /// While a literal is dragged: its file's text from before the drag.
    pub frozen_text: Option<Arc<str>>,
    pub lifted_value: f32,
    /// The settings to compare with.
    pub pinned: Option<Arc<Preset>>,
    /// The pixel to read, as fractions of the size.
    pub probe: Option<[f32; 2]>,
    pub wants_targets: bool,
    pub keeps_full_size: bool,
    /// Builds, but draws nothing.
    pub is_held: bool,
}

/// The document's picture is side 0, and the pinned one side 1.
#[derive(Clone, Default)]
pub struct Side {
    /// The newest that was built. It is shown once it has drawn a frame.
    candidate: Option<Arc<Program>>,
    pub program: Option<Arc<Program>>,
    pub picture: Option<Picture>,
    pub build_error: Option<Diagnostic>,
    pub draw_error: Option<Diagnostic>,
    /// The picture is this many times smaller than the viewport, because the shader is slow.
    pub divisor: u32,
}

/// What there is to show.
#[derive(Clone, Default)]
pub struct Status {
    pub sides: [Side; 2],
    pub warnings: Vec<Diagnostic>,
    /// Why the chosen view cannot be drawn.
    pub view_error: Option<Diagnostic>,
    pub loading: Option<Progress>,
    /// How much is done of a frame that is taking long.
    pub drawing: Option<f32>,
    pub build_ms: f64,
    pub frame_ms: f64,
    pub frame: u64,
    pub fragments: Vec<u64>,
    pub pass_ms: Vec<f64>,
    pub targets: Vec<(String, Picture)>,
    pub probed: Option<([u32; 2], [f32; 4])>,
    pub work: Work,
}

/// Counts of costly things, since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Work {
    pub builds: u64,
    pub frames: u64,
    pub asset_reads: u64,
    pub uploads: u64,
}

impl Side {
    /// The program that the controls belong to.
    pub fn newest(&self) -> Option<&Arc<Program>> {
        self.candidate.as_ref().or(self.program.as_ref())
    }
}

/// Locks are taken in the order of the fields.
struct Shared {
    document: Mutex<Document>,
    request: Mutex<ViewRequest>,
    status: Mutex<Status>,
    gpu: Gpu,
    journal: Journal,
    build: Signal,
    paint: Signal,
    watch: Signal,
    /// Wakes the window.
    notify: Box<dyn Fn() + Send + Sync>,
}

impl Shared {
    /// Changes the status, unless another document has been opened since the work began.
    fn publish(&self, document_id: u64, change: impl FnOnce(&mut Status)) {
        let document = lock(&self.document);
        if document.id == document_id {
            change(&mut lock(&self.status));
        }
    }
}

pub struct Live {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
}

impl Live {
    /// Journals go into `journal_folder`. With `polls`, file events are not used.
    pub fn start(
        gpu: Gpu,
        document: Document,
        journal_folder: PathBuf,
        polls: bool,
        notify: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let (request, status, build, paint, watch) = Default::default();
        let (document, journal, notify) = (Mutex::new(document), Journal::new(journal_folder), Box::new(notify));
        let shared = Arc::new(Shared { document, request, status, gpu, journal, build, paint, watch, notify });
        let spawn = |work: fn(&Arc<Shared>, bool)| {
            let shared = shared.clone();
            std::thread::spawn(move || work(&shared, polls))
        };
        let threads =
            vec![spawn(|shared, _| builder::run(shared)), spawn(|shared, _| painter::run(shared)), spawn(watcher::run)];
        shared.build.raise();
        Self { shared, threads }
    }

    pub fn document(&self) -> MutexGuard<'_, Document> {
        lock(&self.shared.document)
    }

    pub fn status(&self) -> Status {
        lock(&self.shared.status).clone()
    }

    pub fn gpu(&self) -> &Gpu {
        &self.shared.gpu
    }

    pub fn journal(&self) -> &Journal {
        &self.shared.journal
    }

    pub fn write_journal(&self) {
        self.shared.journal.update(&self.shared.document);
    }

    /// A function that brings the journal up to date from any thread, and gives its path unless the run is ending.
    pub fn rescuer(&self) -> impl Fn() -> Option<PathBuf> + Send + Sync + use<> {
        let weak = Arc::downgrade(&self.shared);
        move || {
            let shared = weak.upgrade()?;
            shared.journal.update(&shared.document);
            Some(shared.journal.path.clone()).filter(|path| path.exists())
        }
    }

    /// Puts `new` in place of the document that `current` is the lock of.
    pub fn replace(&self, current: &mut Document, new: Document) {
        *current = new;
        let mut status = lock(&self.shared.status);
        *status = Status { work: status.work, ..Status::default() };
    }

    /// Passes on the window's wish, and word of any edit.
    pub fn ask(&self, request: &ViewRequest, is_edited: bool) {
        let mut held = lock(&self.shared.request);
        if is_edited || held.debug != request.debug || held.pinned != request.pinned {
            self.shared.build.raise();
        }
        if is_edited || *held != *request {
            *held = request.clone();
            self.shared.paint.raise();
        }
    }

    /// Whether nothing is being built or drawn.
    #[cfg(test)]
    pub fn is_settled(&self) -> bool {
        self.shared.build.is_idle() && self.shared.paint.is_idle()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        [&self.shared.build, &self.shared.paint, &self.shared.watch].into_iter().for_each(Signal::close);
        // A driver may be stuck compiling, and that must not keep the window from closing.
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(1);
        while self.threads.iter().any(|thread| !thread.is_finished()) && std::time::Instant::now() < deadline {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
    }
}
