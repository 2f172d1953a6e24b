//! The row above the timeline: the loop, the sound, and the camera's key.

use egui::{Align, ComboBox, DragValue, Layout, Ui};
use shaderkiln_base::paths;
use shaderkiln_scene::assets::sound::Sound;
use shaderkiln_scene::preset::{Audio, Preset};

use crate::ui::actions::{Actions, Command, CommandStates};

/// A new loop is this long, unless there are keys or a sound to go by.
const USUAL_DURATION: f64 = 8.0;

pub fn show(ui: &mut Ui, preset: &mut Preset, sound: Option<&Sound>, commands: &CommandStates, actions: &mut Actions) {
    ui.horizontal(|ui| {
        duration(ui, preset, sound);

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let buttons = [(Command::KeyCamera, "Key camera"), (Command::Mute, "Mute")];
            for (command, name) in buttons.into_iter().filter(|&(command, _)| commands.is_available(command)) {
                let button = egui::Button::new(name).selected(commands.is_on(command));
                if ui.available_width() > 130.0 && ui.add(button).on_hover_text(command.label()).clicked() {
                    actions.push(command);
                }
            }
            source(ui, preset, actions);
        });
    });
}

fn duration(ui: &mut Ui, preset: &mut Preset, sound: Option<&Sound>) {
    let mut loops = preset.duration.is_some();
    if ui.checkbox(&mut loops, "Loop").on_hover_text("The clock starts again, and a video is one loop long.").changed()
    {
        let last_key = preset.key_times().filter(|&seconds| seconds > 0.0).reduce(f64::max);
        preset.duration = None;
        if loops {
            preset.loop_at(sound.map(Sound::seconds).or(last_key).unwrap_or(USUAL_DURATION));
        }
    }

    if let Some(seconds) = &mut preset.duration {
        let [shortest, longest] = Preset::DURATIONS;
        let mut edited = *seconds;
        let field = DragValue::new(&mut edited).range(shortest..=longest).speed(0.05).max_decimals(3).suffix(" s");
        if ui.add(field).accessible_name("Duration").changed() && edited.is_finite() {
            *seconds = edited;
        }
    }
}

fn source(ui: &mut Ui, preset: &mut Preset, actions: &mut Actions) {
    let chosen = match &preset.audio {
        None => "No sound".to_owned(),
        Some(Audio::Microphone) => "Microphone".to_owned(),
        Some(Audio::File(path)) => paths::file_name(path),
    };

    let width = ui.available_width().clamp(40.0, 150.0);
    let list = ComboBox::from_id_salt("sound").selected_text(chosen).truncate().width(width).show_ui(ui, |ui| {
        ui.selectable_value(&mut preset.audio, None, "No sound");
        if ui.button("Choose a file…").clicked() {
            actions.push(Command::ChooseSound);
        }
        let is_chosen = preset.audio == Some(Audio::Microphone);
        if ui.selectable_label(is_chosen, "Microphone").clicked() && !is_chosen {
            actions.push(Command::Microphone);
        }
    });
    list.response.accessible_name("Sound");
}
