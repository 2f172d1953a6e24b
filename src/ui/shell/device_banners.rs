//! The banners that ask before a device is turned on, and say what is wrong with one.

use egui::{ComboBox, Label, Ui};
use shaderkiln_scene::Scene;
use shaderkiln_scene::preset::Preset;

use super::device_access::DeviceAccess;
use super::menu::banner;
use crate::peripherals::Kind;
use crate::ui::widgets::{self, theme};

pub fn show(ui: &mut Ui, device_access: &mut DeviceAccess, preset: &Preset, scene: Option<&Scene>) {
    for kind in device_access.unanswered(preset, scene) {
        banner(ui, ("question", kind), |ui| question(ui, device_access, kind));
    }

    let faults: Vec<(Kind, String)> =
        device_access.peripherals.devices().filter_map(|(kind, fault)| Some((kind, fault?))).collect();
    for told in faults {
        if !device_access.dismissed.contains(&told) {
            banner(ui, ("fault", told.0), |ui| fault(ui, device_access, told));
        }
    }

    if let Some(name) = device_access.learning.as_ref().map(|(item, _)| item.uniform().name.clone()) {
        banner(ui, "learning", |ui| {
            ui.label(format!("Turn the knob that is to move {name}."));
            if ui.button("Cancel").accessible_name("Stop learning").clicked() {
                device_access.learning = None;
            }
        });
    }
}

fn question(ui: &mut Ui, device_access: &mut DeviceAccess, kind: Kind) {
    let device = match kind {
        Kind::Microphone => "the microphone",
        Kind::Camera => "the camera",
        _ => "your MIDI controllers",
    };
    ui.label(format!("This document would like to use {device}."));

    if kind == Kind::Camera {
        let names: Vec<String> = device_access.cameras().iter().map(|camera| camera.name.clone()).collect();
        device_access.chosen_camera = device_access.chosen_camera.min(names.len().saturating_sub(1));
        if !names.is_empty() {
            let list = ComboBox::from_id_salt("camera");
            list.show_index(ui, &mut device_access.chosen_camera, names.len(), |index| &names[index])
                .accessible_name("Which camera");
        }
    }

    for (label, is_allowed) in [("Allow", true), ("Not now", false)] {
        if ui.button(label).accessible_name(format!("{label}: {device}")).clicked() {
            device_access.answer(kind, is_allowed);
            ui.ctx().request_repaint();
        }
    }
}

fn fault(ui: &mut Ui, device_access: &mut DeviceAccess, (kind, cause): (Kind, String)) {
    let consequence = match kind {
        Kind::Speaker => "The sound moves the picture, but cannot be heard".to_owned(),
        Kind::Midi => "No MIDI controller can be heard".to_owned(),
        Kind::Osc => format!("OSC cannot listen on {}", device_access.osc.map(|at| at.to_string()).unwrap_or_default()),
        _ => format!("The {} cannot be used", kind.name().to_lowercase()),
    };
    ui.add(Label::new(widgets::with_code(ui, &format!("{consequence}: {cause}."))).wrap());

    if ui.button("Try again").clicked() {
        device_access.peripherals.try_again(kind);
        if kind == Kind::Camera {
            device_access.forget_answer(kind);
        }
        ui.ctx().request_repaint();
    }
    if ui.button("Dismiss").clicked() {
        device_access.dismissed.push((kind, cause));
        ui.ctx().request_repaint();
    }
}

/// For the status bar: what is listening or watching.
pub fn indicators(ui: &mut Ui, device_access: &DeviceAccess) {
    for (kind, _) in
        device_access.peripherals.devices().filter(|(kind, fault)| *kind != Kind::Speaker && fault.is_none())
    {
        let text = match device_access.osc {
            Some(address) if kind == Kind::Osc => format!("{} on {address}", kind.name()),
            _ => format!("{} on", kind.name()),
        };
        ui.colored_label(theme::ACCENT, text);
    }
}
