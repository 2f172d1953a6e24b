//! The part of each frame that belongs to the clock, the keyboard and devices.

use egui::Ui;
use shaderkiln_scene::inputs::{FeedKind, Moment};

use super::projector;
use super::state::Shell;
use crate::document::Gesture;
use crate::ui::timeline::Playhead;
use crate::ui::viewport;

/// Before the panels.
pub fn begin(shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    let scene = shell.status.scene();

    // While the preset's text has an error it could take no change, so the controllers' last words wait in their inbox.
    if let Some(scene) = scene
        && shell.document.preset_error.is_none()
    {
        state.device_access.obey_controllers(&mut state.draft.preset, scene, &mut state.actions);
        if let Err(refusal) = state.draft.commit(shell.document, Gesture::Controller) {
            state.actions.say_refusal(&refusal);
        }

        if let Some(sound) = &scene.sound
            && state.awaited_sound.as_ref() == Some(&sound.path)
        {
            state.awaited_sound = None;
            state.draft.preset.loop_at(sound.seconds());
        }
    }

    let preset = &state.draft.preset;
    state.request.clock.set_duration(preset.duration);

    let is_parked = !state.shows_timeline() && !scene.is_some_and(|scene| scene.is_animated(preset));
    let seconds = if is_parked { 0.0 } else { state.request.clock.seconds() };
    state.playhead = Playhead { moment: Moment { seconds, bands: shell.status.bands }, is_parked, stop_at: None };
}

/// After the panels, and after the actions that they have asked for.
pub fn end(ui: &Ui, shell: &mut Shell<'_>) {
    projector::show(ui.ctx(), shell);
    let state = &mut *shell.state;
    let scene = shell.status.scene();

    if let Some(seconds) = state.playhead.stop_at {
        state.request.clock.stop_at(seconds);
    }

    if !(state.projector.is_open && state.projector.has_keyboard) {
        let is_typing = state.is_typing(ui.ctx()) || state.shows_gallery;
        let is_open = !is_typing && scene.is_some_and(|scene| scene.is_fed_by(&FeedKind::Keyboard));
        ui.input(|input| viewport::report_keys(input, is_open, &mut state.request.keyboard));
    }

    // The projector goes on whatever the editor shows.
    state.request.size = state.projector.size.unwrap_or(state.request.size);
    viewport::ask_for_frame(&mut state.viewport, &mut state.request, shell.status, &state.draft.preset);

    let is_on_show = !state.shows_gallery || state.projector.is_open;
    let is_heard = is_on_show && !state.settings.is_muted && shell.document.hold.is_none();
    state.device_access.follow(&state.draft.preset, scene, is_heard.then_some(state.request.clock));
}
