//! The exports that are running in the background, and the questions that come before a file is written.

use std::path::{Path, PathBuf};

use egui::{ProgressBar, Ui};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_export::code::Language;
use shaderkiln_export::media::{self, ExportJob};
use shaderkiln_render::Failure;
use shaderkiln_render::present::Alpha;

use crate::document::Snapshot;
use crate::live::{Export, Exported, Job, Live, Product, Status};
use crate::ui::actions::{Action, Actions, ExportKind, ExportSettings};
use crate::ui::dialogs::{Confirmation, Dialog};

/// The rate at which feedback is run up to a still.
const STILL_FPS: f64 = 60.0;

#[derive(Default)]
pub struct Exports(Vec<Running>);

struct Running {
    export: Export,
    job: Job<Exported>,
}

impl Exports {
    pub fn is_rendering(&self) -> bool {
        self.0.iter().any(|running| matches!(running.export.product, Product::Media { .. } | Product::Page(_)))
    }

    pub fn is_translating(&self) -> bool {
        self.0.iter().any(|running| matches!(running.export.product, Product::Translation(_)))
    }

    pub fn start(&mut self, live: &Live, export: Export) {
        // The clipboard is to hold what was asked for last, and not what ends last.
        let is_copy = |export: &Export| matches!(export.product, Product::Code { .. });
        if is_copy(&export) {
            self.0.retain(|running| !is_copy(&running.export));
        }
        self.0.push(Running { job: live.export(export.clone()), export });
    }

    /// Announces an export that has ended, or returns why it failed.
    pub fn poll(
        &mut self,
        ctx: &egui::Context,
        actions: &mut Actions,
        dialog: &mut Option<Dialog>,
    ) -> Result<(), Diagnostic> {
        // Its end may call for a dialog of its own, which has to wait for its turn.
        if dialog.is_some() {
            return Ok(());
        }

        let ended = self.0.iter().enumerate().find_map(|(index, running)| Some((index, running.job.poll()?)));
        let Some((index, result)) = ended else { return Ok(()) };
        let Running { export, .. } = self.0.remove(index);
        ctx.request_repaint();

        match result {
            Err(Failure::Stopped) => actions.say("Export cancelled"),
            Err(failure) => return Err(failure.diagnostic()),
            Ok(Exported::NeedsConsent(files)) => {
                *dialog = Some(Dialog::Confirmation(Confirmation::outside_files(Export { agreed: files, ..export })));
            }
            Ok(Exported::Code(text)) => {
                ctx.copy_text(text);
                actions.push(announcement(export.product));
            }
            Ok(Exported::Written { warnings }) => {
                actions.push(announcement(export.product));
                if !warnings.is_empty() {
                    *dialog = Some(Dialog::PageWarnings(warnings));
                }
            }
        }
        Ok(())
    }

    /// For the status bar.
    pub fn progress(&self, ui: &mut Ui) {
        for Running { export, job } in &self.0 {
            match &export.product {
                Product::Code { .. } => {}
                Product::Page(_) => drop(ui.weak("Exporting a page…")),
                Product::Translation(_) => drop(ui.weak("Translating to WGSL…")),
                Product::Media { job: ExportJob { frames, .. }, .. } => progress_of_frames(ui, job, *frames),
            }
        }
    }

    pub fn cancel_and_wait(&mut self) {
        for running in self.0.drain(..) {
            running.job.cancel_and_wait();
        }
    }
}

fn announcement(product: Product) -> Action {
    match product {
        Product::Media { job, .. } => Action::Say(format!("Exported {}", job.output.unwrap_or_default().display())),
        Product::Code { language, .. } => Action::Say(format!("Copied as {}", language.word())),
        Product::Page(path) => Action::Say(format!("Exported {}", path.display())),
        Product::Translation(path) => Action::Open(path),
    }
}

fn progress_of_frames(ui: &mut Ui, job: &Job<Exported>, frames: u32) {
    let done = job.frames_done();
    let bar = ProgressBar::new(done as f32 / frames as f32).text(format!("Exporting {done} of {frames}"));
    ui.add(bar.desired_width(180.0).desired_height(14.0));

    if ui.small_button("Cancel export").clicked() {
        job.cancel();
    }
    ui.ctx().request_repaint_after_secs(0.2);
}

/// Rust and JavaScript hold all passes, and a shading language the chosen one.
pub fn code(language: Language, chosen_pass: usize) -> Product {
    let holds_all = matches!(language, Language::Rust | Language::Js);
    Product::Code { language, pass: if holds_all { None } else { Some(chosen_pass) } }
}

/// A still is of the frame that is showing, at `seconds`. Anything that moves starts from time 0.
pub fn media(
    document: &Snapshot,
    status: &Status,
    settings: &ExportSettings,
    seconds: f64,
    chosen: &Path,
) -> Result<Product, Diagnostic> {
    let mut path = with_ending(chosen, settings.kind.extension());
    if settings.kind == ExportKind::Sequence && !paths::file_name(&path).contains('%') {
        path.set_file_name(format!("{}-%04d.png", paths::stem(&path)));
    }

    let mut job = ExportJob {
        size: settings.size,
        start_seconds: 0.0,
        frames: settings.frames,
        fps: settings.fps.into(),
        output: Some(path),
    };
    if settings.kind.is_still() {
        let earlier_frames =
            if status.scene().is_some_and(|scene| scene.has_feedback()) { status.frame as u32 } else { 0 };
        job.start_seconds = seconds - f64::from(earlier_frames) / STILL_FPS;
        job.frames = earlier_frames + 1;
        job.fps = STILL_FPS;
    } else if let Some(duration) = document.shown.duration
        && settings.is_one_loop
    {
        job.fit_to_loop(duration);
    }
    job.check()?;

    let alpha = if settings.is_transparent { Alpha::Premultiplied } else { Alpha::Ignored };
    Ok(Product::Media { job, alpha })
}

/// Adds the ending if the user left it out.
pub fn with_ending(chosen: &Path, extension: &str) -> PathBuf {
    if chosen.extension().is_some() { chosen.to_owned() } else { chosen.with_extension(extension) }
}

/// The files that are there now, and that the export would replace.
pub fn replaced_by(product: &Product) -> Vec<PathBuf> {
    match product {
        Product::Media { job, .. } => {
            job.output.iter().flat_map(|path| media::existing_files(path, job.frames)).collect()
        }
        Product::Page(path) | Product::Translation(path) if path.exists() => vec![path.clone()],
        _ => Vec::new(),
    }
}
