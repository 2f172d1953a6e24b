//! Icons that are drawn as strokes, and so need no font.

use egui::{Button, Color32, Painter, Pos2, Response, Shape, Stroke, Ui, Vec2, vec2};

use super::rows::ROW_HEIGHT;

/// Strokes in a square from -5 to 5.
pub type Icon = &'static [&'static [[f32; 2]]];

pub const PLAY: Icon = &[&[[-3.0, -5.0], [5.0, 0.0], [-3.0, 5.0], [-3.0, -5.0]]];
pub const PAUSE: Icon = &[&[[-2.5, -5.0], [-2.5, 5.0]], &[[2.5, -5.0], [2.5, 5.0]]];
pub const RESTART: Icon = &[&[[-4.0, -5.0], [-4.0, 5.0]], &[[4.0, -5.0], [-1.0, 0.0], [4.0, 5.0]]];
pub const UP: Icon = &[&[[-4.0, 2.0], [0.0, -2.0], [4.0, 2.0]]];
pub const DOWN: Icon = &[&[[-4.0, -2.0], [0.0, 2.0], [4.0, -2.0]]];
pub const CLOSE: Icon = &[&[[-3.5, -3.5], [3.5, 3.5]], &[[-3.5, 3.5], [3.5, -3.5]]];
pub const PLUS: Icon = &[&[[-4.0, 0.0], [4.0, 0.0]], &[[0.0, -4.0], [0.0, 4.0]]];
pub const BARS: Icon = &[&[[-3.5, 4.5], [-3.5, -1.0]], &[[0.0, 4.5], [0.0, -4.5]], &[[3.5, 4.5], [3.5, 1.0]]];
pub const KNOB: Icon = &[
    &[[-3.0, 4.0], [-5.0, 1.0], [-4.2, -2.8], [0.0, -5.0], [4.2, -2.8], [5.0, 1.0], [3.0, 4.0]],
    &[[0.0, 0.5], [2.0, -2.5]],
];

pub fn paint(ui: &Ui, icon: Icon, centre: Pos2, color: Color32) {
    for stroke in icon {
        ui.painter().line(stroke.iter().map(|&point| centre + point.into()).collect(), Stroke::new(1.6, color));
    }
}

pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let response = ui.add(Button::new("").frame_when_inactive(false).min_size(vec2(22.0, ROW_HEIGHT)));

    paint(ui, icon, response.rect.center(), ui.visuals().text_color());
    response.accessible_name(name).on_hover_text(name)
}

/// The mark of a key.
pub fn paint_diamond(painter: &Painter, centre: Pos2, radius: f32, fill: Color32, stroke: Stroke) {
    let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT].map(|way| centre + radius * way);
    painter.add(Shape::convex_polygon(corners.into(), fill, stroke));
}
