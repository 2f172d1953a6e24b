//! The menu bar, the banner under it, and the status line.

use egui::{Align, Layout, RichText, Ui};

use super::actions::Action;
use super::commands::{self, Command};
use super::dialogs::Dialog;
use super::{Cx, exporting};
use crate::base::words::Keyword;
use crate::base::{embedded, paths};
use crate::export::code::Language;

const NOTICE_SECONDS: f32 = 6.0;

pub(super) fn menu(ui: &mut Ui, cx: &mut Cx<'_>) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for groups in commands::GROUPS.chunk_by(|a, b| a.0 == b.0) {
            ui.menu_button(groups[0].0, |ui| {
                for (index, (_, group)) in groups.iter().enumerate() {
                    if index > 0 {
                        ui.separator();
                    }
                    group.iter().for_each(|&command| item(ui, cx, command));
                }
            });
        }
        if cx.document.is_empty() {
            return;
        }
        ui.separator();
        ui.label(RichText::new(cx.document.shown.title(&cx.document.path)).strong());
        let is_built_in = embedded::contains(&cx.document.path);
        if cx.document.has_unsaved_work() {
            ui.label(RichText::new("• Unsaved").color(super::theme::ACCENT));
            if ui.button(if is_built_in { "Save a copy…" } else { "Save now" }).clicked() {
                cx.act(Command::Save);
            }
        } else if is_built_in {
            ui.weak("built in");
        }
    });
}

fn item(ui: &mut Ui, cx: &mut Cx<'_>, command: Command) {
    let keys = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
    let button = egui::Button::new(command.label()).shortcut_text(keys).selected(command.is_on(cx));
    if ui.add_enabled(command.is_available(cx), button).accessible_name(command.label()).clicked() {
        cx.act(command);
    }
    if command == Command::Open {
        ui.menu_button("Open recent", |ui| super::gallery::recent_files(ui, cx));
    } else if command == Command::Export && !cx.document.is_empty() {
        ui.menu_button("Copy as", |ui| {
            for &language in Language::ALL.iter().filter(|&&language| language != Language::Spirv) {
                if ui.button(language.word()).clicked() {
                    cx.act(Action::CopyAs(language));
                }
            }
        });
    }
}

pub(super) fn banner(ui: &mut Ui, cx: &mut Cx<'_>) {
    let Some(path) = cx.document.first_conflict().map(ToOwned::to_owned) else { return };
    let frame = egui::Frame::new()
        .fill(super::theme::pick(ui, [0x453818, 0xfbeec4]))
        .inner_margin(egui::Margin::symmetric(10, 5));
    egui::Panel::top("conflict").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.label(format!("{} changed on disk, and you have unsaved edits to it.", paths::file_name(&path)));
            for (label, keeps_ours) in [("Keep mine", true), ("Reload", false)] {
                if ui.button(label).clicked() {
                    cx.document.settle(&path, keeps_ours);
                }
            }
            if ui.button("Compare them").clicked() {
                cx.state.dialog = Some(Dialog::Difference(path.clone()));
            }
        })
    });
}

pub(super) fn status(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.horizontal(|ui| {
        ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 16.0;
            ui.weak(cx.live.gpu().name());
            if let Some([width, height]) = cx.status.sides[0].picture.as_ref().map(crate::render::Picture::size) {
                ui.weak(format!("Build {:.1} ms", cx.status.build_ms));
                ui.weak(format!("Frame {:.1} ms", cx.status.frame_ms));
                ui.weak(format!("{width} × {height}"));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| activity(ui, cx));
        });
    });
}

fn activity(ui: &mut Ui, cx: &mut Cx<'_>) {
    exporting::progress(ui, cx);
    cx.state.notice.take_if(|(_, at)| at.elapsed().as_secs_f32() > NOTICE_SECONDS);
    if let Some(loading) = &cx.status.loading {
        ui.add(egui::ProgressBar::new(loading.fraction).desired_width(120.0).desired_height(8.0));
        ui.label(format!("{} {}…", loading.step, paths::file_name(&loading.path)));
    } else if let Some((notice, at)) = &cx.state.notice {
        ui.add(egui::Label::new(notice).truncate());
        ui.ctx().request_repaint_after_secs(NOTICE_SECONDS + 0.1 - at.elapsed().as_secs_f32().min(NOTICE_SECONDS));
    } else if let Some(keys) = Command::Palette.shortcut() {
        ui.weak(format!("{} for commands and shortcuts", ui.ctx().format_shortcut(&keys)));
    }
}
