//! Starts and stops the threads, and is the window's one way to them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::desktop::UserFolders;
use shaderkiln_base::threads::lock;
use shaderkiln_export::code::Language;
use shaderkiln_export::media::ExportJob;
use shaderkiln_render::Gpu;
use shaderkiln_render::present::Alpha;
use shaderkiln_scene::inputs::Captures;

use super::devices::Devices;
use super::jobs::{self, Job};
use super::request::ViewRequest;
use super::shared::Shared;
use super::signal::Signal;
use super::status::Status;
use super::watcher::Watching;
use super::{builder, folder, painter, watcher};
use crate::doctor::Report;
use crate::document::{Document, Journal};

/// A driver may be stuck compiling, and that must not keep the window from closing.
const LONGEST_SHUTDOWN: Duration = Duration::from_secs(1);

pub struct Live {
    shared: Arc<Shared>,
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
        let shared = Arc::new(Shared {
            document: Mutex::new(document),
            request: Mutex::default(),
            status: Mutex::default(),
            devices,
            journal,
            captures: Arc::default(),
            build: Signal::default(),
            paint: Signal::default(),
            fold: Signal::default(),
            watch: Signal::default(),
            wake_window: Box::new(wake_window),
        });

        let threads = vec![
            spawn("build", &shared, builder::run),
            spawn("paint", &shared, painter::run),
            spawn("fold", &shared, folder::run),
            spawn("watch", &shared, move |shared| watcher::run(shared, watching)),
        ];
        shared.build.raise();
        Self { shared, threads }
    }

    pub fn document(&self) -> MutexGuard<'_, Document> {
        lock(&self.shared.document)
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

    /// To be called after the window has changed the document.
    pub fn document_changed(&self) {
        self.shared.build.raise();
        self.shared.paint.raise();
    }

    /// Renders the document as it is now into `job`'s output.
    pub fn export_media(&self, document: &Document, job: ExportJob, alpha: Alpha) -> Job<()> {
        jobs::export_media(&self.shared, document, job, alpha)
    }

    /// Writes the document as it is now, or one pass of it, in another language.
    pub fn export_code(&self, document: &Document, language: Language, pass: Option<usize>) -> Job<String> {
        jobs::export_code(&self.shared, document, language, pass)
    }

    /// Writes the document as it is now as a web page. The job gives the warnings.
    pub fn export_page(&self, document: &Document, destination: PathBuf) -> Job<Vec<Diagnostic>> {
        jobs::export_page(&self.shared, document, destination)
    }

    pub fn examine_machine(&self, folders: UserFolders) -> Job<Report> {
        jobs::examine_machine(&self.shared, folders)
    }

    /// Whether nothing is being built or drawn.
    #[cfg(test)]
    pub fn is_settled(&self) -> bool {
        self.shared.build.is_idle() && self.shared.paint.is_idle()
    }
}

fn spawn(name: &str, shared: &Arc<Shared>, work: impl FnOnce(&Arc<Shared>) + Send + 'static) -> JoinHandle<()> {
    let shared = shared.clone();
    let thread = std::thread::Builder::new().name(name.into());
    thread.spawn(move || work(&shared)).expect("the system has no room for a thread")
}

impl Drop for Live {
    fn drop(&mut self) {
        for signal in [&self.shared.build, &self.shared.paint, &self.shared.fold, &self.shared.watch] {
            signal.close();
        }

        let started = Instant::now();
        while self.threads.iter().any(|thread| !thread.is_finished()) && started.elapsed() < LONGEST_SHUTDOWN {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}
