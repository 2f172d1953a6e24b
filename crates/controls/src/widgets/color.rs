//! Swatches, and the picker that they open.

use egui::ecolor::{Hsva, HsvaGamma};
use egui::{
    Color32, Mesh, Popup, PopupCloseBehavior, Rect, Response, Rgba, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};
use shaderkiln_base::color::{linear_from_srgb, srgb_from_linear};
use shaderkiln_scene::preset::OutputFormat;

use super::numbers::numbers;
use super::rows::ROW_HEIGHT;

const SQUARE: Vec2 = vec2(190.0, 150.0);
const BAR: Vec2 = vec2(190.0, 16.0);

/// A gradient has this many cells along each side.
const CELLS: u32 = 12;

/// A swatch, and a box for each channel. The swatch shows the colour as a picture in this format will.
pub fn color(ui: &mut Ui, name: &str, channels: &mut [f64], format: OutputFormat) {
    let rgb = [0, 1, 2].map(|at| shown_channel(channels[at], format));
    let (rect, swatch) = ui.allocate_exact_size(vec2(24.0, ROW_HEIGHT), Sense::click());
    swatch.widget_info(|| WidgetInfo::labeled(Role::ColorWell, true, name));
    ui.painter().rect_filled(rect, 4, Rgba::from_rgb(rgb[0], rgb[1], rgb[2]));

    if let Some(picked) = color_popup(&swatch, rgb) {
        channels[..3].copy_from_slice(&picked.map(|linear| picked_channel(linear, format)));
    }
    numbers(ui, name, channels, 0.005, "rgba");
}

/// The linear light that a number shows as. Only a plain `unorm` output shows its numbers without the sRGB curve.
pub fn shown_channel(number: f64, format: OutputFormat) -> f32 {
    let channel = (number as f32).clamp(0.0, 1.0);
    if format == OutputFormat::Unorm { linear_from_srgb(channel) } else { channel }
}

/// The inverse of `shown_channel`, rounded to three decimals so that the saved file stays readable.
pub fn picked_channel(linear: f32, format: OutputFormat) -> f64 {
    let channel = if format == OutputFormat::Unorm { srgb_from_linear(linear) } else { linear };
    (f64::from(channel) * 1e3).round() / 1e3
}

/// A small square in the colour that these numbers have in a picture of this `format`. With `None` it is empty.
pub fn paint_swatch(ui: &Ui, rect: Rect, rgb: Option<[f32; 3]>, format: OutputFormat) {
    let shown = rgb.map(|rgb| rgb.map(|channel| shown_channel(channel.max(0.0).into(), format)));
    let fill = shown.map_or(Rgba::TRANSPARENT, |[r, g, b]| Rgba::from_rgb(r, g, b));
    ui.painter().rect(rect, 2, fill, (1.0, ui.visuals().weak_text_color()), StrokeKind::Inside);
}

pub fn swatch(ui: &mut Ui, rgb: Option<[f32; 3]>, format: OutputFormat) {
    let (rect, _) = ui.allocate_exact_size(vec2(14.0, 14.0), Sense::hover());
    paint_swatch(ui, rect, rgb, format);
}

/// A picker with a square for saturation and brightness, and a bar for the hue.
///
/// It opens under `swatch` when that is clicked. Colours are in linear light. Returns one that was just picked.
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

/// A gradient with a ring at `mark`. Returns where the pointer is down on it. Places are fractions of the size.
fn gradient(ui: &mut Ui, name: &str, size: Vec2, mark: Vec2, color_at: impl Fn(Vec2) -> HsvaGamma) -> Option<Vec2> {
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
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
