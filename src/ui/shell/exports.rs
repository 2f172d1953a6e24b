//! The exports that are running in the background.

use std::path::PathBuf;

use egui::{ProgressBar, Ui};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_export::code::Language;
use shaderkiln_export::media::ExportJob;
use shaderkiln_render::Failure;
use shaderkiln_render::present::Alpha;

use crate::document::Snapshot;
use crate::live::{Job, Live, Status};
use crate::ui::actions::{Action, Actions, ExportKind, ExportSettings};
use crate::ui::dialogs::Dialog;

/// The rate at which feedback is run up to a still.
const STILL_FPS: f64 = 60.0;

#[derive(Default)]
pub struct Exports {
    rendering: Option<Rendering>,
    /// Code on its way to the clipboard.
    copying: Option<(Language, Job<String>)>,
    page: Option<(PathBuf, Job<Vec<Diagnostic>>)>,
    /// A copy in WGSL, which is opened once it is written.
    translation: Option<(PathBuf, Job<()>)>,
}

struct Rendering {
    job: Job<()>,
    path: PathBuf,
    frames: u32,
}

impl Exports {
    pub fn is_rendering(&self) -> bool {
        self.rendering.is_some() || self.page.is_some()
    }

    /// A still is of the frame that is showing, at `seconds`. Anything that moves starts from time 0.
    pub fn render(
        &mut self,
        live: &Live,
        document: &Snapshot,
        settings: &ExportSettings,
        chosen: PathBuf,
        (status, seconds): (&Status, f64),
    ) -> Result<(), Diagnostic> {
        let path = output_path(chosen, settings.kind);
        let mut job = ExportJob {
            size: settings.size,
            start_seconds: 0.0,
            frames: settings.frames,
            fps: settings.fps.into(),
            output: Some(path.clone()),
        };

        if settings.kind.is_still() {
            let earlier_frames =
                if status.scene().is_some_and(|scene| scene.has_feedback()) { status.frame as u32 } else { 0 };
            job.start_seconds = seconds - f64::from(earlier_frames) / STILL_FPS;
            job.frames = earlier_frames + 1;
            job.fps = STILL_FPS;
        } else if let Some(duration) = document.shown.duration.filter(|_| settings.is_one_loop) {
            job.fit_to_loop(duration);
        }
        job.check()?;

        let alpha = if settings.is_transparent { Alpha::Premultiplied } else { Alpha::Ignored };
        self.rendering = Some(Rendering { frames: job.frames, job: live.export_media(document, job, alpha), path });
        Ok(())
    }

    /// Rust and JavaScript hold all passes, and a shading language the chosen one.
    pub fn copy(&mut self, live: &Live, document: &Snapshot, language: Language, chosen_pass: usize) {
        let pass = (!matches!(language, Language::Rust | Language::Js)).then_some(chosen_pass);
        self.copying = Some((language, live.export_code(document, language, pass)));
    }

    pub fn write_page(&mut self, live: &Live, document: &Snapshot, chosen: PathBuf) {
        let path = if chosen.extension().is_some() { chosen } else { chosen.with_extension("html") };
        self.page = Some((path.clone(), live.export_page(document, path)));
    }

    pub fn save_as_wgsl(&mut self, live: &Live, document: &Snapshot, path: PathBuf) {
        self.translation = Some((path.clone(), live.save_as_wgsl(document, path)));
    }

    pub fn is_translating(&self) -> bool {
        self.translation.is_some()
    }

    /// Announces the exports that have ended, or returns why one failed.
    pub fn poll(
        &mut self,
        ctx: &egui::Context,
        actions: &mut Actions,
        dialog: &mut Option<Dialog>,
    ) -> Result<(), Diagnostic> {
        if let Some(result) = self.copying.as_ref().and_then(|(_, job)| job.poll())
            && let Some((language, _)) = self.copying.take()
        {
            ctx.copy_text(result.map_err(Failure::diagnostic)?);
            actions.say(format!("Copied as {}", language.word()));
        }

        if let Some(result) = self.translation.as_ref().and_then(|(_, job)| job.poll())
            && let Some((path, _)) = self.translation.take()
        {
            result.map_err(Failure::diagnostic)?;
            actions.push(Action::Open(path));
        }

        if let Some(result) = self.page.as_ref().and_then(|(_, job)| job.poll())
            && let Some((path, _)) = self.page.take()
        {
            let warnings = result.map_err(Failure::diagnostic)?;
            actions.say(format!("Exported {}", path.display()));
            if !warnings.is_empty() {
                dialog.get_or_insert(Dialog::PageWarnings(warnings));
            }
        }

        if let Some(result) = self.rendering.as_ref().and_then(|rendering| rendering.job.poll())
            && let Some(rendering) = self.rendering.take()
        {
            match result {
                Ok(()) => actions.say(format!("Exported {}", rendering.path.display())),
                Err(Failure::Stopped) => actions.say("Export cancelled"),
                Err(error) => return Err(error.diagnostic()),
            }
        }
        Ok(())
    }

    /// For the status bar.
    pub fn progress(&self, ui: &mut Ui) {
        if self.is_translating() {
            ui.weak("Translating to WGSL…");
        }
        if self.page.is_some() {
            ui.weak("Exporting a page…");
        }

        let Some(Rendering { job, frames, .. }) = &self.rendering else { return };
        let done = job.frames_done();

        let bar = ProgressBar::new(done as f32 / *frames as f32).text(format!("Exporting {done} of {frames}"));
        ui.add(bar.desired_width(180.0).desired_height(14.0));
        if ui.small_button("Cancel export").clicked() {
            job.cancel();
        }
        ui.ctx().request_repaint_after_secs(0.2);
    }

    pub fn cancel_and_wait(&mut self) {
        if let Some(rendering) = self.rendering.take() {
            rendering.job.cancel_and_wait();
        }
        if let Some((_, job)) = self.translation.take() {
            job.cancel_and_wait();
        }
        if let Some((_, job)) = self.page.take() {
            job.cancel_and_wait();
        }
    }
}

/// Adds what the user left out: the extension, and a sequence's place for its numbers.
fn output_path(chosen: PathBuf, kind: ExportKind) -> PathBuf {
    let path = if chosen.extension().is_some() { chosen } else { chosen.with_extension(kind.extension()) };
    if kind == ExportKind::Sequence && !paths::file_name(&path).contains('%') {
        return path.with_file_name(format!("{}-%04d.png", paths::stem(&path)));
    }
    path
}
