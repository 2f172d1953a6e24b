//! The report of `shaderkiln doctor`, with its test picture.

use egui::{Color32, Grid, Label, RichText, ScrollArea, Sense, Ui, vec2};

use crate::doctor::{Check, Outcome, Report};
use crate::live::Job;
use crate::ui::actions::Actions;
use crate::ui::widgets;

const SWATCH_HEIGHT: f32 = 22.0;

pub enum Doctor {
    Examining(Job<Report>),
    Done(Result<Report, String>),
}

impl Doctor {
    /// Returns whether it was closed.
    pub fn show(&mut self, ui: &mut Ui, actions: &mut Actions) -> bool {
        if let Self::Examining(job) = self
            && let Some(result) = job.poll()
        {
            *self = Self::Done(result.map_err(|failure| failure.diagnostic().message));
        }

        ui.heading("This machine");
        let report = match self {
            Self::Done(Ok(report)) => report,
            Self::Done(Err(message)) => return waiting(ui, message),
            Self::Examining(_) => return waiting(ui, "Drawing the test picture…"),
        };

        picture(ui, report);
        let height = ui.ctx().content_rect().height() - 280.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| sections(ui, report));

        let wants_copy = widgets::buttons(ui, &[("Copy for a bug report", true), ("Close", false)]);
        if wants_copy == Some(true) {
            ui.ctx().copy_text(report.to_string());
            actions.say("Copied the report");
        }
        wants_copy.is_some()
    }
}

fn waiting(ui: &mut Ui, text: &str) -> bool {
    ui.label(text);
    widgets::buttons(ui, &[("Close", ())]).is_some()
}

fn picture(ui: &mut Ui, report: &Report) {
    ui.columns(report.checks.len().max(1), |columns| {
        columns.iter_mut().zip(&report.checks).for_each(|(ui, check)| swatch(ui, check));
    });

    ui.label(RichText::new(report.verdict()).strong());
    widgets::note(ui, "The top of each part is what the GPU drew, and the bottom is what arithmetic gives.");
    for check in report.checks.iter().filter(|check| !check.is_right()) {
        widgets::warning(ui, format!("{}: {}", check.name, check.verdict()));
    }
    ui.separator();
}

fn swatch(ui: &mut Ui, check: &Check) {
    let color = |[red, green, blue]: [u8; 3]| Color32::from_rgb(red, green, blue);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 2.0 * SWATCH_HEIGHT), Sense::hover());
    let (top, bottom) = rect.split_top_bottom_at_fraction(0.5);

    if let Outcome::Drawn(drawn) = check.outcome {
        ui.painter().rect_filled(top, 0, color(drawn));
    }
    ui.painter().rect_filled(bottom, 0, color(check.expected));
    ui.vertical_centered(|ui| ui.small(check.name));
}

fn sections(ui: &mut Ui, report: &Report) {
    let width = ui.available_width() - 90.0;
    Grid::new("report").num_columns(2).max_col_width(width).spacing([16.0, 4.0]).show(ui, |ui| {
        for (title, lines) in &report.sections {
            ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| ui.weak(*title));
            ui.add(Label::new(lines.join("\n")).wrap());
            ui.end_row();
        }
    });
}
