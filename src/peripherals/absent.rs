//! In place of the sound card and MIDI, in a build that does not link ALSA.

use std::sync::{Arc, Mutex};

use shaderkiln_scene::inputs::Captures;

use super::device::{DeviceError, DeviceState};
use super::inbox::Inbox;
use super::playback::Playback;

fn left_out() -> Result<(), DeviceError> {
    Err(DeviceError::refused(
        "this build leaves it out. Install ALSA's headers (libasound2-dev on Debian), and then Shaderkiln with \
         `--features devices`",
    ))
}

pub fn play(_: &Arc<DeviceState>, _: Arc<Mutex<Playback>>) -> Result<(), DeviceError> {
    left_out()
}

pub fn record(_: &Arc<DeviceState>, _: Arc<Captures>) -> Result<(), DeviceError> {
    left_out()
}

pub fn listen(_: &DeviceState, _: &Arc<Inbox>) -> Result<(), DeviceError> {
    left_out()
}
