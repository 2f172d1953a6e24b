//! The native window.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use egui::{ViewportBuilder, ViewportCommand};
use shaderkiln_base::desktop::{self, UserFolders};
use shaderkiln_base::diagnostic::printable_lines;
use shaderkiln_render::{Failure, Gpu, GpuError, adapter, trial};
use shaderkiln_scene::open;
use wgpu::Backends;

use super::editor::{Editor, Launch};
use super::pane_painter::PanePainter;
use super::projector;
use super::rescue::{self, Restarter};
use crate::document::{Document, UnsavedWork};
use crate::files;
use crate::live::Devices;
use crate::ui::actions::Command;

const NO_DISPLAY: &str =
    "there is no display to open a window on. To draw without one: shaderkiln render FILE -o OUT.png";

/// wgpu refuses to resize the window's surface if another thread submits work just then.
static HAS_MISSED_RESIZE: AtomicBool = AtomicBool::new(false);

pub fn run(mut launch: Launch) -> Result<(), Failure> {
    // A file that cannot be read is reported in the terminal, before there is a window.
    if let Some(file) = &mut launch.file {
        *file = open::locate(files::system(), file)?;
        Document::open(file)?;
    }
    trial::patience()?;
    launch.takes_drops =
        desktop::window_system().ok_or_else(|| Failure::Gpu(GpuError::NoDevice(NO_DISPLAY.into())))?.takes_drops();

    let mut failure = GpuError::NoAdapter;
    for backends in adapter::backend_choices() {
        let create: eframe::AppCreator<'_> = Box::new(|context| Ok(Box::new(start(context, launch.clone())?)));
        let Err(error) = eframe::run_native("Shaderkiln", native_options(backends), create) else { return Ok(()) };

        let lacks_adapter = matches!(error, eframe::Error::Wgpu(_) | eframe::Error::AppCreation(_));
        let reason = if lacks_adapter { GpuError::NoAdapter.to_string() } else { NO_DISPLAY.to_owned() };
        failure = GpuError::NoDevice(format!("{reason} ({error})"));
        if !lacks_adapter {
            break;
        }
    }
    Err(Failure::Gpu(failure))
}

fn native_options(backends: Backends) -> eframe::NativeOptions {
    let mut viewport = ViewportBuilder::default()
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([640.0, 400.0])
        .with_app_id("shaderkiln");
    let icon = files::built_in("kiln:/assets/icon.png".as_ref());
    viewport.icon = icon.and_then(|png| eframe::icon_data::from_png_bytes(png).ok()).map(Arc::new);

    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor = adapter::instance_descriptor(backends);
        setup.device_descriptor = Arc::new(adapter::device_descriptor);
    }

    // The Quit in winit's menu ends the program with no chance to ask. Without that menu, Cmd+Q comes to us as a key.
    #[cfg(target_os = "macos")]
    {
        use winit::platform::macos::EventLoopBuilderExtMacOS;
        options.event_loop_builder = Some(Box::new(|builder| {
            builder.with_default_menu(false);
        }));
    }
    options
}

fn start(context: &eframe::CreationContext<'_>, launch: Launch) -> Result<Editor, GpuError> {
    let given = context.wgpu_render_state.as_ref().ok_or(GpuError::NoAdapter)?;
    given.device.on_uncaptured_error(Arc::new(note_gpu_error));
    let gpu = Gpu::adopt(given.adapter.clone(), given.device.clone(), given.queue.clone());

    // egui has made a pipeline by now, and nobody was listening for a loss.
    if gpu.checked(|| gpu.finish(gpu.encoder("first"))).is_err() {
        return Err(GpuError::CannotOpen { adapter: gpu.name(), cause: "its driver refused the window".into() });
    }
    let (restarter, watch) = Restarter::new(&launch);

    if !given.target_format.is_srgb() {
        context.egui_ctx.add_plugin(PanePainter::new(&gpu, given.target_format));
    }

    let devices = Devices::new(gpu, watch);
    let editor = Editor::new(&context.egui_ctx, devices, given.target_format, UserFolders::of_user(), launch);
    rescue::on_panic(&editor.live);
    restarter.stand_by(&editor.live);

    desktop::close_own_console();
    Ok(editor)
}

/// For the errors of the window's own drawing. The renderer catches those of shaders.
fn note_gpu_error(error: wgpu::Error) {
    // wgpu gives the cause only as text.
    let text = error.to_string();
    if text.contains("Surface::configure") && text.contains("idle") {
        HAS_MISSED_RESIZE.store(true, Ordering::Relaxed);
    } else {
        eprintln!("error: the GPU reported: {}", printable_lines(&text));
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        if let Some(mut config) = frame.wgpu_surface_config()
            && HAS_MISSED_RESIZE.swap(false, Ordering::Relaxed)
        {
            // Any change here makes eframe configure the surface again.
            let latency = &mut config.desired_maximum_frame_latency;
            *latency = Some(if *latency == Some(1) { 2 } else { 1 });
            frame.set_wgpu_surface_config(config);
            ui.ctx().request_repaint();
        }

        let projector = &mut self.state.projector;
        if projector.is_open && projector.screen.is_none() {
            projector.screen = Some(frame.winit_window().and_then(|window| projector::spare_screen(window)));
        }
        self.show(ui);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    /// Runs while the window is minimised too.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        let would_lose_work = || !self.state.may_close && self.live.document().has_unsaved_work();
        if ctx.input(|input| input.viewport().close_requested()) && would_lose_work() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.state.actions.push(Command::Quit);
        }
    }

    /// The system may end the program without a question, as macOS does from the Dock and at logging out.
    fn on_exit(&mut self) {
        self.state.exports.cancel_and_wait();
        let work = if self.state.may_close { UnsavedWork::Drop } else { UnsavedWork::Keep };
        self.live.journal().close(&self.live.document(), work);
    }
}
