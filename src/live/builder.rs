//! The thread that turns the document into programs.

use std::sync::Arc;
use std::time::Duration;

use shaderkiln_base::cache::Memo;
use shaderkiln_base::threads::lock;
use shaderkiln_base::{Diagnostic, SourceFile};
use shaderkiln_export::web;
use shaderkiln_render::Program;
use shaderkiln_render::trial::Trust;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, View};

use super::held::HeldBuild;
use super::programs::FileVersions;
use super::request::ViewRequest;
use super::shared::Shared;
use super::status::{Side, Status};
use super::workshop::{Built, Workshop};
use crate::document::Activity;

/// An editor's save may leave a file empty or half written for a moment, so its errors are held back this long.
pub const ERROR_DELAY: Duration = Duration::from_millis(250);

/// Whether the window has to be woken. A new program does that by itself, once it has been drawn.
enum Outcome {
    Quiet,
    News,
    Failed,
}

struct Builder<'a> {
    shared: &'a Arc<Shared>,
    workshop: Workshop<'a>,
    held: HeldBuild,
    /// By the program's id, the preset with its text, and whether it was checked for the web.
    audited: Memo<(u64, Preset, Option<SourceFile>, bool), [Diagnostic]>,
    rebuilds: u64,
}

pub fn run(shared: &Arc<Shared>) {
    let mut builder = Builder {
        shared,
        workshop: Workshop::new(shared),
        held: HeldBuild::default(),
        audited: Memo::default(),
        rebuilds: 0,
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
        if std::mem::replace(&mut self.workshop.document_id, document.id) != document.id {
            self.workshop.forget_builds();
            self.held = HeldBuild::default();
        }
        let hold = document.hold;
        self.workshop.compiler.trust = Trust::after(document.has_crashed);
        drop(document);

        if std::mem::replace(&mut self.rebuilds, request.rebuilds) != request.rebuilds {
            self.workshop.forget_builds();
            self.workshop.compiler.forget_trials();
        }
        if preset.passes.is_empty() {
            return Outcome::Quiet;
        }
        if let Some(hold) = hold.filter(|hold| hold.activity != Activity::Drawing)
            && self.held.goes_on(self.shared, self.workshop.document_id, hold, &preset, &now)
        {
            return Outcome::News;
        }

        self.workshop.has_built = false;
        self.workshop.is_overtaken = false;
        let (edited, view_error) = self.with_fallbacks(&preset, &request, &now);
        let pinned = request.pinned.as_ref().map(|pinned| self.workshop.program(pinned, &request.debug, &now));

        if self.workshop.is_overtaken {
            self.shared.publish(self.workshop.document_id, |status| status.loading = None);
            self.shared.build.raise();
            return Outcome::News;
        }

        let audit = |program: &Arc<Program>| {
            self.audited
                .get_or_make(
                    (program.id, preset.without_camera(), preset.origin.text(), request.checks_for_web),
                    || warnings(program, &preset, request.checks_for_web).into(),
                )
                .to_vec()
        };
        let warnings = edited.as_ref().map(audit).unwrap_or_default();
        let mut outcome = if edited.is_ok() { Outcome::Quiet } else { Outcome::Failed };
        self.shared.publish(self.workshop.document_id, |status| {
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
            status.work.asset_reads = self.workshop.loader.asset_reads;
            status.work.pipelines = self.workshop.compiler.pipelines_made();
            status.work.uploads = self.workshop.compiler.uploads;
        });

        self.shared.paint.raise();
        if self.workshop.has_built {
            self.shared.fold.raise();
        }
        if self.build_traced(&preset, &request, &now) && matches!(outcome, Outcome::Quiet) {
            Outcome::News
        } else {
            outcome
        }
    }

    /// It comes after the picture's own program, which so does not wait for it. Returns whether its error has changed.
    fn build_traced(&mut self, preset: &Arc<Preset>, request: &ViewRequest, now: &FileVersions) -> bool {
        let built = request.trace_options().map(|debug| self.workshop.program(preset, &debug, now));
        if self.workshop.is_overtaken {
            self.shared.build.raise();
        }

        let mut is_news = false;
        self.shared.publish(self.workshop.document_id, |status| {
            let old_error = status.inspection.error.clone();
            match built {
                None => (status.traced, status.inspection) = Default::default(),
                Some(_) if self.workshop.is_overtaken => {}
                Some(Ok(program)) => {
                    let is_new = status.traced.as_ref().is_none_or(|old| old.id != program.id);
                    status.inspection.error.take_if(|_| is_new || status.inspection.trace.is_some());
                    status.traced = Some(program);
                }
                Some(Err(error)) => (status.traced, status.inspection.error) = (None, Some(error)),
            }
            is_news = status.loading.take().is_some() || status.inspection.error != old_error;
            status.work.pipelines = self.workshop.compiler.pipelines_made();
        });

        self.shared.paint.raise();
        is_news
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
        is_same_program && (self.workshop.has_built || has_other_messages)
    }

    /// The program for the request, or the nearest that works; and why the view gave way, if it did.
    fn with_fallbacks(
        &mut self,
        preset: &Arc<Preset>,
        request: &ViewRequest,
        now: &FileVersions,
    ) -> (Built, Option<Diagnostic>) {
        let debug = request.debug.clone();
        match self.workshop.program(preset, &debug, now) {
            Err(error) if debug.view != View::Shaded => {
                let shaded = self.workshop.program(preset, &DebugOptions { view: View::Shaded, ..debug }, now);
                let view_error = shaded.is_ok().then_some(error);
                (shaded, view_error)
            }
            built => (built, None),
        }
    }
}

/// A value that does not fit is only a warning here, since the user may be about to declare its uniform.
fn warnings(program: &Program, preset: &Preset, is_for_web: bool) -> Vec<Diagnostic> {
    let scene = &program.scene;
    let for_web = if is_for_web { web::check(scene) } else { Vec::new() };
    let audited = scene.audit(preset).into_iter().chain(for_web).map(Diagnostic::into_warning);
    scene.warnings.iter().chain(program.warnings()).cloned().chain(audited).collect()
}
