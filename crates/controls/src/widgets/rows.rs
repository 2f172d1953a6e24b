//! Labelled rows, headings and notes, and the rows that hold a checkbox or a choice.

use egui::{Align, Button, CollapsingHeader, ComboBox, Label, Layout, Response, RichText, Sense, Ui, vec2};
use shaderkiln_base::words::Keyword;

pub const ROW_HEIGHT: f32 = 20.0;
const LABEL_WIDTH: f32 = 100.0;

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

/// Choices with no more letters than this between them fit side by side.
const MAX_LETTERS_IN_A_ROW: usize = 17;

const BUTTON_GAP: f32 = 2.0;

pub fn toggle(ui: &mut Ui, name: &str, is_on: &mut bool) -> Response {
    row(ui, name, |ui| {
        ui.checkbox(is_on, "").accessible_name(name);
    })
}

pub fn dropdown(ui: &mut Ui, name: &str, chosen: &str, add: impl FnOnce(&mut Ui)) {
    let list = ComboBox::from_id_salt(name).selected_text(chosen).truncate().width(ui.available_width());
    list.show_ui(ui, add).response.accessible_name(name);
}

/// Buttons for a few short choices, and a drop-down for more.
pub fn choice<T: Keyword>(ui: &mut Ui, name: &str, value: &mut T) -> Response {
    choice_unless(ui, name, value, |_| None)
}

/// As `choice`, but a choice is greyed out if `lacks` gives a reason, which becomes its tooltip.
pub fn choice_unless<T: Keyword>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    lacks: impl Fn(T) -> Option<String>,
) -> Response {
    let fits_in_a_row = T::ALL.iter().map(|choice| choice.word().len()).sum::<usize>() <= MAX_LETTERS_IN_A_ROW;
    let chosen = value.word();

    let mut add_buttons = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = BUTTON_GAP;
        ui.spacing_mut().button_padding.x = if fits_in_a_row { 2.0 } else { 7.0 };
        let width = ((ui.available_width() + BUTTON_GAP) / T::ALL.len() as f32 - BUTTON_GAP).floor();

        for &choice in T::ALL {
            let is_chosen = *value == choice;
            let button = Button::selectable(is_chosen, choice.word()).frame_when_inactive(fits_in_a_row || is_chosen);
            let add =
                |ui: &mut Ui| if fits_in_a_row { ui.add_sized([width, ROW_HEIGHT], button) } else { ui.add(button) };

            let reason = lacks(choice);
            let response = ui.add_enabled_ui(reason.is_none(), add).inner;
            let response = response.accessible_name(format!("{name} {}", choice.word()));
            if response.on_disabled_hover_text(reason.unwrap_or_default()).clicked() {
                *value = choice;
            }
        }
    };
    row(ui, name, |ui| if fits_in_a_row { add_buttons(ui) } else { dropdown(ui, name, chosen, add_buttons) })
}

/// A drop-down of `choices`, with an entry called `default` that stands for `None`.
pub fn optional(ui: &mut Ui, name: &str, value: &mut Option<String>, default: &str, choices: &[String]) {
    let chosen = value.clone().unwrap_or_else(|| default.to_owned());
    row(ui, name, |ui| {
        dropdown(ui, name, &chosen, |ui| {
            ui.selectable_value(value, None, default);
            for choice in choices {
                ui.selectable_value(value, Some(choice.clone()), choice);
            }
        });
    });
}
