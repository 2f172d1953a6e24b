//! Icons that are drawn as strokes, and so need no font.

use egui::{Button, Response, Stroke, Ui, vec2};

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

pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let response = ui.add(Button::new("").frame_when_inactive(false).min_size(vec2(22.0, ROW_HEIGHT)));

    for stroke in icon {
        let points = stroke.iter().map(|&point| response.rect.center() + point.into()).collect();
        ui.painter().line(points, Stroke::new(1.6, ui.visuals().text_color()));
    }
    response.accessible_name(name).on_hover_text(name)
}
