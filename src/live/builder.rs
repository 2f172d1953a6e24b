//! The thread that turns the document into programs.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Document, ERROR_DELAY, Shared, ViewRequest};
use crate::base::files::{Progress, Stamp};
use crate::base::threads::lock;
use crate::base::{Diagnostic, Files, Severity};
use crate::preset::Preset;
use crate::render::trial::Compiling;
use crate::render::{Compiler, Failure, Program};
use crate::scene::{DebugOptions, Loader, Scene, View};

/// Programs of the present files that are kept, so that toggling back needs no build.
const MAX_KEPT: usize = 24;

/// How often the window hears of a trial, and how long one runs before it does.
const BETWEEN_REPORTS: Duration = Duration::from_millis(500);

/// The files as they are now, or as a build read them.
#[derive(Clone)]
struct Inputs {
    texts: HashMap<PathBuf, Arc<str>>,
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

impl Inputs {
    fn of(document: &Document) -> Self {
        Self { texts: document.texts(), stamps: document.stamps.clone() }
    }
    fn still_hold(&self, now: &Self) -> bool {
        self.texts.iter().all(|(path, text)| now.texts.get(path) == Some(text))
            && self.stamps.iter().all(|(path, stamp)| now.stamps.get(path) == Some(stamp))
    }
}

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
    /// The most recently used is last.
    kept: Vec<(Inputs, Arc<Program>)>,
    document_id: u64,
    has_built: bool,
    /// Whether a trial of this round was given up for a newer edit.
    is_overtaken: bool,
}

pub fn run(shared: &Arc<Shared>) {
    let compiler = Compiler::new(shared.gpu.clone());
    let mut builder = Builder {
        shared,
        loader: Loader::default(),
        compiler,
        kept: Vec::new(),
        document_id: 0,
        has_built: false,
        is_overtaken: false,
    };
    let mut owes_notice = false;
    while shared.build.wait_at_most(if owes_notice { ERROR_DELAY } else { Duration::MAX }) {
        let is_mid_save = lock(&shared.document).changed_on_disk_at.is_some_and(|at| at.elapsed() < ERROR_DELAY);
        // Painting the window for an error that it would hold back only delays the rest of the save.
        match builder.catch_up() {
            Outcome::Failed if is_mid_save => owes_notice = true,
            Outcome::Failed | Outcome::News => {
                owes_notice = false;
                (shared.notify)();
            }
            Outcome::Quiet => owes_notice = false,
        }
    }
}

impl Builder<'_> {
    fn catch_up(&mut self) -> Outcome {
        let document = lock(&self.shared.document);
        let (preset, request) = (document.shown.clone(), lock(&self.shared.request).clone());
        let now = Inputs::of(&document);
        if std::mem::replace(&mut self.document_id, document.id) != document.id {
            self.kept.clear();
        }
        drop(document);
        if preset.passes.is_empty() {
            return Outcome::Quiet;
        }
        (self.has_built, self.is_overtaken) = (false, false);
        let (built, view_error) = self.with_fallbacks(&preset, &request, &now);
        let debug = DebugOptions { live_literal: None, ..request.debug.clone() };
        let pinned = request.pinned.as_ref().map(|pinned| self.program(pinned, &debug, &now));
        if self.is_overtaken {
            self.shared.publish(self.document_id, |status| status.loading = None);
            self.shared.build.raise();
            return Outcome::News;
        }
        let warnings = built.as_ref().ok().map(|program| {
            let audited = program
                .scene
                .audit(&preset)
                .into_iter()
                .map(|found| Diagnostic { severity: Severity::Warning, ..found });
            program.scene.warnings.iter().cloned().chain(audited).collect::<Vec<_>>()
        });
        let (mut needs_notice, has_failed) = (false, built.is_err());
        self.shared.publish(self.document_id, |status| {
            let is_new =
                built.as_ref().is_ok_and(|new| status.sides[0].candidate.as_ref().is_none_or(|old| old.id != new.id));

            needs_notice = request.is_held
                || !is_new
                    && (self.has_built
                        || status.sides[0].build_error.is_some()
                        || status.view_error != view_error
                        || warnings.as_ref().is_some_and(|new| *new != status.warnings));
            for (side, outcome) in status.sides.iter_mut().zip([Some(built), pinned]) {
                match outcome {
                    Some(Ok(program)) => (side.candidate, side.build_error) = (Some(program), None),
                    Some(Err(error)) => side.build_error = Some(error),
                    None => *side = super::Side::default(),
                }
            }
            (status.view_error, status.loading, status.warnings) = (view_error, None, warnings.unwrap_or_default());
            (status.work.asset_reads, status.work.uploads) = (self.loader.asset_reads, self.compiler.uploads);
        });
        self.shared.paint.raise();
        match (has_failed, needs_notice) {
            (true, _) => Outcome::Failed,
            (false, true) => Outcome::News,
            (false, false) => Outcome::Quiet,
        }
    }

    /// A literal that cannot be lifted is built anew at each step, and a view that cannot be made gives way to the picture.
    fn with_fallbacks(
        &mut self,
        preset: &Arc<Preset>,
        request: &ViewRequest,
        now: &Inputs,
    ) -> (Result<Arc<Program>, Diagnostic>, Option<Diagnostic>) {
        if let Some((literal, text)) = request.debug.live_literal.as_ref().zip(request.frozen_text.as_ref()) {
            let mut frozen = now.clone();
            frozen.texts.insert(literal.path.clone(), text.clone());
            if let Ok(program) = self.program(preset, &request.debug, &frozen) {
                return (Ok(program), None);
            }
        }
        let debug = DebugOptions { live_literal: None, ..request.debug.clone() };
        match self.program(preset, &debug, now) {
            Err(error) if debug.view != View::Shaded => {
                let shaded = self.program(preset, &DebugOptions { view: View::Shaded, ..debug }, now);
                let view_error = shaded.is_ok().then_some(error);
                (shaded, view_error)
            }
            built => (built, None),
        }
    }

    fn program(
        &mut self,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
        now: &Inputs,
    ) -> Result<Arc<Program>, Diagnostic> {
        let fits = |(inputs, program): &(Inputs, Arc<Program>)| {
            program.scene.debug == *debug && inputs.still_hold(now) && program.scene.serves(preset)
        };
        let found = match self.kept.iter().rposition(fits) {
            Some(index) => self.kept.remove(index),
            None => {
                let built = self.build(preset, debug, now)?;
                self.kept.drain(..self.kept.len().saturating_sub(MAX_KEPT));
                built
            }
        };
        self.kept.push(found.clone());
        Ok(found.1)
    }

    fn build(
        &mut self,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
        now: &Inputs,
    ) -> Result<(Inputs, Arc<Program>), Diagnostic> {
        let (started, mut files) = (Instant::now(), Files::with_unsaved(now.texts.clone()));
        let (shared, id) = (self.shared.clone(), self.document_id);
        files.on_progress = Some(Arc::new(move |progress: Progress| {
            // A small file is done before the window could say so.
            if Stamp::of(&progress.path).is_some_and(Stamp::is_large) {
                shared.publish(id, |status| status.loading = Some(progress));
                (shared.notify)();
            }
        }));
        let scene = self.loader.build(&mut files, preset, debug);
        let mut document = lock(&self.shared.document);
        if document.id == id && document.adopt(&files, scene.is_ok()) {
            self.shared.watch.raise();
        }
        drop(document);
        if scene.is_ok() {
            // The document's tabs are now this scene's, so no program of other files may come back without a build.
            self.kept.retain(|(inputs, _)| inputs.still_hold(now));
        }
        let text_of = |(path, loaded): &(PathBuf, Option<crate::base::text::TextFile>)| {
            Some((path.clone(), loaded.as_ref().map(|file| &file.text).or(now.texts.get(path))?.clone()))
        };
        let texts: HashMap<PathBuf, Arc<str>> = files.texts.iter().filter_map(text_of).collect();
        files.stamps.retain(|path, _| !texts.contains_key(path));
        let inputs = Inputs { texts, stamps: files.stamps };
        let program = scene.and_then(|scene| self.compile(scene, &inputs).map_err(Failure::diagnostic));
        self.has_built = true;
        self.shared.publish(id, |status| {
            status.build_ms = started.elapsed().as_secs_f64() * 1e3;
            status.work.builds += 1;
        });
        Ok((inputs, Arc::new(program?)))
    }

    /// Tells the window of a long trial, and gives up one that a newer edit has made pointless.
    fn compile(&mut self, scene: Scene, inputs: &Inputs) -> Result<Program, Failure> {
        let (shared, id, reported) = (self.shared, self.document_id, Cell::new(Duration::ZERO));
        let debug = lock(&shared.request).debug.clone();
        let proceed = |&Compiling { scene, step, taken, limit }: &Compiling<'_>| {
            if taken > reported.get() + BETWEEN_REPORTS {
                reported.set(taken);
                let (path, fraction) = (scene.preset.passes[step.pass].shader.clone(), taken.div_duration_f32(limit));
                shared.publish(id, |status| status.loading = Some(Progress { path, step: "Compiling", fraction }));
                (shared.notify)();
            }
            let document = lock(&shared.document);
            let (request, shown) = (lock(&shared.request).clone(), document.shown.clone());
            // The text changes at each step of a literal's drag, and the program does not.
            let has_files =
                document.id == id && (scene.debug.live_literal.is_some() || inputs.still_hold(&Inputs::of(&document)));
            drop(document);
            let has_settings =
                request.debug == debug && request.pinned.iter().chain([&shown]).any(|preset| scene.serves(preset));
            has_files && has_settings && !shared.build.is_closed()
        };
        let program = self.compiler.compile(scene, &proceed);
        self.is_overtaken |= matches!(program, Err(Failure::Stopped));
        program
    }
}
