//! The line at the bottom: what is going on at the left, and the picture's figures at the right.

use std::time::{Duration, Instant};

use egui::{Align, Label, Layout, ProgressBar, TextStyle, Ui};
use shaderkiln_base::paths;
use shaderkiln_render::Gpu;

use super::device_access::DeviceAccess;
use super::device_banners;
use super::exports::Exports;
use crate::live::Status;
use crate::ui::actions::Command;

const NOTICE_TIME: Duration = Duration::from_secs(6);

pub struct Notice {
    text: String,
    since: Instant,
}

impl Notice {
    pub fn new(text: String) -> Self {
        Self { text, since: Instant::now() }
    }
}

pub fn show(
    ui: &mut Ui,
    status: &Status,
    gpu: &Gpu,
    exports: &Exports,
    device_access: &DeviceAccess,
    notice: &mut Option<Notice>,
) {
    if notice.as_ref().is_some_and(|notice| notice.since.elapsed() > NOTICE_TIME) {
        *notice = None;
    }

    ui.horizontal(|ui| {
        ui.style_mut().override_text_style = Some(TextStyle::Small);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 16.0;
            ui.weak(gpu.name());
            figures(ui, status);
            device_banners::indicators(ui, device_access);

            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                exports.progress(ui);
                activity(ui, status, notice.as_ref());
            });
        });
    });
}

fn figures(ui: &mut Ui, status: &Status) {
    let Some(picture) = &status.edited.picture else { return };
    let [width, height] = picture.size();

    ui.weak(format!("Build {:.1} ms", status.build_ms));
    ui.weak(format!("Frame {:.1} ms", status.frame_ms));
    ui.weak(format!("{width} × {height}"));
}

fn activity(ui: &mut Ui, status: &Status, notice: Option<&Notice>) {
    if let Some(loading) = &status.loading {
        ui.add(ProgressBar::new(loading.fraction).desired_width(120.0).desired_height(8.0));
        ui.label(format!("{} {}…", loading.step, paths::file_name(&loading.path)));
    } else if let Some(notice) = notice {
        ui.add(Label::new(&notice.text).truncate());
        ui.ctx().request_repaint_after(NOTICE_TIME.saturating_sub(notice.since.elapsed()) + Duration::from_millis(100));
    } else {
        ui.weak(format!("{} for commands and shortcuts", Command::Palette.shortcut_text(ui.ctx())));
    }
}
