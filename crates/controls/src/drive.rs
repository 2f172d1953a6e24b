//! What drives a control: the button beside it, and the part of its menu that chooses sound or MIDI.

use egui::{Role, Ui, WidgetInfo};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::{Band, Drive, Ends, Preset};
use shaderkiln_scene::{ControlItem, values};
use shaderkiln_shader::Widget;

use crate::keys;
use crate::widgets::{self, icons, theme};

/// What the user has asked for that is no edit of the preset. The caller does it, or ignores it.
#[derive(Clone, Debug)]
pub enum Request {
    /// The key at this time is being edited. Unless the clock stops there, a drag leaves a trail of keys.
    StopClock { seconds: f64 },
    /// A key was set or removed at this time. The clock may run on.
    KeyToggled { seconds: f64 },
    /// The next MIDI knob that is turned is to drive this control between these ends.
    LearnMidi { control: Box<ControlItem>, ends: Ends },
}

/// What the rows of the controls share during one frame, beside the preset.
pub struct Editing {
    pub moment: Moment,
    pub requests: Vec<Request>,
}

impl Editing {
    /// Gives a control new numbers: as a key if it has keys, and else as its value.
    pub fn set(&mut self, preset: &mut Preset, item: &ControlItem, numbers: &[f64]) {
        if let Some(seconds) = keys::set_control(item, preset, self.moment.seconds, numbers) {
            self.requests.push(Request::StopClock { seconds });
        }
    }

    /// The diamond that sets a key. A control that follows sound or MIDI has an icon instead, which opens its menu.
    pub fn drive_button(&mut self, ui: &mut Ui, preset: &mut Preset, item: &ControlItem, name: &str) {
        let (icon, source) = match item.drive(preset) {
            Some(drive @ Drive::Audio(..)) => (icons::BARS, values::describe(drive)),
            Some(drive @ Drive::Midi(..)) => (icons::KNOB, values::describe(drive)),
            None | Some(Drive::Keys(_)) => {
                if keys::key_button(ui, item.keys(preset), self.moment.seconds, name) {
                    let seconds = keys::toggle_key(item, preset, self.moment);
                    self.requests.push(Request::KeyToggled { seconds });
                }
                return;
            }
        };

        let response = keys::blank_button(ui);
        icons::paint(ui, icon, response.rect.center(), theme::ACCENT);

        response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), format!("{name} follows {source}")));
        let response = response.on_hover_text(format!("It follows {source}."));
        egui::Popup::menu(&response).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            end_rows(ui, preset, item);
            self.drive_menu(ui, preset, item, 0);
        });
    }

    /// For a vector, `row` is the component whose menu this is.
    pub fn drive_menu(&mut self, ui: &mut Ui, preset: &mut Preset, item: &ControlItem, row: usize) {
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
            self.requests.push(Request::LearnMidi { control: Box::new(item.clone()), ends });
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

/// The ends of a new drive. One number covers its whole slider, a colour rises from black, and a vector moves only
/// the component of this `row`.
fn usual_ends(item: &ControlItem, row: usize) -> Ends {
    if item.numbers.len() == 1 {
        return None;
    }

    let [mut low, mut high] = [item.numbers.clone(), item.numbers.clone()];

    if item.uniform().control.widget == Widget::Color {
        low[..3].fill(0.0);
    } else {
        [low[row], high[row]] = item.driven().ends(&None).ok()?.map(|end| end[row]);
    }
    Some([low, high].map(|end| values::node(item.uniform(), &end)))
}

/// Rows for the values that the control has when its drive is at 0 and at 1.
fn end_rows(ui: &mut Ui, preset: &mut Preset, item: &ControlItem) {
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
