//! Makes one program, unless it has been made or has failed before.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::file_system::Stamp;
use shaderkiln_base::files::Progress;
use shaderkiln_base::threads::lock;
use shaderkiln_render::trial::Compiling;
use shaderkiln_render::{Compiler, Failure, Program};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, Loader, Scene};

use super::failures::{BuildInputs, FailedBuilds};
use super::programs::{FileVersions, RecentPrograms};
use super::shared::Shared;
use crate::document::{Activity, BuildOutcome};
use crate::files;

/// How often the window hears of a trial, and how long one runs before it does.
const BETWEEN_REPORTS: Duration = Duration::from_millis(500);

pub type Built = Result<Arc<Program>, Diagnostic>;

pub struct Workshop<'a> {
    shared: &'a Arc<Shared>,
    pub loader: Loader,
    pub compiler: Compiler,
    recent: RecentPrograms,
    failed: FailedBuilds,
    pub document_id: u64,
    /// Whether this round has built anything, and not only found programs again.
    pub has_built: bool,
    /// Whether a trial of this round was given up for a newer edit.
    pub is_overtaken: bool,
}

impl<'a> Workshop<'a> {
    pub fn new(shared: &'a Arc<Shared>) -> Self {
        Self {
            shared,
            loader: Loader::default(),
            compiler: Compiler::for_edits(shared.devices.for_shaders().clone()),
            recent: RecentPrograms::default(),
            failed: FailedBuilds::default(),
            document_id: 0,
            has_built: false,
            is_overtaken: false,
        }
    }

    pub fn forget_builds(&mut self) {
        self.recent = RecentPrograms::default();
        self.failed = FailedBuilds::default();
    }

    pub fn program(&mut self, preset: &Arc<Preset>, debug: &DebugOptions, now: &FileVersions) -> Built {
        if let Some(program) = self.recent.find(preset, debug, now) {
            return Ok(program);
        }

        if let Some(error) = self.failed.find(preset, debug, now) {
            return Err(error);
        }

        // What follows may end the process, so the work goes into the journal first.
        let started = Instant::now();
        let shared = self.shared;
        shared.journal.update(&shared.document);
        let (scene, read) = shared.marked(Activity::Reading, || self.build_scene(preset, debug, now));
        let program = scene.and_then(|scene| {
            shared.marked(Activity::Compiling, || self.compile(scene, &read)).map_err(Failure::diagnostic)
        });

        let build_ms = started.elapsed().as_secs_f64() * 1e3;
        match &program {
            Ok(_) => log::debug!("built in {build_ms:.1} ms"),
            Err(error) => log::debug!("the build failed: {}", error.message),
        }
        self.has_built = true;
        self.shared.publish(self.document_id, |status| {
            status.build_ms = build_ms;
            status.work.builds += 1;
        });

        let program = program.map(Arc::new);
        match &program {
            Ok(program) => self.recent.add(read, program.clone()),
            Err(_) if self.is_overtaken => {}
            Err(error) => {
                let has_read_values = self.loader.has_read_values;
                self.failed.add(
                    BuildInputs { files: read, preset: preset.clone(), has_read_values },
                    debug,
                    error.clone(),
                );
            }
        }
        program
    }

    /// Also returns the files that were read, which the document takes on.
    fn build_scene(
        &mut self,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
        now: &FileVersions,
    ) -> (Result<Scene, Diagnostic>, FileVersions) {
        let mut files = files::reader().with_unsaved(now.texts.clone());
        let shared = self.shared.clone();
        let document_id = self.document_id;
        files.on_progress = Some(Arc::new(move |progress: Progress| {
            // A small file is done before the window could say so.
            if files::system().stamp(&progress.path).is_some_and(Stamp::is_large) {
                report(&shared, document_id, progress);
            }
        }));

        let scene = self.loader.build(&mut files, preset, debug);

        let outcome = if scene.is_ok() { BuildOutcome::Built } else { BuildOutcome::Failed };
        let mut document = lock(&self.shared.document);
        if document.id == document_id && document.adopt(&files, outcome) {
            self.shared.watch.raise();
        }
        drop(document);

        // The document's tabs are now this scene's, so no program of other files may come back without a build.
        if scene.is_ok() {
            self.recent.drop_outdated(now);
        }
        (scene, now.read_by(files))
    }

    /// Tells the window of a long trial, and gives up one that a newer edit has made pointless.
    fn compile(&mut self, scene: Scene, read: &FileVersions) -> Result<Program, Failure> {
        let shared = self.shared;
        let document_id = self.document_id;
        let requested_debug = lock(&shared.request).debug.clone();
        let reported_at = Cell::new(Duration::ZERO);

        let proceed = |&Compiling { scene, step, is_general, taken, limit }: &Compiling<'_>| {
            if taken > reported_at.get() + BETWEEN_REPORTS {
                reported_at.set(taken);
                let path = scene.preset.passes[step.pass].shader.clone();
                let fraction = taken.div_duration_f32(limit);
                report(shared, document_id, Progress { path, step: "Compiling", fraction });
            }

            let document = lock(&shared.document);
            let request = lock(&shared.request).clone();
            let shown = document.shown.clone();
            // The text changes at each step of a number's drag, and the general form does not.
            let now = FileVersions::of(&document);
            let has_same_files = document.id == document_id
                && (read.still_hold(&now) || (is_general && read.hold_but_for_numbers(&now)));
            drop(document);

            let is_unwanted = scene.debug.trace.is_some() && request.trace_options().as_ref() != Some(&scene.debug);
            let has_same_settings = !is_unwanted
                && request.debug == requested_debug
                && request.pinned.iter().chain([&shown]).any(|preset| scene.serves(preset));
            has_same_files && has_same_settings && !shared.build.is_closed()
        };

        let program = self.compiler.compile(scene, &proceed);
        self.is_overtaken |= matches!(program, Err(Failure::Stopped));
        program
    }
}

fn report(shared: &Shared, document_id: u64, progress: Progress) {
    shared.publish(document_id, |status| status.loading = Some(progress));
    (shared.wake_window)();
}
