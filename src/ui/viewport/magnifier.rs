//! The pixels around the pointer, enlarged, with the value of the middle one.

use egui::{Color32, Label, Rect, RichText, Sense, StrokeKind, Ui, Vec2};
use shaderkiln_render::Picture;
use shaderkiln_render::present::{Display, Settings};
use shaderkiln_shader::Shape;

use crate::ui::widgets::{self, PictureSlot};

const PIXELS_ACROSS: f32 = 9.0;
const POINTS_PER_PIXEL: f32 = 8.0;

pub fn lens(ui: &mut Ui, display: &mut Display, picture: &Picture, pixel: [u32; 2], settings: Settings) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(PIXELS_ACROSS * POINTS_PER_PIXEL), Sense::hover());

    let [left, top] = pixel.map(|at| at as f32 - (PIXELS_ACROSS / 2.0).floor());
    let [width, height] = picture.size().map(|side| side as f32);
    let window = [left / width, top / height, PIXELS_ACROSS / width, PIXELS_ACROSS / height];
    widgets::picture(ui.painter(), rect, display, PictureSlot::Magnifier, picture, Settings { window, ..settings });

    // One of the two outlines shows on any colour.
    for (side, color) in [(POINTS_PER_PIXEL, Color32::WHITE), (POINTS_PER_PIXEL + 2.0, Color32::BLACK)] {
        let middle = Rect::from_center_size(rect.center(), Vec2::splat(side));
        ui.painter().rect_stroke(middle, 0, (1.0, color), StrokeKind::Outside);
    }
}

/// `watched` is the type of the value that the picture shows in place of colours.
pub fn reading(ui: &mut Ui, [x, y]: [u32; 2], value: [f32; 4], watched: Option<Shape>) {
    let names = watched.map_or("rgba", |shape| &"xyzw"[..shape.rows]);

    // A value with a channel to spare uses it to say whether the shader got to its line.
    let is_unreached = names.len() < 4 && value[3] == 0.0;
    let lines: String = if is_unreached {
        "\nnot reached".into()
    } else {
        names.chars().zip(value).map(|(name, part)| format!("\n{name} {part:<11}")).collect()
    };
    ui.add(Label::new(RichText::new(format!("{x}, {y}{lines}")).monospace()).extend());
}
