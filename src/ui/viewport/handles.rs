//! Handles in the viewport, for `@position` and `@direction` controls and for the chosen object.

use egui::{Color32, CursorIcon, Pos2, Rect, Rgba, Role, Sense, Ui, Vec2, WidgetInfo};
use glam::{DMat4, DVec3};
use shaderkiln_base::words;
use shaderkiln_scene::preset::{Camera, Preset};
use shaderkiln_scene::{ControlItem, Scene, Scope};
use shaderkiln_shader::{Uniform, Widget};

use crate::ui::timeline::Playhead;
use crate::ui::widgets::theme;

const MAX_HANDLES: usize = 32;

/// A viewport with a shorter side has no room for handles.
const MIN_SIDE: f32 = 40.0;

/// How far from the camera's target a direction's handle stands, in heights of the view.
const DIRECTION_REACH: f64 = 0.38;

/// Which handles to show.
#[derive(Clone, Copy)]
pub enum Handles {
    None,
    Controls(Scope),
    Object { pass: usize, object: usize },
}

pub fn show(ui: &Ui, rect: Rect, scene: &Scene, preset: &mut Preset, handles: Handles, playhead: &mut Playhead) {
    if rect.size().min_elem() <= MIN_SIDE {
        return;
    }
    let projection = Projection::new(rect, playhead.camera(scene, preset, rect.aspect_ratio().into()));

    match handles {
        Handles::None => {}
        Handles::Object { pass, object } => {
            if let Some(position) = preset.passes.get(pass).and_then(|pass| Some(pass.objects.get(object)?.position))
                && let Some(moved) = projection.handle(ui, "Object", position.into(), None, theme::ACCENT)
            {
                preset.passes[pass].objects[object].position = rounded(moved);
            }
        }
        Handles::Controls(scope) => control_handles(ui, &projection, &scene.controls(preset, scope), preset, playhead),
    }
}

fn has_handle(uniform: &Uniform) -> bool {
    matches!(uniform.control.widget, Widget::Position | Widget::Direction)
}

fn control_handles(
    ui: &Ui,
    projection: &Projection,
    items: &[ControlItem],
    preset: &mut Preset,
    playhead: &mut Playhead,
) {
    let movable = items.iter().filter(|item| item.is_shown && item.source.is_none() && has_handle(item.uniform()));

    for item in movable.take(MAX_HANDLES) {
        let siblings = || items.iter().filter(|other| other.is_shown && other.parent() == item.parent());
        let name = words::label(&item.uniform().name);
        let numbers = item.numbers_at(preset, playhead.moment);
        let value = DVec3::from_slice(&numbers);

        // A handle takes the `color` that stands beside it in its struct, as a light's does.
        let tint = siblings().find(|other| other.uniform().name.ends_with(".color") && other.numbers.len() >= 3);
        let color = tint.map_or(theme::rgb(0xffe2a8), |tint| {
            Rgba::from_rgb(tint.numbers[0] as f32, tint.numbers[1] as f32, tint.numbers[2] as f32).into()
        });

        let moved = if item.uniform().control.widget == Widget::Position {
            let partner = siblings().find(|other| {
                other.uniform().control.widget == Widget::Position
                    && other.index != item.index
                    && other.source.is_none()
            });
            let tether = partner.map(|other| DVec3::from_slice(&other.numbers_at(preset, playhead.moment)));
            projection.handle(ui, &name, value, tether, color)
        } else {
            projection.direction_handle(ui, &name, value, color)
        };

        if let Some(moved) = moved {
            playhead.set(item, preset, &[&rounded(moved)[..], &numbers[3..]].concat());
        }
    }
}

/// Rounds to three decimals, which keeps the saved preset readable.
fn rounded(point: DVec3) -> [f64; 3] {
    point.to_array().map(|part| (part * 1e3).round() / 1e3)
}

/// Converts between the world and the viewport.
struct Projection {
    rect: Rect,
    camera: Camera,
    clip_from_world: DMat4,
}

impl Projection {
    fn new(rect: Rect, camera: Camera) -> Self {
        let eye = camera.eye(rect.aspect_ratio().into());
        Self { rect, camera, clip_from_world: eye.clip_from_view * eye.view_from_world }
    }

    /// A point behind the camera has no place.
    fn project(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.clip_from_world * point.extend(1.0);
        if clip.w <= 1e-9 || clip.w.is_nan() {
            return None;
        }
        let fractions = [0.5 + clip.x / clip.w / 2.0, 0.5 - clip.y / clip.w / 2.0];
        Some(self.rect.lerp_inside(fractions.map(|fraction| fraction as f32)))
    }

    /// `point`, moved by a step on the screen at its own depth.
    fn moved(&self, point: DVec3, step: Vec2) -> DVec3 {
        let step = 2.0 * step / self.rect.size();
        let in_clip_space =
            self.clip_from_world.project_point3(point) + DVec3::new(step.x.into(), (-step.y).into(), 0.0);
        self.clip_from_world.inverse().project_point3(in_clip_space)
    }

    /// Returns where the point has been dragged to. The handle of a point that is out of sight stays at the edge.
    /// Under the pointer it shows a line to `tether`.
    fn handle(&self, ui: &Ui, name: &str, point: DVec3, tether: Option<DVec3>, color: Color32) -> Option<DVec3> {
        let at = self.rect.shrink(10.0).clamp(self.project(point)?);
        let response =
            ui.interact(Rect::from_center_size(at, Vec2::splat(20.0)), ui.scope_id().with(name), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} handle")));

        let painter = ui.painter_at(self.rect);
        if let Some(tether) = tether.and_then(|tether| self.project(tether))
            && (response.hovered() || response.dragged())
        {
            painter.line_segment([tether, at], (1.5, color));
        }
        painter.circle(at, if response.hovered() { 7.5 } else { 6.0 }, color, (1.5, Color32::from_black_alpha(200)));

        let step = response.on_hover_text(name).on_hover_cursor(CursorIcon::Grab).drag_delta();
        if step == Vec2::ZERO {
            return None;
        }
        let moved = self.moved(point, step);
        if moved.as_vec3().is_finite() { Some(moved) } else { None }
    }

    /// A handle that swings around the camera's target. A vector that is clearly longer than 1 keeps its length.
    fn direction_handle(&self, ui: &Ui, name: &str, direction: DVec3, color: Color32) -> Option<DVec3> {
        let centre = DVec3::from(self.camera.target);
        let tip = centre + direction.normalize_or(DVec3::Y) * self.camera.view_height() * DIRECTION_REACH;
        let moved_tip = self.handle(ui, name, tip, Some(centre), color)?;

        let length = if direction.length() > 1.05 { direction.length() } else { 1.0 };
        Some((moved_tip - centre).normalize_or(DVec3::Y) * length)
    }
}
