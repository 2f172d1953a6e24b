//! What stands in the world, on the Scene tab: a pass's objects, and the camera.

use egui::{Button, DragValue, Ui};

use crate::base::{limits, words};
use crate::preset::{Camera, Object, Shared};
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

pub fn camera(ui: &mut Ui, camera: &mut Camera) {
    widgets::heading(ui, "Camera");
    row(ui, "Field of view", |ui| {
        widgets::slider(ui, "Field of view", &mut camera.fov_y_degrees, Track::whole(10.0..=120.0));
    });
    camera.fov_y_degrees = camera.fov_y_degrees.clamp(0.1, 179.0);

    // Switching keeps the things at the camera's target the same size.
    let mut is_orthographic = camera.ortho_height.is_some();
    widgets::toggle(ui, "Orthographic", &mut is_orthographic);
    let present_height = words::rounded(camera.view_height(), 4).clamp(1e-9, 1e12);
    camera.ortho_height = is_orthographic.then(|| camera.ortho_height.unwrap_or(present_height));
}
