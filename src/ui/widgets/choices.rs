//! Checkboxes, drop-downs and rows of buttons.

use egui::{Button, ComboBox, Response, Ui};
use shaderkiln_base::words::Keyword;

use super::rows::{ROW_HEIGHT, row};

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

/// `lacks` gives the reason why a choice is greyed out.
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

/// One of some names, or none, which reads as `default`.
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
