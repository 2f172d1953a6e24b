//! Handles in the viewport, for `@position` and `@direction` controls and for the chosen object.

use egui::{Color32, Pos2, Rect, Sense, Ui, vec2};
use glam::{DMat4, DVec3};

use super::controls::list::{self, parent};
use super::inspector::Tab;
use super::{Cx, theme};
use crate::base::words;
use crate::shader::Widget;

struct Lens {
    rect: Rect,
    clip_from_world: DMat4,
}

impl Lens {
    /// `None` behind the camera.
    fn project(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.clip_from_world * point.extend(1.0);
        (clip.w > 1e-9).then(|| {
            self.rect.lerp_inside([(0.5 + clip.x / clip.w / 2.0) as f32, (0.5 - clip.y / clip.w / 2.0) as f32])
        })
    }

    /// `point`, moved by a step on the screen at its own depth.
    fn moved(&self, point: DVec3, step: egui::Vec2) -> DVec3 {
        let step = 2.0 * step / self.rect.size();
        self.clip_from_world.inverse().project_point3(
            self.clip_from_world.project_point3(point) + DVec3::new(step.x.into(), (-step.y).into(), 0.0),
        )
    }

    /// Returns where the point has been dragged to. One that is out of sight waits at the edge.
    fn knob(&self, ui: &Ui, name: &str, point: DVec3, from: Option<DVec3>, color: Color32) -> Option<DVec3> {
        let at = self.rect.shrink(10.0).clamp(self.project(point)?);
        let response = ui.interact(Rect::from_center_size(at, vec2(20.0, 20.0)), ui.scope_id().with(name), Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("{name} handle")));
        let painter = ui.painter_at(self.rect);
        if let Some(from) =
            from.and_then(|from| self.project(from)).filter(|_| response.hovered() || response.dragged())
        {
            painter.line_segment([from, at], (1.5, color));
        }
        painter.circle(at, if response.hovered() { 7.5 } else { 6.0 }, color, (1.5, Color32::from_black_alpha(200)));
        let step = response.on_hover_text(name).on_hover_cursor(egui::CursorIcon::Grab).drag_delta();
        (step != egui::Vec2::ZERO).then(|| self.moved(point, step)).filter(|moved| moved.as_vec3().is_finite())
    }
}

fn short(point: DVec3) -> [f64; 3] {
    point.to_array().map(|part| (part * 1e3).round() / 1e3)
}

pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>, rect: Rect) {
    let is_wanted = cx.state.settings.shows_handles
        && !cx.state.is_full_screen
        && cx.document.preset_error.is_none()
        && rect.size().min_elem() > 40.0;
    let Some(scene) = cx.scene().filter(|_| is_wanted) else { return };
    let camera = scene.camera(&cx.state.draft, cx.state.view.aspect);
    let eye = camera.eye(cx.state.view.aspect);
    let lens = Lens { rect, clip_from_world: eye.clip_from_view * eye.view_from_world };
    let (pass, object) = (cx.state.inspector.pass, cx.state.inspector.object);
    if cx.state.inspector.tab == Tab::Scene {
        if let Some(object) = cx.state.draft.passes.get_mut(pass).and_then(|pass| pass.objects.get_mut(object)) {
            object.position =
                lens.knob(ui, "Object", object.position.into(), None, theme::ACCENT).map_or(object.position, short);
        }
        return;
    }
    let has_handle = |widget: &Widget| matches!(widget, Widget::Position | Widget::Direction);
    if !scene
        .shaders
        .iter()
        .flatten()
        .flat_map(|shader| &shader.uniforms.list)
        .any(|uniform| has_handle(&uniform.control.widget))
    {
        return;
    }
    let items = list::items(cx, cx.state.inspector.scope);
    for item in items
        .iter()
        .filter(|item| item.is_shown && item.source.is_none() && has_handle(&item.uniform.control.widget))
        .take(32)
    {
        let siblings =
            || items.iter().filter(|other| other.is_shown && parent(&other.uniform.name) == parent(&item.uniform.name));
        let tint = siblings().find(|other| other.uniform.name.ends_with(".color") && other.numbers.len() >= 3);
        let color = tint.map_or(theme::rgb(0xffe2a8), |tint| {
            egui::Rgba::from_rgb(tint.numbers[0] as f32, tint.numbers[1] as f32, tint.numbers[2] as f32).into()
        });
        let (name, value) = (words::label(&item.uniform.name), DVec3::from_slice(&item.numbers));
        let moved = if item.uniform.control.widget == Widget::Position {
            let partner = siblings().find(|other| {
                other.uniform.control.widget == Widget::Position && other.index != item.index && other.source.is_none()
            });
            lens.knob(ui, &name, value, partner.map(|other| DVec3::from_slice(&other.numbers)), color)
        } else {
            let (centre, reach) = (DVec3::from(camera.target), camera.view_height() * 0.38);
            let tip = lens.knob(ui, &name, centre + value.normalize_or(DVec3::Y) * reach, Some(centre), color);
            tip.map(|tip| {
                (tip - centre).normalize_or(DVec3::Y) * if value.length() > 1.05 { value.length() } else { 1.0 }
            })
        };
        if let Some(moved) = moved {
            item.set(&mut cx.state.draft, &[&short(moved)[..], &item.numbers[3..]].concat());
        }
    }
}
