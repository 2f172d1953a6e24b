//! Lays the viewport out, paints its pictures, and asks for the next frame.

use egui::{Panel, Rect, Role, Sense, Ui, WidgetInfo};
use shaderkiln_render::Picture;
use shaderkiln_render::present::Settings;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{Scene, View};

use super::state::{Viewport, ViewportContext};
use super::{bars, handles, inspecting, navigation, overlays};
use crate::live::{Side, Status, ViewRequest};
use crate::ui::actions::Command;
use crate::ui::timeline::{Playhead, TimelineContext};
use crate::ui::widgets::{self, PictureSlot};

pub fn show(ui: &mut Ui, viewport: &mut Viewport, mut cx: ViewportContext<'_>) {
    if !cx.is_bare {
        bars_and_timeline(ui, viewport, &mut cx);
    }

    let (room, own_size) = picture_area(ui);
    let size = cx.projected.unwrap_or(own_size);
    cx.request.size = size;
    let has_size_as_constant = cx.status.scene().is_some_and(Scene::has_size_as_constant);
    cx.request.debug.screen_size = if has_size_as_constant && !size.contains(&0) { Some(size) } else { None };
    if own_size.contains(&0) {
        return;
    }
    let rect = cx.projected.map_or(room, |size| widgets::fitted_to(room, size));
    viewport.aspect = f64::from(rect.aspect_ratio());

    // A target has a shape of its own, and no handles.
    if let Some(name) = &cx.request.shown_target
        && let Some(scene) = cx.status.scene()
        && !scene.targets.contains_key(name)
    {
        cx.request.shown_target = None;
    }
    let target = cx.request.shown_target.as_deref().and_then(|name| cx.status.picture_of(Some(name)));
    let rect = target.map_or(rect, |picture| widgets::fitted(room, picture));

    let response = ui.interact(rect, ui.scope_id().with("picture"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Viewport"));
    navigation::steer(ui, viewport, &mut cx, &response);

    let settings = display_settings(viewport, cx.status.scene(), cx.preset, cx.playhead);
    if let Some(picture) = target {
        widgets::picture(ui.painter(), rect, cx.display, PictureSlot::Edited, picture, settings);
    } else {
        paint(ui, viewport, &mut cx, rect, settings);
        if let Some(scene) = cx.status.scene() {
            handles::show(ui, rect, scene, cx.preset, cx.handles, cx.playhead);
        }
    }
    let shown_size = target.or(cx.status.edited.picture.as_ref()).map_or(size, Picture::size);
    inspecting::show(ui, viewport, &mut cx, &response, shown_size);
    overlays::show(ui, viewport, &mut cx, room, settings);
}

fn bars_and_timeline(ui: &mut Ui, viewport: &mut Viewport, cx: &mut ViewportContext<'_>) {
    Panel::top("variants").frame(widgets::bar_frame()).show(ui, |ui| {
        bars::variants_and_view(ui, cx.preset, cx.variant, &cx.request.debug.view, cx.actions);
    });

    if cx.commands.is_on(Command::Timeline) {
        Panel::bottom("timeline").frame(widgets::bar_frame()).show(ui, |ui| {
            if cx.is_preset_broken {
                ui.disable();
            }
            let sound = cx.status.scene().and_then(|scene| scene.sound.as_deref());
            let clock = &mut cx.request.clock;
            viewport.timeline.show(
                ui,
                TimelineContext { preset: cx.preset, sound, clock, commands: cx.commands, actions: cx.actions },
            );
        });
    }

    Panel::bottom("transport").frame(widgets::bar_frame()).show(ui, |ui| {
        let time = if cx.playhead.is_parked { bars::Time::IsUnused } else { bars::Time::Matters };
        bars::transport(ui, &mut cx.request.clock, time, cx.commands, cx.actions);
    });
}

/// Each finished frame asks for the next, so a slow shader never has a queue.
pub fn ask_for_frame(viewport: &mut Viewport, request: &mut ViewRequest, status: &Status, preset: &Preset) {
    let moves =
        |side: &Side, preset: &Preset| side.program.as_ref().is_some_and(|program| program.scene.is_animated(preset));
    let is_animated =
        moves(&status.edited, preset) || request.pinned.as_ref().is_some_and(|pinned| moves(&status.pinned, pinned));

    let frames = status.work.frames;
    if is_animated && request.clock.is_playing() && viewport.asked_at_frame != Some(frames) {
        viewport.asked_at_frame = Some(frames);
        request.tick += 1;
    }
}

/// The free space, and its size in pixels. It lies on whole pixels, so that each of the picture's is one of the screen's.
pub fn picture_area(ui: &Ui) -> (Rect, [u32; 2]) {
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
    if let Some(picture) = &cx.status.pinned.picture
        && cx.request.pinned.is_some()
    {
        let left_part = rect.with_max_x(rect.lerp_inside([viewport.wipe, 0.0]).x);
        widgets::picture(&painter.with_clip_rect(left_part), rect, cx.display, PictureSlot::Pinned, picture, settings);
    }
}

/// The depth view spreads its greys from the nearest to the farthest point of the scene.
pub fn display_settings(viewport: &Viewport, scene: Option<&Scene>, preset: &Preset, playhead: &Playhead) -> Settings {
    let Some(scene) = scene.filter(|scene| scene.debug.view == View::Depth) else {
        return Settings { range: viewport.value_range.map(|end| end as f32), ..Settings::default() };
    };

    let camera = playhead.camera(scene, preset, viewport.aspect);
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
