//! The off-screen targets on the Scene tab, each with its picture.

use egui::{DragValue, Role, Sense, Ui, WidgetInfo, vec2};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_render::Picture;
use shaderkiln_render::present::{Display, Settings};
use shaderkiln_scene::preset::{Format, Preset, Target};

use crate::ui::widgets::{self, PictureSlot, icon_button, icons};

const PICTURE_WIDTH: f32 = 100.0;

pub fn show(ui: &mut Ui, preset: &mut Preset, pictures: &[(String, Picture)], display: &mut Display) {
    widgets::heading(ui, "Targets");

    for (index, (name, picture)) in pictures.iter().enumerate() {
        let [width, height] = picture.size();
        let shown_height = (PICTURE_WIDTH * height as f32 / width as f32).clamp(40.0, PICTURE_WIDTH);

        ui.push_id(name, |ui| {
            ui.horizontal(|ui| {
                let (rect, response) = ui.allocate_exact_size(vec2(PICTURE_WIDTH, shown_height), Sense::hover());
                response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("Picture of {name}")));
                widgets::picture(ui.painter(), rect, display, PictureSlot::Target(index), picture, Settings::default());

                ui.vertical(|ui| {
                    ui.label(format!("{name}, {width} × {height}"));
                    settings(ui, preset, name, picture.format);
                });
            })
        });
    }

    if ui.button("Add target").clicked() {
        let name = words::unused_name("target", '-', |name| preset.targets.contains_key(name));
        preset.targets.insert(name, Target::default());
    }
}

/// A target that was made for a storage texture is not in the preset, and has no settings.
fn settings(ui: &mut Ui, preset: &mut Preset, name: &str, present_format: Format) {
    let Some(target) = preset.targets.get_mut(name) else { return };

    widgets::dropdown(ui, "Target format", present_format.word(), |ui| {
        for &format in Format::ALL {
            ui.selectable_value(&mut target.format, Some(format), format.word());
        }
    });

    let mut is_multisampled = target.msaa.0 > 1;
    ui.checkbox(&mut is_multisampled, "Smooth edges").on_hover_text("Draws with four samples for each pixel.");
    target.msaa.0 = if is_multisampled { 4 } else { 1 };

    let remove_button = ui.horizontal(|ui| {
        let mut clears = target.clear.is_some();
        ui.checkbox(&mut clears, "Clear").on_hover_text("Otherwise it keeps its content from frame to frame.");
        target.clear = if clears { Some(target.clear.unwrap_or_default()) } else { None };

        let scale = DragValue::new(&mut target.scale).range(0.001..=16.0).speed(0.01).prefix("× ");
        ui.add_enabled(target.size.is_none(), scale).accessible_name("Target scale");
        icon_button(ui, icons::CLOSE, "Remove target")
    });
    if remove_button.inner.clicked() {
        preset.remove_target(name);
    }
}
