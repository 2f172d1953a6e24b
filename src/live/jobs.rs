//! Exports and other long jobs, each on a thread of its own. They build their own scene, so the user can go on editing.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use shaderkiln_base::desktop::UserFolders;
use shaderkiln_base::{Diagnostic, write};
use shaderkiln_export::code::{self, Language};
use shaderkiln_export::media::ExportJob;
use shaderkiln_export::page::Page;
use shaderkiln_render::present::Alpha;
use shaderkiln_render::trial::Trust;
use shaderkiln_render::{Canvas, Compiler, Failure};
use shaderkiln_scene::{DebugOptions, Feeder, Loader};

use super::shared::Shared;
use crate::doctor::Report;
use crate::document::Document;
use crate::files;

/// Work in the background that gives a `T`. The window is woken when it ends.
pub struct Job<T> {
    control: Arc<Control>,
    result: Receiver<Result<T, Failure>>,
}

#[derive(Default)]
struct Control {
    frames_done: AtomicU32,
    is_cancelled: AtomicBool,
}

impl Control {
    fn proceeds(&self) -> bool {
        !self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl<T: Send + 'static> Job<T> {
    fn start(shared: &Arc<Shared>, work: impl FnOnce(&Control) -> Result<T, Failure> + Send + 'static) -> Self {
        let (sender, result) = mpsc::channel();
        let control = Arc::<Control>::default();

        let threads_control = control.clone();
        let shared = shared.clone();
        std::thread::spawn(move || {
            // Nobody may be listening any more.
            let _ = sender.send(work(&threads_control));
            (shared.wake_window)();
        });
        Self { control, result }
    }

    pub fn frames_done(&self) -> u32 {
        self.control.frames_done.load(Ordering::Relaxed)
    }

    /// The job then ends with `Failure::Stopped`, unless it is about to end anyway.
    pub fn cancel(&self) {
        self.control.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Waits until the job has cleared away its half-written files.
    pub fn cancel_and_wait(self) {
        self.cancel();
        let _ = self.result.recv();
    }

    /// `None` while the job is running. The result is given once.
    pub fn poll(&self) -> Option<Result<T, Failure>> {
        match self.result.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Diagnostic::error("internal fault while exporting").into())),
        }
    }
}

pub fn export_media(shared: &Arc<Shared>, document: &Document, job: ExportJob, alpha: Alpha) -> Job<()> {
    let mut files = files::reader().with_unsaved(document.texts());
    let debug = DebugOptions {
        is_transparent: alpha == Alpha::Premultiplied,
        screen_size: Some(job.size),
        ..DebugOptions::default()
    };
    let trust = Trust::after(document.has_crashed);
    let threads_shared = shared.clone();

    let mut preset = (*document.shown).clone();
    if !job.affords_multisampling() {
        preset.output.msaa.0 = 1;
    }

    Job::start(shared, move |control| {
        let scene = Loader::default().build(&mut files, &Arc::new(preset), &debug)?;
        let gpu = threads_shared.devices.for_shaders();
        let mut compiler = Compiler::new(gpu.clone());
        compiler.trust = trust;
        let program = compiler.compile(scene, &|_| control.proceeds())?;

        let proceed = |frames_done: u32| {
            control.frames_done.store(frames_done, Ordering::Relaxed);
            control.proceeds()
        };
        job.run(&mut Canvas::new(gpu), (&program, &mut Feeder::default()), &proceed).map(drop)
    })
}

pub fn export_code(shared: &Arc<Shared>, document: &Document, language: Language, pass: Option<usize>) -> Job<String> {
    let mut files = files::reader().with_unsaved(document.texts());
    let preset = document.shown.clone();

    Job::start(shared, move |_| {
        let scene = Loader::default().build(&mut files, &preset, &DebugOptions::default())?;
        let bytes = code::export(&mut files, &scene, language, pass, None)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    })
}

/// Gives the warnings.
pub fn export_page(shared: &Arc<Shared>, document: &Document, destination: PathBuf) -> Job<Vec<Diagnostic>> {
    let mut files = files::reader().with_unsaved(document.texts());
    let (path, preset, variant) = (document.path.clone(), document.through(None), document.variant.clone());
    let trust = Trust::after(document.has_crashed);
    let threads_shared = shared.clone();

    Job::start(shared, move |control| {
        let (mut page, scene) = Page::new(&mut files, &path, &preset, variant.as_deref())?;
        let html = page.html(&files, || {
            let gpu = threads_shared.devices.for_shaders();
            let mut compiler = Compiler::new(gpu.clone());
            compiler.trust = trust;
            Ok((gpu.clone(), compiler.compile(scene, &|_| control.proceeds())?))
        });

        if !control.proceeds() {
            return Err(Failure::Stopped);
        }
        write::atomically(&destination, html.as_bytes())?;
        Ok(page.warnings)
    })
}

pub fn examine_machine(shared: &Arc<Shared>, folders: UserFolders) -> Job<Report> {
    let threads_shared = shared.clone();
    Job::start(shared, move |_| Ok(Report::gather(Ok(threads_shared.devices.for_shaders()), &folders)))
}
