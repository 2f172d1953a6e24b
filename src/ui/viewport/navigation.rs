//! The pointer and keys in the viewport: orbit, pan, zoom and fly.

use egui::{EventFilter, InputState, Key, PointerButton, Response, Ui, Vec2};
use glam::DVec3;
use shaderkiln_scene::Scene;
use shaderkiln_scene::inputs::FeedKind;
use shaderkiln_scene::preset::{MeshSource, Preset};
use shaderkiln_shader::Builtin;

use super::shader_input;
use super::state::{Viewport, ViewportContext};
use crate::document::Gesture;
use crate::ui::timeline::Playhead;

const ORBIT_RADIANS_PER_POINT: f64 = 0.008;
const LOOK_RADIANS_PER_POINT: f64 = 0.004;
const ZOOM_PER_SCROLLED_POINT: f64 = 0.003;

/// In distances to the camera's target, each second.
const FLY_SPEED: f64 = 0.6;
const FAST_FLY_SPEED: f64 = 2.0;

/// Points the camera at the user's models, or at everything if there are none.
pub fn frame_scene(scene: &Scene, preset: &mut Preset, aspect: f64, playhead: &mut Playhead) {
    let followed = scene.follow(preset);
    let of_models = scene.bounds(&followed, |mesh| matches!(mesh, MeshSource::File(_)));

    if let Some((centre, radius)) = of_models.or_else(|| scene.bounds(&followed, |_| true)) {
        let mut camera =
            if scene.has_camera_keys(preset) { playhead.camera(scene, preset, aspect) } else { preset.camera.clone() };
        camera.frame(centre, radius, aspect);
        playhead.set_camera(scene, preset, camera);
    }
}

pub fn steer(ui: &Ui, viewport: &mut Viewport, cx: &mut ViewportContext<'_>, picture: &Response) {
    shader_input::report_pointer(ui, cx.request, picture);
    if picture.is_pointer_button_down_on() {
        picture.request_focus();
    }
    let Some(scene) = cx.status.scene() else { return };

    // The arrow keys would otherwise move the focus on.
    if scene.is_fed_by(&FeedKind::Keyboard) {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(picture.id, arrows));
    }

    if let Some(awaited) = &viewport.awaited_mesh
        && scene.draws().any(|(_, draw)| draw.mesh_source() == Some(awaited))
    {
        viewport.awaited_mesh = None;
        scene.bring_model_into_view(cx.preset, viewport.aspect);
    }

    let drag = picture.drag_delta();
    let zoom = if picture.hovered() { ui.input(zoom_factor) } else { 1.0 };
    let flight = if viewport.is_flying && !cx.is_typing { ui.input(flight_step) } else { DVec3::ZERO };
    if (drag == Vec2::ZERO && zoom == 1.0 && flight == DVec3::ZERO) || !uses_camera(scene) {
        return;
    }

    let mut camera = cx.playhead.camera(scene, cx.preset, viewport.aspect);
    let (right, down) = (f64::from(drag.x), f64::from(drag.y));
    let turns = picture.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift);
    if turns && viewport.is_flying {
        camera.look(-right * LOOK_RADIANS_PER_POINT, down * LOOK_RADIANS_PER_POINT);
    } else if turns {
        camera.orbit(-right * ORBIT_RADIANS_PER_POINT, down * ORBIT_RADIANS_PER_POINT);
    } else {
        camera.slide(DVec3::new(-right, down, 0.0) * camera.view_height() / f64::from(picture.rect.height()));
    }

    camera.zoom(zoom);
    if flight != DVec3::ZERO {
        camera.slide(flight * camera.offset().length());
        ui.ctx().request_repaint();
    }

    cx.playhead.set_camera(scene, cx.preset, camera);
    if !picture.dragged() {
        *cx.gesture = Gesture::Burst("camera");
    }
}

/// A shader that has no camera gets a drag as its `mouse` alone.
fn uses_camera(scene: &Scene) -> bool {
    scene.reads(|builtin| {
        !builtin.follows_clock()
            && !matches!(builtin, Builtin::Resolution | Builtin::Viewport | Builtin::AspectRatio | Builtin::Mouse)
    })
}

/// From the wheel, and from a pinch.
fn zoom_factor(input: &InputState) -> f64 {
    (-f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_SCROLLED_POINT).exp() / f64::from(input.zoom_delta())
}

/// How far the keys that are down move the camera in this frame, along its own axes.
fn flight_step(input: &InputState) -> DVec3 {
    if input.modifiers.command {
        return DVec3::ZERO;
    }

    let axis = |less: Key, more: Key| f64::from(input.key_down(more)) - f64::from(input.key_down(less));
    let direction = DVec3::new(axis(Key::A, Key::D), axis(Key::Q, Key::E), axis(Key::W, Key::S));
    let speed = if input.modifiers.shift { FAST_FLY_SPEED } else { FLY_SPEED };
    direction * speed * f64::from(input.stable_dt.min(0.1))
}
