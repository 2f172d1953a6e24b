//! A checkbox for each flag that a shader tests.

use egui::Ui;
use shaderkiln_base::words;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{FlagItem, Scene, Scope};
use shaderkiln_shader::source::Define;

use crate::ui::widgets;

pub fn show(ui: &mut Ui, scene: &Scene, preset: &mut Preset, scope: Scope, filter: &str) {
    let mut flags = scene.flags(preset, scope);
    flags.retain(|flag| words::squash(flag.name).contains(filter));
    if flags.is_empty() {
        return;
    }

    widgets::section("Flags").default_open(true).show_unindented(ui, |ui| {
        for flag in &flags {
            ui.push_id((flag.name, flag.pass), |ui| row(ui, preset, flag, scope));
        }
    });
}

/// A flag's name is often long, so it follows its checkbox and does not stand in the column of labels.
fn row(ui: &mut Ui, preset: &mut Preset, flag: &FlagItem<'_>, scope: Scope) {
    let mut label = words::label(flag.name);
    if let Some(pass) = flag.pass.filter(|_| scope == Scope::Preset) {
        label = format!("{label}, in {}", preset.passes[pass].label());
    }

    // Clearing the checkbox would lose a value.
    let mut is_on = flag.define.is_on();
    if !matches!(flag.define, Define::Flag(_)) {
        let checkbox = egui::Checkbox::new(&mut is_on, format!("{label} = {}", flag.define));
        ui.add_enabled(false, checkbox).on_disabled_hover_text("It has a value, which is set in the preset's text.");
    } else if ui.checkbox(&mut is_on, label).on_hover_text(format!("`{}` in the code", flag.name)).changed() {
        flag.set(preset, is_on);
    }
}
