//! The form for exporting a picture or a video, and what is said after exporting a page.

use egui::{ScrollArea, Ui};
use shaderkiln_base::{Diagnostic, paths};

use crate::ui::actions::{Action, Actions, ExportKind, ExportSettings, Purpose};
use crate::ui::widgets;

/// Returns whether it was answered.
pub fn show(
    ui: &mut Ui,
    settings: &mut ExportSettings,
    max_side: u32,
    duration: Option<f64>,
    actions: &mut Actions,
) -> bool {
    ui.heading("Export a picture or video");
    widgets::choice(ui, "Kind", &mut settings.kind);
    widgets::whole(ui, "Width", &mut settings.size[0], 1..=max_side);
    widgets::whole(ui, "Height", &mut settings.size[1], 1..=max_side);
    if !settings.kind.is_still() {
        if let Some(seconds) = duration {
            widgets::toggle(ui, &format!("One loop, {seconds} s"), &mut settings.is_one_loop);
        }
        if duration.is_none() || !settings.is_one_loop {
            widgets::whole(ui, "Frames", &mut settings.frames, 1..=1_000_000);
        }
        widgets::whole(ui, "Frames a second", &mut settings.fps, 1..=240);
    }

    let has_alpha = settings.kind != ExportKind::Mp4;
    settings.is_transparent &= has_alpha;
    ui.add_enabled_ui(has_alpha, |ui| widgets::toggle(ui, "Transparent", &mut settings.is_transparent));

    let is_accepted = widgets::buttons(ui, &[("Export…", true), ("Cancel", false)]);
    if is_accepted == Some(true) {
        actions.push(Action::Pick(Purpose::Export(settings.clone())));
    }
    is_accepted.is_some()
}

/// Returns whether it was answered.
pub fn page_warnings(ui: &mut Ui, warnings: &[Diagnostic]) -> bool {
    ui.heading("The page is written, with warnings");
    ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
        for Diagnostic { location, message, .. } in warnings {
            let place = location.as_ref().map(|at| format!("{}:{}: ", paths::file_name(&at.path), at.line));
            widgets::warning(ui, format!("{}{message}.", place.unwrap_or_default()));
        }
    });
    widgets::buttons(ui, &[("OK", ())]).is_some()
}
