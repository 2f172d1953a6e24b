//! The native window, and carrying on when the GPU is lost.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::settings::UserFolders;
use super::{Editor, Launch};
use crate::base::embedded;
use crate::render::{Failure, Gpu, GpuError, trial};

/// On top of the time that a shader may take to compile, before the GPU counts as lost.
const GRACE: Duration = Duration::from_secs(10);

pub fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

pub fn run(mut launch: Launch) -> Result<(), Failure> {
    launch.file = launch.file.map(|given| crate::scene::open::locate(&given)).transpose()?;
    launch.file.iter().try_for_each(|file| crate::live::Document::open(file).map(drop))?;
    if !has_display() {
        return Err(Failure::Gpu(GpuError::NoDisplay));
    }
    let patience = trial::time_limit()?.map(|limit| limit + GRACE);
    let mut viewport = egui::ViewportBuilder::default()
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([640.0, 400.0])
        .with_app_id("shaderkiln");
    viewport.icon = embedded::read("kiln:/assets/icon.png".as_ref())
        .and_then(|png| eframe::icon_data::from_png_bytes(png).ok())
        .map(Arc::new);
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        (setup.instance_descriptor, setup.device_descriptor) =
            (Gpu::instance_descriptor(), Arc::new(Gpu::device_descriptor));
    }
    let create = move |context: &eframe::CreationContext<'_>| -> Result<Box<dyn eframe::App>, Box<dyn std::error::Error + Send + Sync>> {
        let given = context.wgpu_render_state.as_ref().ok_or(GpuError::NoAdapter)?;
        let (alarm, lost) = mpsc::channel();
        let gpu = Gpu::adopt(given.adapter.clone(), given.device.clone(), given.queue.clone(), move || {
            let _ = alarm.send(());
        });
        patience.into_iter().for_each(|patience| gpu.give_up_after(patience));
        let polls = launch.polls;
        let editor = Editor::new(&context.egui_ctx, gpu, given.target_format, UserFolders::of_user(), launch);
        let rescue = Arc::new(editor.live.rescuer());
        let (on_panic, gpu) = (rescue.clone(), editor.live.gpu().clone());
        // egui's painter panics on a lost device, and then has to wait for the thread below to restart us.
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let is_window = std::thread::current().name() == Some("main");
            if is_window && gpu.why_lost().is_some() {
                std::thread::sleep(Duration::from_secs(10));
            }
            usual(panic);
            if is_window {
                let rescue = on_panic.clone();
                std::thread::spawn(move || rescue());
                std::thread::sleep(Duration::from_millis(500));
            }
        }));
        std::thread::spawn(move || lost.recv().ok().and_then(|()| rescue()).map(|journal| restart(&journal, polls)));
        Ok(Box::new(editor))
    };
    eframe::run_native("Shaderkiln", options, Box::new(create)).map_err(|error| {
        let kind = if matches!(error, eframe::Error::Wgpu(_)) { GpuError::NoAdapter } else { GpuError::NoDisplay };
        Failure::Gpu(GpuError::NoWindow { kind: Box::new(kind), cause: error.to_string() })
    })
}

/// A new process gets a new device, and reads the document back from the journal.
fn restart(journal: &std::path::Path, polls: bool) {
    eprintln!("warning: the GPU was lost; restarting with your work");
    let mut command = std::process::Command::new(std::env::current_exe().unwrap_or_else(|_| "shaderkiln".into()));
    command.arg("--resume").arg(journal).args(polls.then_some("--poll"));
    #[cfg(unix)]
    let _ = std::os::unix::process::CommandExt::exec(&mut command);
    std::process::exit(if command.spawn().is_ok() { 0 } else { 3 });
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        if let Some(mut config) = frame.wgpu_surface_config().filter(|_| self.live.gpu().take_missed_resize()) {
            // Any change here makes eframe configure the surface again.
            config.desired_maximum_frame_latency =
                Some(if config.desired_maximum_frame_latency == Some(1) { 2 } else { 1 });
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
        if ctx.input(|input| input.viewport().close_requested())
            && !self.state.may_close
            && self.live.document().has_unsaved_work()
        {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(egui::ViewportCommand::Minimized(false));
            self.state.actions.push(super::commands::Command::Quit.into());
        }
    }

    fn on_exit(&mut self) {
        self.state.export.take().into_iter().for_each(super::exporting::Running::cancel_and_wait);
        if self.state.may_close || !self.live.document().has_unsaved_work() {
            self.live.journal().close();
        } else {
            self.live.write_journal();
        }
    }
}
