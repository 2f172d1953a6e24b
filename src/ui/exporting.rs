//! Exporting pictures from the window, in the background.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread::JoinHandle;

use egui::Ui;

use super::actions::Action;
use super::dialogs::{self, Dialog};
use super::picker::Purpose;
use super::{Cx, widgets};
use crate::base::words::keywords;
use crate::base::{Files, limits, paths};
use crate::export::media::ExportJob;
use crate::render::{Canvas, Compiler, Failure};
use crate::scene::{DebugOptions, Loader};

keywords! {
    Output, "output" {
        #[default]
        Png = "PNG",
        Exr = "EXR",
        Sequence = "PNG sequence",
        Gif = "GIF",
        Mp4 = "MP4",
    }
}

#[derive(Clone)]
pub struct Form {
    output: Output,
    size: [u32; 2],
    frames: u32,
    fps: u32,
    is_transparent: bool,
}

impl Default for Form {
    fn default() -> Self {
        Self { output: Output::Png, size: [1280, 720], frames: 90, fps: 30, is_transparent: false }
    }
}

impl Form {
    pub fn extension(&self) -> &'static str {
        match self.output {
            Output::Png | Output::Sequence => "png",
            Output::Exr => "exr",
            Output::Gif => "gif",
            Output::Mp4 => "mp4",
        }
    }

    fn moves(&self) -> bool {
        !matches!(self.output, Output::Png | Output::Exr)
    }
}

pub struct Running {
    frames: u32,
    done: Arc<AtomicU32>,
    is_cancelled: Arc<AtomicBool>,
    thread: JoinHandle<Result<PathBuf, Failure>>,
}

impl Running {
    pub fn cancel_and_wait(self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        let _ = self.thread.join();
    }
}

pub(super) fn form(ui: &mut Ui, cx: &mut Cx<'_>, form: &mut Form) -> bool {
    ui.heading("Export a picture or video");
    widgets::choice(ui, "Kind", &mut form.output);
    let most = cx.live.gpu().device.limits().max_texture_dimension_2d.min(limits::TEXTURE_SIDE.max as u32);
    widgets::whole(ui, "Width", &mut form.size[0], 1..=most);
    widgets::whole(ui, "Height", &mut form.size[1], 1..=most);
    if form.moves() {
        widgets::whole(ui, "Frames", &mut form.frames, 1..=1_000_000);
        widgets::whole(ui, "Frames a second", &mut form.fps, 1..=240);
    }
    form.is_transparent &= form.output != Output::Mp4;
    ui.add_enabled_ui(form.output != Output::Mp4, |ui| widgets::toggle(ui, "Transparent", &mut form.is_transparent));
    let clicked = dialogs::buttons(ui, &["Export…", "Cancel"]);
    if clicked == Some("Export…") && cx.state.export.is_none() {
        cx.act(Action::Pick(Purpose::Export(form.clone())));
    }
    clicked.is_some()
}

/// A still is of the present moment, and anything that moves starts from time 0.
pub(super) fn start(ui: &Ui, cx: &Cx<'_>, form: &Form, path: PathBuf) -> Result<Running, String> {
    let mut path = if path.extension().is_some() { path } else { path.with_extension(form.extension()) };
    if form.output == Output::Sequence && !paths::file_name(&path).contains('%') {
        path.set_file_name(format!("{}-%04d.png", paths::stem(&path)));
    }
    // Feedback has to be run up to the frame that is showing.
    let lead = if cx.scene().is_some_and(|scene| scene.has_feedback()) { cx.status.frame as u32 } else { 0 };
    let still = (lead + 1, 60.0, cx.state.request.clock.seconds() - f64::from(lead) / 60.0);
    let (frames, fps, start_seconds) = if form.moves() { (form.frames, form.fps.into(), 0.0) } else { still };
    let job = ExportJob { size: form.size, start_seconds, frames, fps, output: Some(path.clone()) };
    job.check().map_err(|error| error.message)?;
    let mut preset = (*cx.document.shown).clone();
    preset.output.msaa.0 = if job.affords_multisampling() { preset.output.msaa.0 } else { 1 };
    let (mut files, gpu, ctx) = (Files::with_unsaved(cx.document.texts()), cx.live.gpu().clone(), ui.ctx().clone());
    let debug = DebugOptions { is_transparent: form.is_transparent, ..DebugOptions::default() };
    let (done, is_cancelled) = (Arc::<AtomicU32>::default(), Arc::<AtomicBool>::default());
    let (counter, stop) = (done.clone(), is_cancelled.clone());
    let thread = std::thread::spawn(move || {
        let scene = Loader::default().build(&mut files, &Arc::new(preset), &debug)?;
        let program = Compiler::new(gpu.clone()).compile(scene, &|_| !stop.load(Ordering::Relaxed))?;
        let proceed = |count: u32| {
            counter.store(count, Ordering::Relaxed);
            !stop.load(Ordering::Relaxed)
        };
        let shot = job.run(&mut Canvas::new(&gpu), &program, &proceed);
        ctx.request_repaint();
        shot.map(|_| path)
    });
    Ok(Running { frames, done, is_cancelled, thread })
}

/// For the status bar.
pub(super) fn progress(ui: &mut Ui, cx: &mut Cx<'_>) {
    if let Some(ended) = cx.state.export.take_if(|running| running.thread.is_finished()) {
        match ended.thread.join() {
            Ok(Ok(path)) => cx.say(format!("Exported {}", path.display())),
            Ok(Err(error)) if !ended.is_cancelled.load(Ordering::Relaxed) => {
                cx.state.dialog = Some(Dialog::Failure(error.diagnostic().message))
            }
            _ => cx.say("Export cancelled"),
        }
    }
    if let Some(running) = &cx.state.export {
        let done = running.done.load(Ordering::Relaxed);
        ui.add(
            egui::ProgressBar::new(done as f32 / running.frames as f32)
                .desired_width(180.0)
                .desired_height(14.0)
                .text(format!("Exporting {done} of {}", running.frames)),
        );
        running.is_cancelled.fetch_or(ui.small_button("Cancel export").clicked(), Ordering::Relaxed);
        ui.ctx().request_repaint_after_secs(0.2);
    }
}
