//! A colour picker: a square for saturation and brightness, and a bar for the hue.

use egui::ecolor::{Hsva, HsvaGamma};
use egui::{Color32, Mesh, Popup, PopupCloseBehavior, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

const SQUARE: Vec2 = vec2(190.0, 150.0);
const BAR: Vec2 = vec2(190.0, 16.0);

/// A gradient has this many cells along each side.
const CELLS: u32 = 12;

/// Opens under `swatch` when that is clicked. Colours are in linear light. Returns one that has just been picked.
pub fn color_popup(swatch: &Response, rgb: [f32; 3]) -> Option<[f32; 3]> {
    let popup = Popup::from_toggle_button_response(swatch).close_behavior(PopupCloseBehavior::CloseOnClickOutside);

    popup
        .show(|ui| {
            // Black and grey have no hue, so the picker keeps its own while the numbers agree with it.
            let is_same =
                |kept: &HsvaGamma| Hsva::from(*kept).to_rgb().iter().zip(rgb).all(|(a, b)| (a - b).abs() < 0.01);
            let kept = ui.data(|data| data.get_temp::<HsvaGamma>(swatch.id)).filter(is_same);
            let old = kept.unwrap_or_else(|| Hsva::from_rgb(rgb.map(|channel| channel.clamp(0.0, 1.0))).into());

            let shade = |at: Vec2| HsvaGamma { s: at.x, v: 1.0 - at.y, ..old };
            let hue = |at: Vec2| HsvaGamma { h: at.x, s: 1.0, v: 1.0, a: 1.0 };
            let shaded = gradient(ui, "Shade", SQUARE, vec2(old.s, 1.0 - old.v), shade).map(shade);
            let turned = gradient(ui, "Hue", BAR, vec2(old.h, 0.5), hue).map(|at| HsvaGamma { h: at.x, ..old });

            let new = shaded.or(turned);
            ui.data_mut(|data| data.insert_temp(swatch.id, new.unwrap_or(old)));
            new.map(|new| Hsva::from(new).to_rgb())
        })?
        .inner
}

/// Places are fractions of the size. Returns the one that the pointer is down on.
fn gradient(ui: &mut Ui, name: &str, size: Vec2, mark: Vec2, color_at: impl Fn(Vec2) -> HsvaGamma) -> Option<Vec2> {
    let (rect, response): (Rect, _) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, name));

    let mut mesh = Mesh::default();
    for corner in 0..(CELLS + 1).pow(2) {
        let (column, row) = (corner % (CELLS + 1), corner / (CELLS + 1));
        let at = vec2(column as f32, row as f32) / CELLS as f32;
        mesh.colored_vertex(rect.lerp_inside(at), color_at(at).into());

        if column < CELLS && row < CELLS {
            mesh.add_triangle(corner, corner + 1, corner + CELLS + 1);
            mesh.add_triangle(corner + 1, corner + CELLS + 1, corner + CELLS + 2);
        }
    }
    ui.painter().add(mesh);
    ui.painter().circle_stroke(rect.lerp_inside(mark), 6.0, (3.0, Color32::from_black_alpha(160)));
    ui.painter().circle_stroke(rect.lerp_inside(mark), 6.0, (1.5, Color32::WHITE));

    response.interact_pointer_pos().map(|pointer| ((pointer - rect.min) / size).clamp(Vec2::ZERO, Vec2::splat(1.0)))
}
