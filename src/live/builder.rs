//! The thread that turns the document into programs.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::failures::{BuildInputs, FailedBuilds};
use super::held::HeldBuild;
use super::programs::{FileVersions, RecentPrograms};
use super::request::ViewRequest;
use super::shared::Shared;
use super::status::{Side, Status};
use crate::base::cache::Memo;
use crate::base::files::{Progress, Stamp};
use crate::base::threads::lock;
use crate::base::{Diagnostic, Files, Severity, SourceFile};
use crate::document::{Activity, BuildOutcome};
use crate::preset::Preset;
use crate::render::trial::{Compiling, Trust};
use crate::render::{Compiler, Failure, Program};
use crate::scene::{DebugOptions, Loader, Scene, View};

/// An editor's save may leave a file empty or half written for a moment, so its errors are held back this long.
pub const ERROR_DELAY: Duration = Duration::from_millis(250);

/// How often the window hears of a trial, and how long one runs before it does.
const BETWEEN_REPORTS: Duration = Duration::from_millis(500);

type Built = Result<Arc<Program>, Diagnostic>;

/// Whether the window has to be woken. A new program does that by itself, once it has been drawn.
enum Outcome {
    Quiet,
    News,
    Failed,
}

struct Builder<'a> {
    shared: &'a Arc<Shared>,
    loader: Loader,
    compiler: Compiler,
    recent: RecentPrograms,
    failed: FailedBuilds,
    held: HeldBuild,
    audited: Memo<(u64, Preset, Option<SourceFile>), [Diagnostic]>,
    document_id: u64,
    rebuilds: u64,
    /// Whether this round has built anything, and not only found programs again.
    has_built: bool,
    /// Whether a trial of this round was given up for a newer edit.
    is_overtaken: bool,
}

pub fn run(shared: &Arc<Shared>) {
    let mut builder = Builder {
        shared,
        loader: Loader::default(),
        compiler: Compiler::for_edits(shared.devices.for_shaders().clone()),
        recent: RecentPrograms::default(),
        failed: FailedBuilds::default(),
        held: HeldBuild::default(),
        audited: Memo::default(),
        document_id: 0,
        rebuilds: 0,
        has_built: false,
        is_overtaken: false,
    };

    let mut longest_wait = Duration::MAX;
    while shared.build.wait_at_most(longest_wait) {
        let is_mid_save = lock(&shared.document).changed_on_disk_at.is_some_and(|at| at.elapsed() < ERROR_DELAY);
        longest_wait = Duration::MAX;

        match builder.catch_up() {
            // Painting the window for an error that it would hold back only delays the rest of the save.
            Outcome::Failed if is_mid_save => longest_wait = ERROR_DELAY,
            Outcome::Failed | Outcome::News => (shared.wake_window)(),
            Outcome::Quiet => {}
        }
    }
}

impl Builder<'_> {
    /// One round: finds or builds a program for each side, and hands them to the painter.
    fn catch_up(&mut self) -> Outcome {
        let document = lock(&self.shared.document);
        let request = lock(&self.shared.request).clone();
        let preset = document.shown.clone();
        let now = FileVersions::of(&document);
        if std::mem::replace(&mut self.document_id, document.id) != document.id {
            self.recent = RecentPrograms::default();
            self.failed = FailedBuilds::default();
            self.held = HeldBuild::default();
        }
        let hold = document.hold;
        self.compiler.trust = Trust::after(document.has_crashed);
        drop(document);

        if std::mem::replace(&mut self.rebuilds, request.rebuilds) != request.rebuilds {
            self.recent = RecentPrograms::default();
            self.failed = FailedBuilds::default();
            self.compiler.forget_trials();
        }
        if preset.passes.is_empty() {
            return Outcome::Quiet;
        }
        if let Some(hold) = hold.filter(|hold| hold.activity != Activity::Drawing)
            && self.held.goes_on(self.shared, self.document_id, hold, &preset, &now)
        {
            return Outcome::News;
        }

        self.has_built = false;
        self.is_overtaken = false;
        let (edited, view_error) = self.with_fallbacks(&preset, &request, &now);
        let pinned = request.pinned.as_ref().map(|pinned| self.program(pinned, &request.debug, &now));

        if self.is_overtaken {
            self.shared.publish(self.document_id, |status| status.loading = None);
            self.shared.build.raise();
            return Outcome::News;
        }

        let audit = |program: &Arc<Program>| {
            self.audited
                .get_or_make((program.id, preset.without_camera(), preset.origin.text()), || {
                    warnings(program, &preset).into()
                })
                .to_vec()
        };
        let warnings = edited.as_ref().map(audit).unwrap_or_default();
        let mut outcome = if edited.is_ok() { Outcome::Quiet } else { Outcome::Failed };
        self.shared.publish(self.document_id, |status| {
            if let Ok(program) = &edited
                && (hold.is_some() || self.is_news_without_a_frame(status, program, &view_error, &warnings))
            {
                outcome = Outcome::News;
            }

            status.edited.take_build(edited);
            match pinned {
                Some(built) => status.pinned.take_build(built),
                None => status.pinned = Side::default(),
            }

            status.view_error = view_error;
            status.warnings = warnings;
            status.loading = None;
            status.work.asset_reads = self.loader.asset_reads;
            status.work.pipelines = self.compiler.pipelines_made();
            status.work.uploads = self.compiler.uploads;
        });

        self.shared.paint.raise();
        if self.has_built {
            self.shared.fold.raise();
        }
        outcome
    }

    /// Whether the window has something new to say, though the program is the one that it shows already.
    fn is_news_without_a_frame(
        &self,
        status: &Status,
        program: &Program,
        view_error: &Option<Diagnostic>,
        warnings: &[Diagnostic],
    ) -> bool {
        let is_same_program = status.edited.candidate.as_ref().is_some_and(|old| old.id == program.id);
        let has_other_messages =
            status.edited.build_error.is_some() || status.view_error != *view_error || status.warnings != warnings;
        is_same_program && (self.has_built || has_other_messages)
    }

    /// The program for the request, or the nearest that works; and why the view gave way, if it did.
    fn with_fallbacks(
        &mut self,
        preset: &Arc<Preset>,
        request: &ViewRequest,
        now: &FileVersions,
    ) -> (Built, Option<Diagnostic>) {
        let debug = request.debug.clone();
        match self.program(preset, &debug, now) {
            Err(error) if debug.view != View::Shaded => {
                let shaded = self.program(preset, &DebugOptions { view: View::Shaded, ..debug }, now);
                let view_error = shaded.is_ok().then_some(error);
                (shaded, view_error)
            }
            built => (built, None),
        }
    }

    fn program(&mut self, preset: &Arc<Preset>, debug: &DebugOptions, now: &FileVersions) -> Built {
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
        let mut files = Files::with_unsaved(now.texts.clone());
        let shared = self.shared.clone();
        let document_id = self.document_id;
        files.on_progress = Some(Arc::new(move |progress: Progress| {
            // A small file is done before the window could say so.
            if Stamp::of(&progress.path).is_some_and(Stamp::is_large) {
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

            let has_same_settings = request.debug == requested_debug
                && request.pinned.iter().chain([&shown]).any(|preset| scene.serves(preset));
            has_same_files && has_same_settings && !shared.build.is_closed()
        };

        let program = self.compiler.compile(scene, &proceed);
        self.is_overtaken |= matches!(program, Err(Failure::Stopped));
        program
    }
}

/// A value that does not fit is only a warning here, since the user may be about to declare its uniform.
fn warnings(program: &Program, preset: &Preset) -> Vec<Diagnostic> {
    let scene = &program.scene;
    let audited = scene.audit(preset).into_iter().map(|found| Diagnostic { severity: Severity::Warning, ..found });
    scene.warnings.iter().chain(program.warnings()).cloned().chain(audited).collect()
}

fn report(shared: &Shared, document_id: u64, progress: Progress) {
    shared.publish(document_id, |status| status.loading = Some(progress));
    (shared.wake_window)();
}
