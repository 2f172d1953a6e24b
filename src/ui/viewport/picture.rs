//! Lays the viewport out, paints its pictures, and asks for the next frame.

use egui::{Panel, Rect, Role, Sense, Ui, WidgetInfo};

use super::state::{Viewport, ViewportContext};
use super::{bars, handles, inspecting, navigation, overlays};
use crate::preset::Preset;
use crate::render::Picture;
use crate::render::present::Settings;
use crate::scene::{Scene, View};
use crate::ui::widgets::{self, PictureSlot};

pub fn show(ui: &mut Ui, viewport: &mut Viewport, mut cx: ViewportContext<'_>) {
    if !cx.is_bare {
        let is_animated = cx.status.edited.newest().is_some_and(|program| program.is_animated);
        Panel::top("variants").frame(widgets::bar_frame()).show(ui, |ui| {
            bars::variants_and_view(ui, cx.preset, cx.variant, &cx.request.debug.view, cx.actions);
        });
        Panel::bottom("transport").frame(widgets::bar_frame()).show(ui, |ui| {
            let time = if is_animated { bars::Time::Matters } else { bars::Time::IsUnused };
            bars::transport(ui, &mut cx.request.clock, time, cx.commands, cx.actions);
        });
    }

    let (rect, size) = picture_area(ui);
    cx.request.size = size;
    let has_size_as_constant = cx.status.scene().is_some_and(Scene::has_size_as_constant);
    cx.request.debug.screen_size = Some(size).filter(|size| has_size_as_constant && !size.contains(&0));
    if size.contains(&0) {
        return;
    }
    viewport.aspect = f64::from(rect.aspect_ratio());

    // A target has a shape of its own, and no handles.
    cx.request.shown_target.take_if(|name| cx.status.scene().is_some_and(|scene| !scene.targets.contains_key(name)));
    let target = cx.request.shown_target.as_deref().and_then(|name| cx.status.picture_of(Some(name)));
    let room = rect;
    let rect = target.map_or(room, |picture| widgets::fitted(room, picture));

    let response = ui.interact(rect, ui.scope_id().with("picture"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Viewport"));
    navigation::steer(ui, viewport, &mut cx, &response);

    let settings = display_settings(viewport, cx.status.scene(), cx.preset);
    if let Some(picture) = target {
        widgets::picture(ui.painter(), rect, cx.display, PictureSlot::Edited, picture, settings);
    } else {
        paint(ui, viewport, &mut cx, rect, settings);
        cx.status.scene().into_iter().for_each(|scene| handles::show(ui, rect, scene, cx.preset, cx.handles));
    }
    let shown_size = target.or(cx.status.edited.picture.as_ref()).map_or(size, Picture::size);
    inspecting::show(ui, viewport, &mut cx, &response, shown_size);
    overlays::show(ui, viewport, &mut cx, room, settings);

    // Each finished frame asks for the next, so a slow shader never has a queue.
    let is_animated = cx.status.sides().iter().flat_map(|side| &side.program).any(|program| program.is_animated);
    let frames = cx.status.work.frames;
    if is_animated && cx.request.clock.is_playing() && viewport.asked_at_frame.replace(frames) != Some(frames) {
        cx.request.tick += 1;
    }
}

/// The free space on whole pixels, so that each pixel of the picture is one of the screen; and its size in those.
fn picture_area(ui: &Ui) -> (Rect, [u32; 2]) {
    let scale = ui.pixels_per_point();
    let free = ui.available_rect_before_wrap();
    let rect = Rect::from_min_max((free.min * scale).round() / scale, (free.max * scale).round() / scale);

    let is_hidden =
        ui.input(|input| input.viewport().minimized == Some(true) || input.viewport().occluded == Some(true));
    let size = if is_hidden { [0, 0] } else { [rect.width(), rect.height()].map(|side| (side * scale).round() as u32) };
    (rect, size)
}

/// The pinned picture lies over the edited one, up to the wipe.
fn paint(ui: &Ui, viewport: &Viewport, cx: &mut ViewportContext<'_>, rect: Rect, settings: Settings) {
    let painter = ui.ctx().layer_painter(ui.layer_id());

    if let Some(picture) = &cx.status.edited.picture {
        widgets::picture(&painter.with_clip_rect(rect), rect, cx.display, PictureSlot::Edited, picture, settings);
    }
    if let Some(picture) = cx.status.pinned.picture.as_ref().filter(|_| cx.request.pinned.is_some()) {
        let left_part = rect.with_max_x(rect.lerp_inside([viewport.wipe, 0.0]).x);
        widgets::picture(&painter.with_clip_rect(left_part), rect, cx.display, PictureSlot::Pinned, picture, settings);
    }
}

/// The depth view spreads its greys from the nearest to the farthest point of the scene.
fn display_settings(viewport: &Viewport, scene: Option<&Scene>, preset: &Preset) -> Settings {
    let Some(scene) = scene.filter(|scene| scene.debug.view == View::Depth) else {
        return Settings { range: viewport.value_range.map(|end| end as f32), ..Settings::default() };
    };

    let camera = scene.camera(preset, viewport.aspect);
    let eye = camera.eye(viewport.aspect);
    let (centre, radius) = scene.bounds(&scene.preset, |_| true).unwrap_or((camera.target.into(), 1.0));
    let distance = centre.distance(eye.position);
    let distances = [(distance - radius).max(eye.near), distance + radius];

    // An orthographic camera's depth is linear already.
    if camera.ortho_height.is_some() {
        let range = distances.map(|distance| ((distance - eye.near) / (eye.far - eye.near)) as f32);
        Settings { range, ..Settings::default() }
    } else {
        let planes = [eye.near as f32, eye.far as f32];
        Settings { range: distances.map(|distance| distance as f32), planes, ..Settings::default() }
    }
}
