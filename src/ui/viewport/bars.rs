//! The variants and the view mode above the picture, and the clock below it.

use egui::scroll_area::ScrollBarVisibility;
use egui::{Align, ComboBox, Layout, ScrollArea, Ui};
use shaderkiln_base::words;
use shaderkiln_scene::View;
use shaderkiln_scene::inputs::Clock;
use shaderkiln_scene::preset::Preset;

use crate::ui::actions::{Action, Actions, Command, CommandStates};
use crate::ui::widgets::{self, Track, icon_button, icons};

const VIEWS: [(View, &str); 5] = [
    (View::Shaded, "Shaded"),
    (View::Wireframe, "Wireframe"),
    (View::Normals, "Normals"),
    (View::Depth, "Depth"),
    (View::Overdraw, "Overdraw"),
];

/// The buttons beside the time slider, from the right. The last are left out if the slider would get too short.
const TOGGLES: [(Command, &str); 4] =
    [(Command::Statistics, "Stats"), (Command::Compare, "A|B"), (Command::Fly, "Fly"), (Command::Frame, "Frame")];

/// The time slider grows by this much whenever the clock reaches its end.
const TRACK_SECONDS: f64 = 30.0;

/// Whether the picture depends on the clock.
#[derive(Clone, Copy, PartialEq)]
pub enum Time {
    Matters,
    IsUnused,
}

pub fn variants_and_view(ui: &mut Ui, preset: &Preset, variant: Option<&str>, view: &View, actions: &mut Actions) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            view_list(ui, view, actions);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let area = ScrollArea::horizontal().scroll_bar_visibility(ScrollBarVisibility::AlwaysHidden);
                area.show(ui, |ui| variants(ui, preset, variant, actions));
            });
        })
    });
}

fn view_list(ui: &mut Ui, chosen: &View, actions: &mut Actions) {
    let chosen_name = VIEWS.iter().find(|(view, _)| view == chosen).map_or("Value", |(_, name)| name);

    let list = ComboBox::from_id_salt("view").selected_text(chosen_name).width(88.0).show_ui(ui, |ui| {
        for (view, name) in VIEWS {
            if ui.selectable_label(view == *chosen, name).clicked() {
                actions.push(Action::SetView(view));
            }
        }
    });
    list.response.accessible_name("View mode");
}

fn variants(ui: &mut Ui, preset: &Preset, chosen: Option<&str>, actions: &mut Actions) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 5.0;

    for name in std::iter::once(None).chain(preset.variants.names().map(Some)) {
        let tab = ui.selectable_label(name == chosen, name.map_or("Base".into(), words::label));
        if tab.clicked() {
            actions.push(Action::ChooseVariant(name.map(str::to_owned)));
        }

        tab.context_menu(|ui| {
            if ui.button("Compare with this").clicked() {
                actions.push(Action::CompareWith(name.map(str::to_owned)));
            }
            if let Some(name) = name
                && ui.button("Delete variant").clicked()
            {
                actions.push(Action::RemoveVariant(name.to_owned()));
            }
        });
    }

    if icon_button(ui, icons::PLUS, "Store these settings as a variant").clicked() {
        actions.push(Command::StoreVariant);
    }
}

pub fn transport(ui: &mut Ui, clock: &mut Clock, time: Time, commands: &CommandStates, actions: &mut Actions) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;

        let (icon, name) = if clock.is_playing() { (icons::PAUSE, "Pause") } else { (icons::PLAY, "Play") };
        if icon_button(ui, icon, name).clicked() {
            actions.push(Command::Play);
        }
        if icon_button(ui, icons::RESTART, "Restart").clicked() {
            actions.push(Command::Restart);
        }

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (command, name) in TOGGLES {
                if ui.available_width() > 150.0
                    && ui.selectable_label(commands.is_on(command), name).on_hover_text(command.label()).clicked()
                {
                    actions.push(command);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| time_slider(ui, clock, time));
        });
    });
}

fn time_slider(ui: &mut Ui, clock: &mut Clock, time: Time) {
    let now = if time == Time::Matters { (clock.seconds() * 100.0).round() / 100.0 } else { 0.0 };
    let end = clock.duration().unwrap_or((now / TRACK_SECONDS).ceil().max(1.0) * TRACK_SECONDS);

    let mut seconds = now;
    ui.add_enabled_ui(time == Time::Matters, |ui| {
        widgets::slider(ui, "Time in seconds", &mut seconds, Track::smooth(0.0..=end));
    });

    if seconds != now {
        clock.stop_at(seconds);
    }
}
