//! The native window, and carrying on when the GPU is lost.

use std::path::Path;
use std::process;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use egui::{ViewportBuilder, ViewportCommand};

use super::editor::{Editor, Launch};
use super::settings::UserFolders;
use crate::base::embedded;
use crate::document::Document;
use crate::live::{Live, Watching};
use crate::render::{Failure, Gpu, GpuError, trial};
use crate::scene::open;
use crate::ui::actions::Command;

/// On top of the time that a shader may take to compile, before the GPU counts as lost.
const GRACE: Duration = Duration::from_secs(10);

/// The exit code for a GPU that cannot be used.
const NO_GPU: i32 = 3;

pub fn run(mut launch: Launch) -> Result<(), Failure> {
    // A file that cannot be read is reported in the terminal, before there is a window.
    if let Some(file) = &mut launch.file {
        *file = open::locate(file)?;
        Document::open(file)?;
    }
    if !has_display() {
        return Err(Failure::Gpu(GpuError::NoDisplay));
    }

    let patience = trial::time_limit()?.map(|limit| limit + GRACE);
    let create: eframe::AppCreator<'_> = Box::new(move |context| Ok(Box::new(start(context, launch, patience)?)));

    eframe::run_native("Shaderkiln", native_options(), create).map_err(|error| {
        let kind = if matches!(error, eframe::Error::Wgpu(_)) { GpuError::NoAdapter } else { GpuError::NoDisplay };
        Failure::Gpu(GpuError::NoWindow { kind: Box::new(kind), cause: error.to_string() })
    })
}

fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

fn native_options() -> eframe::NativeOptions {
    let mut viewport = ViewportBuilder::default()
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([640.0, 400.0])
        .with_app_id("shaderkiln");
    let icon = embedded::read("kiln:/assets/icon.png".as_ref());
    viewport.icon = icon.and_then(|png| eframe::icon_data::from_png_bytes(png).ok()).map(Arc::new);

    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor = Gpu::instance_descriptor();
        setup.device_descriptor = Arc::new(Gpu::device_descriptor);
    }
    options
}

fn start(
    context: &eframe::CreationContext<'_>,
    launch: Launch,
    patience: Option<Duration>,
) -> Result<Editor, GpuError> {
    let given = context.wgpu_render_state.as_ref().ok_or(GpuError::NoAdapter)?;
    let (report_loss, loss) = mpsc::channel();
    let gpu = Gpu::adopt(given.adapter.clone(), given.device.clone(), given.queue.clone(), move || {
        let _ = report_loss.send(());
    });
    if let Some(patience) = patience {
        gpu.give_up_after(patience);
    }

    let watching = launch.watching;
    let editor = Editor::new(&context.egui_ctx, gpu, given.target_format, UserFolders::of_user(), launch);
    rescue_on_panic(&editor.live);

    let rescue = editor.live.rescuer();
    std::thread::spawn(move || {
        if loss.recv().is_ok()
            && let Some(journal) = rescue()
        {
            restart(&journal, watching);
        }
    });
    Ok(editor)
}

/// Gets the work into the journal before a panic on the window's thread ends the program.
fn rescue_on_panic(live: &Live) {
    let rescue = Arc::new(live.rescuer());
    let gpu = live.gpu().clone();
    let usual_hook = std::panic::take_hook();

    std::panic::set_hook(Box::new(move |panic| {
        let is_window = std::thread::current().name() == Some("main");

        // egui's painter panics on a lost device, and then has to wait for the restart.
        if is_window && gpu.why_lost().is_some() {
            std::thread::sleep(Duration::from_secs(10));
        }
        usual_hook(panic);

        // This thread may hold the document's lock, so another one does the writing.
        if is_window {
            let rescue = rescue.clone();
            std::thread::spawn(move || rescue());
            std::thread::sleep(Duration::from_millis(500));
        }
    }));
}

/// A new process gets a new device, and reads the document back from the journal.
fn restart(journal: &Path, watching: Watching) {
    eprintln!("warning: the GPU was lost; restarting with your work");
    let mut command = process::Command::new(std::env::current_exe().unwrap_or_else(|_| "shaderkiln".into()));
    command.arg("--resume").arg(journal).args((watching == Watching::PollingOnly).then_some("--poll"));

    #[cfg(unix)]
    let _ = std::os::unix::process::CommandExt::exec(&mut command);
    process::exit(if command.spawn().is_ok() { 0 } else { NO_GPU });
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        if let Some(mut config) = frame.wgpu_surface_config().filter(|_| self.live.gpu().take_missed_resize()) {
            // Any change here makes eframe configure the surface again.
            let latency = &mut config.desired_maximum_frame_latency;
            *latency = Some(if *latency == Some(1) { 2 } else { 1 });
            frame.set_wgpu_surface_config(config);
            ui.ctx().request_repaint();
        }
        self.show(ui);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    /// Runs while the window is minimised too.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested()) && self.would_lose_work() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.state.actions.push(Command::Quit);
        }
    }

    fn on_exit(&mut self) {
        self.state.exports.cancel_and_wait();
        if self.would_lose_work() {
            self.live.write_journal();
        } else {
            self.live.journal().close();
        }
    }
}

impl Editor {
    fn would_lose_work(&self) -> bool {
        !self.state.may_close && self.live.document().has_unsaved_work()
    }
}
