//! Choosing the pixel to inspect, and marking it.

use egui::{Color32, Key, Popup, Pos2, Rect, Response, StrokeKind, Ui, Vec2, vec2};

use super::state::{Viewport, ViewportContext};
use crate::ui::actions::{Action, Command};
use crate::ui::widgets::theme;

/// `size` is that of the picture on show, in pixels.
pub fn show(ui: &Ui, viewport: &mut Viewport, cx: &mut ViewportContext<'_>, picture: &Response, size: [u32; 2]) {
    let rect = picture.rect;
    let fractions = |point: Pos2| {
        <[f32; 2]>::from(((point - rect.min) / rect.size()).clamp(Vec2::ZERO, Vec2::splat(1.0))).map(f64::from)
    };

    if let Some(point) = picture.interact_pointer_pos()
        && picture.secondary_clicked()
    {
        viewport.right_clicked_at = fractions(point);
    }
    Popup::context_menu(picture).show(|ui| {
        let shortcut = Command::Inspect.shortcut_text(ui.ctx());
        if ui.add(egui::Button::new("Inspect this pixel").shortcut_text(shortcut)).clicked() {
            cx.actions.push(Action::Inspect(viewport.right_clicked_at));
        }
    });

    let shown_target = cx.request.shown_target.as_deref();
    let Some(inspected) = &mut cx.request.inspected else { return };
    if let Some(point) = picture.interact_pointer_pos()
        && picture.clicked()
    {
        cx.actions.push(Action::Inspect(fractions(point)));
    }
    if inspected.surface.name() != shown_target {
        return;
    }

    if picture.has_focus() {
        let filter = egui::EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(picture.id, filter));

        let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f64;
        let steps =
            [presses(Key::ArrowRight) - presses(Key::ArrowLeft), presses(Key::ArrowDown) - presses(Key::ArrowUp)];
        inspected.at = [0, 1].map(|axis| (inspected.at[axis] + steps[axis] / f64::from(size[axis])).clamp(0.0, 1.0));
    }
    mark(ui, rect, inspected.at, size);
}

fn mark(ui: &Ui, rect: Rect, at: [f64; 2], size: [u32; 2]) {
    let [width, height] = size.map(|side| side as f32);
    let centre = |at: f64, side: f32| ((at as f32 * side).floor().min(side - 1.0) + 0.5) / side;
    let centre = rect.lerp_inside([centre(at[0], width), centre(at[1], height)]);

    let square = Rect::from_center_size(centre, (rect.size() / vec2(width, height)).max(Vec2::splat(7.0)));
    ui.painter_at(rect).rect_stroke(square, 0, (3.5, Color32::BLACK), StrokeKind::Outside);
    ui.painter_at(rect).rect_stroke(square.expand(1.0), 0, (1.5, theme::ACCENT), StrokeKind::Outside);
}
