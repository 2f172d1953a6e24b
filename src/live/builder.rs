//! The thread that turns snapshots of the document into programs.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use shaderkiln_base::Diagnostic;
use shaderkiln_base::file_system::Stamp;
use shaderkiln_base::files::Progress;
use shaderkiln_export::web;
use shaderkiln_render::trial::{Compiling, Trust};
use shaderkiln_render::{Compiler, Failure, Program};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, Loader, Scene, View};

use super::build_cache::{Build, BuildCache, BuildInputs};
use super::held::HeldBuild;
use super::request::ViewRequest;
use super::shared::{Message, Shared};
use super::status::{Inspection, Side};
use crate::document::{Activity, FilesRead, Snapshot, Tabs};
use crate::files;

/// An editor's save may leave a file empty or half written for a moment, so its errors are held back this long.
pub const ERROR_DELAY: Duration = Duration::from_millis(250);

/// How often the window hears of a trial, and how long one runs before it does.
const BETWEEN_REPORTS: Duration = Duration::from_millis(500);

/// Whether the window has to be woken. A new program does that by itself, once it has been drawn.
#[derive(PartialEq)]
enum Outcome {
    Quiet,
    News,
    Failed,
}

/// A build was given up for a newer edit.
struct Overtaken;

/// Whose picture a build is for. The document's tabs are the files of its own.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Document,
    ComparisonOrTrace,
}

struct Builder<'a> {
    shared: &'a Arc<Shared>,
    /// What this round works from.
    snapshot: Arc<Snapshot>,
    request: ViewRequest,
    /// Whether this round has built anything, and not only found builds again.
    has_built: bool,

    loader: Loader,
    compiler: Compiler,
    cache: BuildCache,
    held: HeldBuild,
    audit: Option<Audit>,
    /// The files that the owner was last told are the document's.
    reported: Option<Arc<FilesRead>>,
}

pub fn run(shared: &Arc<Shared>) {
    let mut builder = Builder {
        shared,
        snapshot: shared.snapshot(),
        request: shared.request(),
        has_built: false,
        loader: Loader::default(),
        compiler: Compiler::for_edits(shared.devices.for_shaders().clone()),
        cache: BuildCache::default(),
        held: HeldBuild::default(),
        audit: None,
        reported: None,
    };

    let mut longest_wait = Duration::MAX;
    while shared.build.wait_at_most(longest_wait) {
        builder.begin_round();
        let is_mid_save = builder.snapshot.changed_on_disk_at.is_some_and(|at| at.elapsed() < ERROR_DELAY);
        longest_wait = Duration::MAX;

        match builder.catch_up() {
            // Painting the window for an error that it would hold back only delays the rest of the save.
            Ok(Outcome::Failed) if is_mid_save => longest_wait = ERROR_DELAY,
            Ok(Outcome::Failed | Outcome::News) => (shared.wake_window)(),
            Ok(Outcome::Quiet) => {}
            Err(Overtaken) => {
                shared.publish(builder.snapshot.id, |status| status.loading = None);
                shared.build.raise();
                (shared.wake_window)();
            }
        }
    }
}

impl Builder<'_> {
    fn begin_round(&mut self) {
        let (snapshot, request) = (self.shared.snapshot(), self.shared.request());
        if snapshot.id != self.snapshot.id {
            self.cache = BuildCache::default();
            self.held = HeldBuild::default();
        }
        // The owner stops trusting its list of files when the preset changes on disk, even if that is undone at once.
        if snapshot.changed_on_disk_at != self.snapshot.changed_on_disk_at {
            self.reported = None;
        }
        if request.rebuilds != self.request.rebuilds {
            self.cache = BuildCache::default();
            self.compiler.forget_trials();
        }

        self.compiler.trust = Trust::after(snapshot.has_crashed);
        self.snapshot = snapshot;
        self.request = request;
        self.has_built = false;
    }

    fn catch_up(&mut self) -> Result<Outcome, Overtaken> {
        if self.snapshot.shown.passes.is_empty() {
            return Ok(Outcome::Quiet);
        }
        if let Some(hold) = self.snapshot.hold
            && hold.activity != Activity::Drawing
        {
            self.held.release_if_edited(self.shared, &self.snapshot, hold);
            return Ok(Outcome::News);
        }

        let outcome = self.build_pictures()?;
        let has_trace_news = self.build_trace()?;
        self.cache.end_round();
        Ok(if has_trace_news && outcome == Outcome::Quiet { Outcome::News } else { outcome })
    }

    /// Finds or builds a program for each side, and hands them to the painter.
    fn build_pictures(&mut self) -> Result<Outcome, Overtaken> {
        let (preset, debug) = (self.snapshot.shown.clone(), self.request.debug.clone());
        let mut edited = self.build(&preset, &debug, Purpose::Document)?;

        // A view that cannot be made gives way to the plain picture.
        let mut view_error = None;
        if let Err(error) = edited.result.clone()
            && debug.view != View::Shaded
        {
            edited = self.build(&preset, &DebugOptions { view: View::Shaded, ..debug.clone() }, Purpose::Document)?;
            view_error = edited.result.is_ok().then_some(error);
        }
        self.report_files(&edited.inputs.files, edited.result.is_ok());

        let pinned = match self.request.pinned.clone() {
            Some(preset) => Some(self.build(&preset, &debug, Purpose::ComparisonOrTrace)?),
            None => None,
        };
        let warnings = edited.result.as_ref().map(|program| self.warnings(program)).unwrap_or_default();

        let mut outcome = if edited.result.is_ok() { Outcome::Quiet } else { Outcome::Failed };
        self.shared.publish(self.snapshot.id, |status| {
            if let Ok(program) = &edited.result {
                let is_same_program = status.edited.candidate.as_ref().is_some_and(|old| old.id == program.id);
                let has_other_messages = status.edited.build_error.is_some()
                    || status.view_error != view_error
                    || status.warnings != warnings;

                // In these cases no frame is coming that would wake the window.
                if self.snapshot.hold.is_some() || (is_same_program && (self.has_built || has_other_messages)) {
                    outcome = Outcome::News;
                }
            }

            status.edited.take_build(edited.result.clone());
            match pinned {
                Some(pinned) => status.pinned.take_build(pinned.result.clone()),
                None => status.pinned = Side::default(),
            }
            status.view_error = view_error;
            status.warnings = warnings;
            status.loading = None;
        });

        self.shared.paint.raise();
        if self.has_built {
            self.shared.fold.raise();
        }
        Ok(outcome)
    }

    /// It comes after the picture's own program, which so does not wait for it. Returns whether the window has news.
    fn build_trace(&mut self) -> Result<bool, Overtaken> {
        let built = match self.request.trace_options() {
            Some(debug) => Some(self.build(&self.snapshot.shown.clone(), &debug, Purpose::ComparisonOrTrace)?),
            None => None,
        };

        let mut is_news = false;
        self.shared.publish(self.snapshot.id, |status| {
            let old_error = status.inspection.error.clone();
            match built.as_ref().map(|built| built.result.clone()) {
                None => {
                    status.traced = None;
                    status.inspection = Inspection::default();
                }
                Some(Ok(program)) => {
                    let is_new = status.traced.as_ref().is_none_or(|old| old.id != program.id);
                    if is_new || status.inspection.trace.is_some() {
                        status.inspection.error = None;
                    }
                    status.traced = Some(program);
                }
                Some(Err(error)) => {
                    status.traced = None;
                    status.inspection.error = Some(error);
                }
            }
            is_news = status.loading.take().is_some() || status.inspection.error != old_error;
        });

        if built.is_some() {
            self.shared.paint.raise();
        }
        Ok(is_news)
    }

    fn build(&mut self, preset: &Arc<Preset>, debug: &DebugOptions, purpose: Purpose) -> Result<Arc<Build>, Overtaken> {
        if let Some(build) = self.cache.find(preset, debug, &self.snapshot) {
            return Ok(build);
        }

        // What follows may end the process, so the work goes into the journal first. Upkeep tells of a failure.
        let (shared, started) = (self.shared, Instant::now());
        let _ = shared.journal.update(&self.snapshot);

        let (scene, files) = shared.marked(Activity::Reading, || self.build_scene(preset, debug));
        if purpose == Purpose::Document {
            self.report_files(&files, scene.is_ok());
        } else {
            shared.tell_owner(Message::Read { document_id: self.snapshot.id, files: files.clone(), tabs: Tabs::Keep });
        }

        let result = match scene.map(|scene| shared.marked(Activity::Compiling, || self.compile(scene, &files))) {
            Ok(Err(Failure::Stopped)) => return Err(Overtaken),
            Ok(compiled) => compiled.map(Arc::new).map_err(Failure::diagnostic),
            Err(error) => Err(error),
        };

        let build_ms = started.elapsed().as_secs_f64() * 1e3;
        match &result {
            Ok(_) => log::debug!("built in {build_ms:.1} ms"),
            Err(error) => log::debug!("the build failed: {}", error.message),
        }
        self.has_built = true;
        shared.publish(self.snapshot.id, |status| {
            status.build_ms = build_ms;
            status.work.builds += 1;
            status.work.asset_reads = self.loader.asset_reads;
            status.work.pipelines = self.compiler.pipelines_made();
            status.work.uploads = self.compiler.uploads;
        });

        let inputs = BuildInputs {
            files,
            snapshot: self.snapshot.clone(),
            preset: preset.clone(),
            has_read_values: self.loader.has_read_values,
        };
        let build = Arc::new(Build { inputs, debug: debug.clone(), result });
        self.cache.add(build.clone(), &self.snapshot);
        Ok(build)
    }

    fn build_scene(
        &mut self,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
    ) -> (Result<Scene, Diagnostic>, Arc<FilesRead>) {
        let (shared, document_id) = (self.shared.clone(), self.snapshot.id);
        let mut files = self.snapshot.files();
        files.on_progress = Some(Arc::new(move |progress: Progress| {
            // A small file is done before the window could say so.
            if files::system().stamp(&progress.path).is_some_and(Stamp::is_large) {
                report_progress(&shared, document_id, progress);
            }
        }));

        let scene = self.loader.build(&mut files, preset, debug);
        (scene, Arc::new(FilesRead::new(&self.snapshot, files)))
    }

    /// Tells the window of a long trial, and gives up one that a newer edit has made pointless.
    fn compile(&mut self, scene: Scene, files: &FilesRead) -> Result<Program, Failure> {
        let (shared, document_id, requested_debug) = (self.shared, self.snapshot.id, &self.request.debug);
        let reported_at = Cell::new(Duration::ZERO);

        let proceed = |&Compiling { scene, step, is_general, taken, limit }: &Compiling<'_>| {
            if taken > reported_at.get() + BETWEEN_REPORTS {
                reported_at.set(taken);
                let path = scene.preset.passes[step.pass].shader.clone();
                let fraction = taken.div_duration_f32(limit);
                report_progress(shared, document_id, Progress { path, step: "Compiling", fraction });
            }

            // The text changes at each step of a number's drag, and the general form does not.
            let (now, request) = (shared.snapshot(), shared.request());
            let has_same_files =
                now.id == document_id && (files.still_hold(&now) || (is_general && files.hold_but_for_numbers(&now)));

            let is_unwanted = scene.debug.trace.is_some() && request.trace_options().as_ref() != Some(&scene.debug);
            let has_same_settings = !is_unwanted
                && request.debug == *requested_debug
                && request.pinned.iter().chain([&now.shown]).any(|preset| scene.serves(preset));
            has_same_files && has_same_settings && !shared.build.is_closed()
        };
        self.compiler.compile(scene, &proceed)
    }

    /// Tells the owner which files the document's own picture is made from, unless it knows.
    fn report_files(&mut self, files: &Arc<FilesRead>, are_all: bool) {
        if self.reported.as_ref().is_none_or(|reported| !Arc::ptr_eq(reported, files)) {
            self.reported = Some(files.clone());
            let tabs = if are_all { Tabs::Replace } else { Tabs::Add };
            self.shared.tell_owner(Message::Read { document_id: self.snapshot.id, files: files.clone(), tabs });
        }
    }

    fn warnings(&mut self, program: &Program) -> Vec<Diagnostic> {
        let (preset, is_for_web) = (&self.snapshot.shown, self.request.checks_for_web);
        let audit = match self.audit.take() {
            Some(audit) if audit.is_of(program, preset, is_for_web) => audit,
            _ => Audit::new(program, preset, is_for_web),
        };
        self.audit.insert(audit).warnings.clone()
    }
}

fn report_progress(shared: &Shared, document_id: u64, progress: Progress) {
    shared.publish(document_id, |status| status.loading = Some(progress));
    (shared.wake_window)();
}

/// The warnings about a program with its values. The last is kept, so that a camera move walks no objects.
struct Audit {
    program_id: u64,
    preset: Preset,
    is_for_web: bool,
    warnings: Vec<Diagnostic>,
}

impl Audit {
    /// A value that does not fit is only a warning here, since the user may be about to declare its uniform.
    fn new(program: &Program, preset: &Preset, is_for_web: bool) -> Self {
        let scene = &program.scene;
        let for_web = if is_for_web { web::check(scene) } else { Vec::new() };
        let audited = scene.audit(preset).into_iter().chain(for_web).map(Diagnostic::into_warning);
        let warnings = scene.warnings.iter().chain(program.warnings()).cloned().chain(audited).collect();
        Self { program_id: program.id, preset: preset.without_camera(), is_for_web, warnings }
    }

    fn is_of(&self, program: &Program, preset: &Preset, is_for_web: bool) -> bool {
        self.program_id == program.id
            && self.is_for_web == is_for_web
            && self.preset.origin.is_same_text(&preset.origin)
            && self.preset == preset.without_camera()
    }
}
