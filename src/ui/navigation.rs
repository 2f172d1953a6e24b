//! The pointer and keys in the viewport: orbit, pan, zoom and fly.

use egui::{Key, PointerButton, Response, Ui};
use glam::DVec3;

use super::Cx;
use crate::live::Gesture;
use crate::shader::Builtin;

const RADIANS_PER_POINT: f64 = 0.008;

pub(super) fn frame(cx: &mut Cx<'_>) {
    let (Some(scene), aspect) = (cx.scene(), cx.state.view.aspect) else { return };
    let preset = scene.follow(&cx.state.draft);
    if let Some((centre, radius)) = scene
        .bounds(&preset, |mesh| matches!(mesh, crate::preset::MeshSource::File(_)))
        .or_else(|| scene.bounds(&preset, |_| true))
    {
        cx.state.draft.camera.frame(centre, radius, aspect);
    }
}

pub(super) fn steer(ui: &Ui, cx: &mut Cx<'_>, response: &Response) {
    let fraction = |point: egui::Pos2| {
        ((point - response.rect.min) / response.rect.size()).clamp(egui::Vec2::ZERO, egui::Vec2::splat(1.0))
    };
    cx.state.request.probe = response.hover_pos().filter(|_| !response.dragged()).map(|point| fraction(point).into());
    if let Some(at) = response.hover_pos().or(response.interact_pointer_pos()).map(fraction) {
        let parts = if ui.input(|input| input.pointer.primary_pressed()) { 4 } else { 2 };
        cx.state.request.mouse[..parts].copy_from_slice(&[at.x, at.y, at.x, at.y].map(f64::from)[..parts]);
    }
    if response.is_pointer_button_down_on() {
        response.request_focus();
    }
    let (Some(scene), aspect) = (cx.scene(), cx.state.view.aspect) else { return };
    if cx
        .state
        .view
        .awaited_mesh
        .take_if(|wanted| scene.draws().any(|(_, draw)| draw.mesh_source() == Some(wanted)))
        .is_some()
    {
        scene.bring_model_into_view(&mut cx.state.draft, aspect);
    }

    let (flies, drag) = (cx.state.view.flies, response.drag_delta());
    let is_typing = cx.state.code.has_focus || ui.ctx().text_edit_focused() || cx.state.dialog.is_some();
    let (scroll, pinch, modifiers, seconds, keys) = ui.input(|input| {
        let axis = |less: Key, more: Key| f64::from(input.key_down(more)) - f64::from(input.key_down(less));
        let keys = DVec3::new(axis(Key::A, Key::D), axis(Key::Q, Key::E), axis(Key::W, Key::S));
        let keys = if flies && !is_typing && !input.modifiers.command { keys } else { DVec3::ZERO };
        (input.smooth_scroll_delta.y, input.zoom_delta(), input.modifiers, f64::from(input.stable_dt.min(0.1)), keys)
    });
    let zoom = if response.hovered() { (-f64::from(scroll) * 0.003).exp() / f64::from(pinch) } else { 1.0 };
    // A shader that has no camera gets the drag as its `mouse` alone.
    let has_camera = || {
        scene.reads(|builtin| {
            !builtin.follows_clock() && !matches!(builtin, Builtin::Resolution | Builtin::AspectRatio | Builtin::Mouse)
        })
    };
    if (drag == egui::Vec2::ZERO && zoom == 1.0 && keys == DVec3::ZERO) || !has_camera() {
        return;
    }
    let mut camera = scene.camera(&cx.state.draft, aspect);
    let (x, y) = (f64::from(drag.x), f64::from(drag.y));
    match response.dragged_by(PointerButton::Primary) && !modifiers.shift {
        true if flies => camera.look(-x * RADIANS_PER_POINT / 2.0, y * RADIANS_PER_POINT / 2.0),
        true => camera.orbit(-x * RADIANS_PER_POINT, y * RADIANS_PER_POINT),
        false => camera.slide(DVec3::new(-x, y, 0.0) * camera.view_height() / f64::from(response.rect.height())),
    }
    camera.zoom(zoom);
    if keys != DVec3::ZERO {
        camera.slide(keys * camera.offset().length() * seconds * if modifiers.shift { 2.0 } else { 0.6 });
        ui.ctx().request_repaint();
    }
    cx.state.draft.camera = camera;
    if !response.dragged() {
        cx.gesture = Gesture::Burst("camera");
    }
}
