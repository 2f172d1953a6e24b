//! Setting keys: the time that a key gets, and the diamond that sets one.

use egui::{Color32, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use shaderkiln_scene::ControlItem;
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::{Keys, Preset};

use crate::widgets::{ROW_HEIGHT, icons, theme};

/// New keys fall on whole hundredths of a second, which keeps the saved preset readable.
const STEPS_PER_SECOND: f64 = 100.0;

const BUTTON_WIDTH: f32 = 14.0;
const BUTTON_GAP: f32 = 2.0;

/// The nearest time that a new key can have.
pub fn snapped(seconds: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (seconds * STEPS_PER_SECOND).round() / STEPS_PER_SECOND + 0.0
}

/// The time of the key that lies at `now`, or else the time that a new key would get.
pub fn key_seconds(keys: Option<&Keys>, now: f64) -> f64 {
    let mut times = keys.into_iter().flat_map(Keys::list).map(|key| key.seconds);
    times.find(|seconds| (seconds - now).abs() < 0.5 / STEPS_PER_SECOND).unwrap_or(snapped(now))
}

/// Gives a control new numbers. If it has keys they become the key at `now`, whose time is returned.
pub fn set_control(item: &ControlItem, preset: &mut Preset, now: f64, numbers: &[f64]) -> Option<f64> {
    let Some(keys) = item.keys(preset) else {
        item.set(preset, numbers);
        return None;
    };
    let seconds = key_seconds(Some(keys), now);
    item.set_key(preset, seconds, numbers);
    Some(seconds)
}

/// Sets a key with the control's present value, or removes the one that is there. Returns the key's time.
pub(crate) fn toggle_key(item: &ControlItem, preset: &mut Preset, moment: Moment) -> f64 {
    let seconds = key_seconds(item.keys(preset), moment.seconds);

    if item.keys(preset).is_some_and(|keys| keys.has_key_at(seconds)) {
        item.change_keys(preset, |keys| keys.remove(seconds));
    } else {
        let numbers = item.driven().shortened(item.numbers_at(preset, Moment { seconds, ..moment }));
        item.set_key(preset, seconds, &numbers);
    }
    seconds
}

/// Lays a widget out in all of the row but the button's place.
pub fn beside_button(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width() - BUTTON_WIDTH - BUTTON_GAP, ROW_HEIGHT);
    let usual_gap = ui.spacing().item_spacing.x;
    ui.spacing_mut().item_spacing.x = BUTTON_GAP;

    ui.allocate_ui(size, |ui| {
        ui.set_min_size(size);
        ui.spacing_mut().item_spacing.x = usual_gap;
        add(ui);
    });
}

pub(crate) fn blank_button(ui: &mut Ui) -> Response {
    ui.allocate_response(vec2(BUTTON_WIDTH, ROW_HEIGHT), Sense::click())
}

/// A diamond, which is filled if there is a key at `now`. Returns whether it was clicked.
pub fn key_button(ui: &mut Ui, keys: Option<&Keys>, now: f64, name: &str) -> bool {
    let response = blank_button(ui);
    let is_on_key = keys.is_some_and(|keys| keys.has_key_at(key_seconds(Some(keys), now)));
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on_key, format!("Key {name}")));

    let quiet = ui.visuals().weak_text_color().gamma_multiply(0.6);
    let color = if keys.is_some() || response.hovered() || response.has_focus() { theme::ACCENT } else { quiet };
    let fill = if is_on_key { color } else { Color32::TRANSPARENT };
    icons::paint_diamond(ui.painter(), response.rect.center(), 4.5, fill, Stroke::new(1.2, color));

    response.on_hover_text(if is_on_key { "Remove the key at this time" } else { "Set a key at this time" }).clicked()
}
