//! Labelled rows, headings and notes.

use egui::text::LayoutJob;
use egui::{
    Align, Button, CollapsingHeader, FontId, Frame, Label, Layout, Margin, Response, RichText, Sense, TextFormat, Ui,
    vec2,
};

use super::theme;

pub const ROW_HEIGHT: f32 = 20.0;
const LABEL_WIDTH: f32 = 100.0;
const DIALOG_BUTTON_HEIGHT: f32 = 26.0;

/// Returns the label's response, for a tooltip or a menu.
pub fn row(ui: &mut Ui, label: impl Into<RichText>, add: impl FnOnce(&mut Ui)) -> Response {
    let label = Label::new(label.into()).truncate().sense(Sense::CLICK);
    let cell_size = vec2(LABEL_WIDTH, ROW_HEIGHT);

    let laid_out = ui.horizontal(|ui| {
        let cell = ui.allocate_ui_with_layout(cell_size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(cell_size);
            ui.add(label)
        });
        add(ui);
        cell.inner
    });
    laid_out.inner
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(7.0);
    ui.label(RichText::new(text.to_uppercase()).small().weak().extra_letter_spacing(0.8));
}

/// A heading that folds its rows away.
pub fn section(title: &str) -> CollapsingHeader {
    CollapsingHeader::new(RichText::new(title).strong())
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).small().weak()).wrap());
}

pub fn warning(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).small().color(ui.visuals().warn_fg_color)).wrap());
}

/// For the strips along the top and the bottom of a pane.
pub fn bar_frame() -> Frame {
    Frame::new().inner_margin(Margin::symmetric(8, 5))
}

/// The buttons at the foot of a dialog; the first is the main one. Returns the answer of the one that was clicked.
pub fn buttons<T: Copy>(ui: &mut Ui, choices: &[(&str, T)]) -> Option<T> {
    let mut answer = None;
    ui.add_space(8.0);

    let size = vec2(ui.available_width(), DIALOG_BUTTON_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        for (index, &(label, choice)) in choices.iter().enumerate() {
            if ui.add(Button::new(label).selected(index == 0).min_size(vec2(0.0, DIALOG_BUTTON_HEIGHT))).clicked() {
                answer = Some(choice);
            }
        }
    });
    answer
}

/// What stands between backticks is set as code.
pub fn with_code(ui: &Ui, text: &str) -> LayoutJob {
    let plain = TextFormat::simple(FontId::proportional(13.0), ui.visuals().text_color());
    let code = TextFormat::simple(FontId::monospace(11.5), theme::pick(ui, [0xf5b183, 0xa8480a]));

    let mut job = LayoutJob::default();
    for (part, format) in text.trim().split('`').zip([plain, code].into_iter().cycle()) {
        job.append(part, 0.0, TextFormat { valign: Align::Center, ..format });
    }
    job
}
