//! What stands in the world, on the Scene tab: a pass's objects, and the camera.

use egui::{Button, DragValue, Ui};
use shaderkiln_base::limits;
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_controls::keys;
use shaderkiln_scene::Scene;
use shaderkiln_scene::preset::{CameraPart, Drive, Node, Object, Preset, Shared};

use crate::ui::timeline::Playhead;
use crate::ui::widgets::{self, Track, row};

pub fn list(ui: &mut Ui, objects: &mut Shared<Vec<Object>>, chosen: &mut usize) {
    widgets::heading(ui, "Objects");
    *chosen = (*chosen).min(objects.len().saturating_sub(1));

    ui.horizontal(|ui| {
        let mut number = *chosen + 1;
        let field = DragValue::new(&mut number).range(1..=objects.len().max(1)).speed(0.05);
        ui.add(field.suffix(format!(" of {}", objects.len()))).accessible_name("Object");
        *chosen = number - 1;

        // A copy stands beside its original, where it can be seen.
        if ui.add_enabled(limits::OBJECTS.check(objects.len() + 1).is_ok(), Button::new("Add object")).clicked() {
            let mut copy = objects.get(*chosen).cloned().unwrap_or_default();
            copy.position[0] = words::rounded(copy.position[0] + 1.0, 6);
            objects.push(copy);
            *chosen = objects.len() - 1;
        }
        if ui.add_enabled(objects.len() > 1, Button::new("Remove")).accessible_name("Remove object").clicked() {
            objects.remove(*chosen);
        }
    });

    let Some(mut object) = objects.get(*chosen).cloned() else { return };
    for (name, numbers, drag_speed) in [
        ("Position", &mut object.position, 0.02),
        ("Rotation", &mut object.rotation_degrees, 1.0),
        ("Scale", &mut object.scale.0, 0.01),
    ] {
        row(ui, name, |ui| widgets::numbers(ui, name, numbers, drag_speed, "xyz"));
    }
    if objects[*chosen] != object {
        objects[*chosen] = object;
    }
}

pub fn camera(ui: &mut Ui, preset: &mut Preset, scene: Option<&Scene>, playhead: &mut Playhead) {
    widgets::heading(ui, "Camera");
    field_of_view(ui, preset, scene, playhead);
    let camera = &mut preset.camera;

    // Switching keeps the things at the camera's target the same size.
    let mut is_orthographic = camera.ortho_height.is_some();
    widgets::toggle(ui, "Orthographic", &mut is_orthographic);
    if !is_orthographic {
        camera.ortho_height = None;
    } else if camera.ortho_height.is_none() {
        let [least, greatest] = CameraPart::OrthoHeight.limits();
        camera.ortho_height = Some(words::rounded(camera.view_height(), 4).clamp(least, greatest));
    }
}

fn field_of_view(ui: &mut Ui, preset: &mut Preset, scene: Option<&Scene>, playhead: &mut Playhead) {
    let name = CameraPart::Fov.word();
    let shown = scene.map_or(preset.camera.fov_y_degrees, |scene| playhead.camera(scene, preset, 1.0).fov_y_degrees);
    let own_keys = preset.drives.get(name).and_then(Drive::keys).cloned();
    let now = playhead.moment.seconds;
    let seconds = keys::key_seconds(own_keys.as_ref(), now);

    let mut degrees = shown;
    let mut is_key_clicked = false;
    row(ui, "Field of view", |ui| {
        keys::beside_button(ui, |ui| widgets::slider(ui, "Field of view", &mut degrees, Track::whole(10.0..=120.0)));
        is_key_clicked = keys::key_button(ui, own_keys.as_ref(), now, "Field of view");
    });

    let [least, greatest] = CameraPart::Fov.limits();
    let degrees = degrees.clamp(least, greatest);
    if is_key_clicked && own_keys.as_ref().is_some_and(|keys| keys.has_key_at(seconds)) {
        preset.drives.change_keys(name, |keys| keys.remove(seconds));
    } else if is_key_clicked || (degrees != shown && own_keys.is_some()) {
        preset.drives.change_keys(name, |keys| keys.set(seconds, Node::numbers(&[words::rounded(degrees, 6)])));
        playhead.stop_at = Some(seconds);
    } else if degrees != shown {
        preset.camera.fov_y_degrees = degrees;
    }
}
