//! The list of passes on the Scene tab, and the buttons that change it.

use egui::{Align, Button, Layout, Ui};
use shaderkiln_base::limits;
use shaderkiln_scene::Scene;
use shaderkiln_scene::preset::Preset;

use crate::files;
use crate::ui::actions::{Action, Actions, Purpose};
use crate::ui::widgets::{self, icon_button, icons};

pub fn show(ui: &mut Ui, preset: &mut Preset, chosen: &mut usize, scene: Option<&Scene>, actions: &mut Actions) {
    widgets::heading(ui, "Passes, in order");
    for (index, pass) in preset.passes.iter_mut().enumerate() {
        let label = pass.label();
        ui.horizontal(|ui| {
            ui.checkbox(&mut pass.enabled, "").accessible_name(format!("Draw {label}"));
            ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                ui.selectable_value(chosen, index, &label).accessible_name(format!("Pass {label}"))
            });
        });
    }

    let has_room = limits::PASSES.check(preset.passes.len() + 1).is_ok();
    ui.horizontal(|ui| {
        ui.add_enabled_ui(has_room, |ui| ui.menu_button("Add pass", |ui| add_menu(ui, preset, chosen, scene, actions)));

        if ui.add_enabled(has_room, Button::new("Duplicate")).clicked() {
            preset.insert_pass(*chosen + 1, preset.passes[*chosen].clone());
            *chosen += 1;
        }
        if ui.add_enabled(preset.passes.len() > 1, Button::new("Remove")).accessible_name("Remove pass").clicked() {
            preset.remove_pass(*chosen);
            *chosen = (*chosen).min(preset.passes.len() - 1);
        }
        move_buttons(ui, preset, chosen);
    });
}

/// A pass from a built-in preset is drawn on the mesh of the chosen one.
fn add_menu(ui: &mut Ui, preset: &mut Preset, chosen: &mut usize, scene: Option<&Scene>, actions: &mut Actions) {
    if ui.button("From a shader file…").clicked() {
        actions.push(Action::Pick(Purpose::NewPass));
    }

    for (_, donor) in files::builtin_presets() {
        ui.menu_button(&donor.name, |ui| {
            for (index, pass) in donor.passes.iter().enumerate() {
                if ui.button(format!("Add {}", pass.label())).clicked() {
                    let draw = scene.and_then(|scene| scene.draws().find(|(step, _)| step.pass == *chosen));
                    let mesh = draw.and_then(|(_, draw)| draw.mesh_source()).cloned();

                    let added = preset.passes.len();
                    preset.borrow_pass(donor, index, *chosen, mesh);
                    *chosen = added;
                }
            }
        });
    }
}

fn move_buttons(ui: &mut Ui, preset: &mut Preset, chosen: &mut usize) {
    let old = *chosen;
    if ui.add_enabled_ui(old > 0, |ui| icon_button(ui, icons::UP, "Move earlier")).inner.clicked() {
        *chosen = old - 1;
    }
    if ui.add_enabled_ui(old + 1 < preset.passes.len(), |ui| icon_button(ui, icons::DOWN, "Move later")).inner.clicked()
    {
        *chosen = old + 1;
    }
    if *chosen != old {
        preset.passes.swap(old, *chosen);
    }
}
