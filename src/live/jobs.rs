//! Exports and other long jobs, each on a thread of its own. They build their own scene, so the user can go on editing.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::desktop::UserFolders;
use shaderkiln_base::write::{self, Draft};
use shaderkiln_export::code::{self, Language};
use shaderkiln_export::media::ExportJob;
use shaderkiln_export::page::Page;
use shaderkiln_render::present::Alpha;
use shaderkiln_render::trial::Trust;
use shaderkiln_render::{Canvas, Compiler, Failure, Gpu, Program};
use shaderkiln_scene::copy::{self, OutsideFile};
use shaderkiln_scene::{DebugOptions, Feeder, Loader, Scene, as_wgsl, preset};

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

/// An export of the document as it was when the user asked for it.
#[derive(Clone)]
pub struct Export {
    pub document: Arc<Snapshot>,
    pub product: Product,
    /// The files from outside the preset's folder that the user has agreed to take along.
    pub agreed: Vec<OutsideFile>,
}

#[derive(Clone)]
pub enum Product {
    /// A picture or a video.
    Media {
        job: ExportJob,
        alpha: Alpha,
    },
    /// For the clipboard. With a pass, only that one.
    Code {
        language: Language,
        pass: Option<usize>,
    },
    Page(PathBuf),
    /// A new preset, with a translation of each shader that is not plain WGSL.
    Translation(PathBuf),
}

pub enum Exported {
    Written {
        warnings: Vec<Diagnostic>,
    },
    Code(String),
    /// Nothing was written, since the user has not agreed to all of these.
    NeedsConsent(Vec<OutsideFile>),
}

impl Export {
    pub fn new(document: &Snapshot, product: Product) -> Self {
        Self { document: Arc::new(document.clone()), product, agreed: Vec::new() }
    }

    fn may_take(&self, outside: &[OutsideFile]) -> bool {
        outside.iter().all(|file| self.agreed.contains(file))
    }

    fn media(&self, job: &ExportJob, alpha: Alpha, gpu: &Gpu, control: &Control) -> Result<Exported, Failure> {
        let document = &self.document;
        let debug = DebugOptions {
            is_transparent: alpha == Alpha::Premultiplied,
            screen_size: Some(job.size),
            ..DebugOptions::default()
        };
        let mut preset = (*document.shown).clone();
        if !job.affords_multisampling() {
            preset.output.msaa.0 = 1;
        }

        let scene = Loader::default().build(&mut document.files(), &Arc::new(preset), &debug)?;
        let outside = job.outside_files(&document.path, &scene);
        if !self.may_take(&outside) {
            return Ok(Exported::NeedsConsent(outside));
        }

        let program = control.compile(gpu, Trust::after(document.has_crashed), scene)?;
        let proceed = |frames_done: u32| {
            control.frames_done.store(frames_done, Ordering::Relaxed);
            control.proceeds()
        };
        job.run(&mut Canvas::new(gpu), &program, &mut Feeder::default(), &proceed)?;
        Ok(Exported::Written { warnings: Vec::new() })
    }

    fn code(&self, language: Language, pass: Option<usize>) -> Result<Exported, Failure> {
        let mut files = self.document.files();
        let scene = Loader::default().build(&mut files, &self.document.shown, &DebugOptions::default())?;
        let bytes = code::export(&mut files, &scene, language, pass, None)?;

        let outside = copy::outside_files(&self.document.path, &copy::texts_read(&files));
        if !self.may_take(&outside) {
            return Ok(Exported::NeedsConsent(outside));
        }
        Ok(Exported::Code(String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn page(&self, destination: &Path, gpu: &Gpu, control: &Control) -> Result<Exported, Failure> {
        let document = &self.document;
        let mut files = document.files();
        let (mut page, scene) =
            Page::new(&mut files, &document.path, &document.through(None), document.variant.as_deref())?;
        if !self.may_take(&page.outside_files) {
            return Ok(Exported::NeedsConsent(page.outside_files));
        }

        let trust = Trust::after(document.has_crashed);
        let html = page.html(&files, || Ok((gpu.clone(), control.compile(gpu, trust, scene)?)));
        if !control.proceeds() {
            return Err(Failure::Stopped);
        }
        write::atomically(destination, html.as_bytes())?;
        Ok(Exported::Written { warnings: page.warnings })
    }

    fn translation(&self, destination: &Path) -> Result<Exported, Failure> {
        let document = &self.document;
        if destination == document.path {
            return Err(Diagnostic::error("the translation would replace this preset. Choose another name").into());
        }

        let mut files = document.files();
        let converted = as_wgsl::convert(&mut files, &document.through(None), destination)?;
        let outside = copy::outside_files(&document.path, &copy::texts_read(&files));
        if !self.may_take(&outside) {
            return Ok(Exported::NeedsConsent(outside));
        }

        let mut drafts = Vec::new();
        for (path, text) in &converted.texts {
            drafts.push(Draft::filled(path, text.as_bytes())?);
        }
        drafts.push(Draft::filled(destination, preset::rewrite(None, &converted.preset, destination).as_bytes())?);
        Draft::commit_all(drafts)?;
        Ok(Exported::Written { warnings: Vec::new() })
    }
}

impl Live {
    pub fn export(&self, export: Export) -> Job<Exported> {
        let shared = self.shared.clone();
        Job::start(&self.shared, move |control| match &export.product {
            Product::Media { job, alpha } => export.media(job, *alpha, shared.devices.for_shaders(), control),
            Product::Code { language, pass } => export.code(*language, *pass),
            Product::Page(destination) => export.page(destination, shared.devices.for_shaders(), control),
            Product::Translation(destination) => export.translation(destination),
        })
    }

    pub fn examine_machine(&self, folders: UserFolders) -> Job<Report> {
        let shared = self.shared.clone();
        Job::start(&self.shared, move |_| Ok(Report::gather(Ok(shared.devices.for_shaders()), &folders)))
    }
}
