//! The button beside a control, and the part of its menu that says what moves it.

use egui::{Color32, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_scene::preset::{Band, Drive, Ends, Keys, Preset};
use shaderkiln_scene::{ControlItem, values};
use shaderkiln_shader::Widget;

use crate::ui::actions::{Action, Actions};
use crate::ui::timeline::{Playhead, paint_diamond};
use crate::ui::widgets::{self, icons, theme};

const BUTTON_WIDTH: f32 = 14.0;
const BUTTON_GAP: f32 = 2.0;

/// What a control's rows need beside the preset.
pub struct Driving<'a> {
    pub playhead: &'a mut Playhead,
    pub actions: &'a mut Actions,
}

impl Driving<'_> {
    /// A diamond that sets a key, and is filled on one. A control with another drive shows that, and opens its menu.
    pub fn button(&mut self, ui: &mut Ui, preset: &mut Preset, item: &ControlItem, name: &str) {
        let (icon, source) = match item.drive(preset) {
            Some(drive @ Drive::Audio(..)) => (icons::BARS, values::describe(drive)),
            Some(drive @ Drive::Midi(..)) => (icons::KNOB, values::describe(drive)),
            None | Some(Drive::Keys(_)) => {
                if key_button(ui, item.keys(preset), self.playhead, name) {
                    self.playhead.toggle_key(item, preset);
                }
                return;
            }
        };

        let response = blank_button(ui);
        icons::paint(ui, icon, response.rect.center(), theme::ACCENT);

        response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), format!("{name} follows {source}")));
        let response = response.on_hover_text(format!("It follows {source}."));
        egui::Popup::menu(&response).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            range(ui, preset, item);
            self.menu(ui, preset, item, 0);
        });
    }

    /// `row` is the one of a vector's that was asked about.
    pub fn menu(&mut self, ui: &mut Ui, preset: &mut Preset, item: &ControlItem, row: usize) {
        let drive = item.drive(preset).cloned();
        let ends = match &drive {
            Some(Drive::Audio(_, ends) | Drive::Midi(_, ends)) if item.numbers.len() == 1 => ends.clone(),
            _ => usual_ends(item, row),
        };

        ui.menu_button("Follow the sound", |ui| {
            for &band in Band::ALL {
                let is_chosen = matches!(drive, Some(Drive::Audio(own, _)) if own == band);
                if ui.selectable_label(is_chosen, words::label(band.word())).clicked() {
                    item.set_drive(preset, Some(Drive::Audio(band, ends.clone())));
                    ui.close();
                }
            }
        });
        if ui.button("Learn a MIDI knob").clicked() {
            self.actions.push(Action::Learn(Box::new((item.clone(), ends))));
            ui.close();
        }

        if let Some(drive) = drive
            && ui.button(format!("Stop following {}", values::describe(&drive))).clicked()
        {
            item.set_drive(preset, None);
            ui.close();
        }
    }
}

/// Lays a widget out in all of the row but the button's place.
pub fn beside_button(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width() - BUTTON_WIDTH - BUTTON_GAP, widgets::ROW_HEIGHT);
    let usual_gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, BUTTON_GAP);

    ui.allocate_ui(size, |ui| {
        ui.set_min_size(size);
        ui.spacing_mut().item_spacing.x = usual_gap;
        add(ui);
    });
}

fn blank_button(ui: &mut Ui) -> Response {
    ui.allocate_response(vec2(BUTTON_WIDTH, widgets::ROW_HEIGHT), Sense::click())
}

/// Returns whether it was clicked.
pub fn key_button(ui: &mut Ui, keys: Option<&Keys>, playhead: &Playhead, name: &str) -> bool {
    let response = blank_button(ui);
    let is_on_key = keys.is_some_and(|keys| keys.has_key_at(playhead.key_seconds(Some(keys))));
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on_key, format!("Key {name}")));

    let quiet = ui.visuals().weak_text_color().gamma_multiply(0.6);
    let color = if keys.is_some() || response.hovered() || response.has_focus() { theme::ACCENT } else { quiet };
    let fill = if is_on_key { color } else { Color32::TRANSPARENT };
    paint_diamond(ui.painter(), response.rect.center(), 4.5, fill, Stroke::new(1.2, color));

    response.on_hover_text(if is_on_key { "Remove the key at this time" } else { "Set a key at this time" }).clicked()
}

/// One number goes over its whole slider. A colour goes from black, and of a vector only the one row moves.
fn usual_ends(item: &ControlItem, row: usize) -> Ends {
    let control = &item.uniform().control;
    let [mut low, mut high] = [item.numbers.clone(), item.numbers.clone()];

    match control.widget {
        _ if item.numbers.len() == 1 => return None,
        Widget::Color => low[..3].fill(0.0),
        _ => [low[row], high[row]] = item.driven().ends(&None).ok()?.map(|end| end[row]),
    }
    Some([low, high].map(|end| values::node(item.uniform(), &end)))
}

/// The values that 0 and 1 become.
fn range(ui: &mut Ui, preset: &mut Preset, item: &ControlItem) {
    let Some(mut drive) = item.drive(preset).cloned() else { return };
    let (Drive::Audio(_, ends) | Drive::Midi(_, ends)) = &mut drive else { return };
    let Some(before) = item.driven().ends(ends).ok().filter(|[low, _]| low.len() <= 4) else { return };

    let mut edited = before.clone();
    let speed = (item.uniform().control.max - item.uniform().control.min) / 300.0;
    ui.set_width(110.0 + 52.0 * before[0].len().max(2) as f32);
    for (end, name) in edited.iter_mut().zip(["At its least", "At its most"]) {
        widgets::row(ui, name, |ui| widgets::numbers(ui, name, end, speed, "xyzw"));
    }
    ui.separator();

    if edited != before {
        *ends = Some(edited.map(|end| values::node(item.uniform(), &item.fitted(&end))));
        item.set_drive(preset, Some(drive));
    }
}
