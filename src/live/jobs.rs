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
use shaderkiln_render::{Canvas, Compiler, Failure, Gpu, Program};
use shaderkiln_scene::{DebugOptions, Feeder, Loader, Scene};

use super::handle::Live;
use super::shared::Shared;
use crate::doctor::Report;
use crate::document::Snapshot;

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

    fn compile(&self, gpu: &Gpu, trust: Trust, scene: Scene) -> Result<Program, Failure> {
        let mut compiler = Compiler::new(gpu.clone());
        compiler.trust = trust;
        compiler.compile(scene, &|_| self.proceeds())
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

impl Live {
    /// Renders the snapshot into `job`'s output.
    pub fn export_media(&self, document: &Snapshot, job: ExportJob, alpha: Alpha) -> Job<()> {
        let mut files = document.files();
        let debug = DebugOptions {
            is_transparent: alpha == Alpha::Premultiplied,
            screen_size: Some(job.size),
            ..DebugOptions::default()
        };
        let (shared, trust) = (self.shared.clone(), Trust::after(document.has_crashed));

        let mut preset = (*document.shown).clone();
        if !job.affords_multisampling() {
            preset.output.msaa.0 = 1;
        }

        Job::start(&self.shared, move |control| {
            let scene = Loader::default().build(&mut files, &Arc::new(preset), &debug)?;
            let gpu = shared.devices.for_shaders();
            let program = control.compile(gpu, trust, scene)?;

            let proceed = |frames_done: u32| {
                control.frames_done.store(frames_done, Ordering::Relaxed);
                control.proceeds()
            };
            job.run(&mut Canvas::new(gpu), &program, &mut Feeder::default(), &proceed).map(drop)
        })
    }

    /// Writes the snapshot, or one pass of it, in another language.
    pub fn export_code(&self, document: &Snapshot, language: Language, pass: Option<usize>) -> Job<String> {
        let mut files = document.files();
        let preset = document.shown.clone();

        Job::start(&self.shared, move |_| {
            let scene = Loader::default().build(&mut files, &preset, &DebugOptions::default())?;
            let bytes = code::export(&mut files, &scene, language, pass, None)?;
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        })
    }

    /// Writes the snapshot as a web page. The job gives the warnings.
    pub fn export_page(&self, document: &Snapshot, destination: PathBuf) -> Job<Vec<Diagnostic>> {
        let (shared, document) = (self.shared.clone(), document.clone());

        Job::start(&self.shared, move |control| {
            let mut files = document.files();
            let (mut page, scene) =
                Page::new(&mut files, &document.path, &document.through(None), document.variant.as_deref())?;
            let html = page.html(&files, || {
                let gpu = shared.devices.for_shaders();
                Ok((gpu.clone(), control.compile(gpu, Trust::after(document.has_crashed), scene)?))
            });

            if !control.proceeds() {
                return Err(Failure::Stopped);
            }
            write::atomically(&destination, html.as_bytes())?;
            Ok(page.warnings)
        })
    }

    /// Writes a new preset, with a translation of each shader that is not plain WGSL.
    pub fn save_as_wgsl(&self, document: &Snapshot, preset_path: PathBuf) -> Job<()> {
        let document = document.clone();
        Job::start(&self.shared, move |_| Ok(document.save_as_wgsl(&preset_path)?))
    }

    pub fn examine_machine(&self, folders: UserFolders) -> Job<Report> {
        let shared = self.shared.clone();
        Job::start(&self.shared, move |_| Ok(Report::gather(Ok(shared.devices.for_shaders()), &folders)))
    }
}
