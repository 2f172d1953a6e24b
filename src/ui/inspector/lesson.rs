//! The card that walks through a preset's lesson.

use egui::{Align, Button, Frame, Label, Layout, Margin, RichText, ScrollArea, Ui};
use shaderkiln_base::Diagnostic;
use shaderkiln_scene::preset::LessonStep;

use crate::ui::actions::{Action, Actions, Command};
use crate::ui::widgets::{self, icon_button, icons, theme};

/// The text has one height for all steps, so that Next stays under the pointer. Most steps fit into it.
const TEXT_HEIGHT: f32 = 118.0;

pub fn invitation(ui: &mut Ui, steps: &[LessonStep], actions: &mut Actions) {
    if !steps.is_empty() {
        let button = Button::new(format!("Start the lesson · {} steps", steps.len())).selected(true);
        if ui.add_sized([ui.available_width(), 24.0], button).clicked() {
            actions.push(Command::NextStep);
        }
    }
}

/// `errors` name the controls and lines that the step points at and that do not exist.
pub fn card(ui: &mut Ui, steps: &[LessonStep], index: usize, errors: &[Diagnostic], actions: &mut Actions) {
    let Some(step) = steps.get(index) else { return };
    let frame =
        Frame::new().fill(ui.visuals().window_fill).stroke((1.0, theme::ACCENT.gamma_multiply(0.6))).corner_radius(6);

    frame.outer_margin(Margin { left: 8, right: 8, top: 7, bottom: 2 }).inner_margin(9).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if icon_button(ui, icons::CLOSE, "End the lesson").clicked() {
                    actions.push(Action::ChooseStep(None));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(&step.title).size(14.5).strong()).truncate());
                });
            });
        });

        let area = ScrollArea::vertical().id_salt(index).max_height(TEXT_HEIGHT).min_scrolled_height(TEXT_HEIGHT);
        area.auto_shrink(false).show(ui, |ui| {
            for error in errors {
                widgets::warning(ui, &error.message);
            }
            ui.add(Label::new(widgets::with_code(ui, &step.text)).wrap());
        });
        ui.horizontal(|ui| buttons(ui, index, steps.len(), actions));
    });
}

fn buttons(ui: &mut Ui, index: usize, count: usize, actions: &mut Actions) {
    ui.weak(format!("{} of {count}", index + 1)).on_hover_text("What you change here lasts until the next step.");

    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let next =
            Button::new(if index + 1 < count { "Next" } else { "Finish" }).selected(true).min_size([64.0, 22.0].into());
        if ui.add(next).on_hover_text(Command::NextStep.shortcut_text(ui.ctx())).clicked() {
            actions.push(Command::NextStep);
        }
        if ui.add_enabled(index > 0, Button::new("Back").min_size([0.0, 22.0].into())).clicked() {
            actions.push(Command::PreviousStep);
        }
    });
}
