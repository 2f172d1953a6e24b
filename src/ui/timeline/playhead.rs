//! The present moment, for panels that show driven values and set keys.

use shaderkiln_base::words::Keyword;
use shaderkiln_controls::keys;
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::{Camera, CameraPart, Drive, Preset};
use shaderkiln_scene::{ControlItem, Scene};

#[derive(Default)]
pub struct Playhead {
    pub moment: Moment,
    /// Whether the clock on show stands at 0, since nothing depends on it.
    pub is_parked: bool,
    /// Where the clock has to stop after this frame, so that a drag changes one key and does not leave a trail.
    pub stop_at: Option<f64>,
}

impl Playhead {
    /// Gives a control new numbers: as a key if it has keys, and else as its value.
    pub fn set(&mut self, item: &ControlItem, preset: &mut Preset, numbers: &[f64]) {
        if let Some(seconds) = keys::set_control(item, preset, self.moment.seconds, numbers) {
            self.stop_at = Some(seconds);
        }
    }

    /// A key was set or removed at this time. A parked clock is moved there, and any other runs on.
    pub fn key_toggled(&mut self, seconds: f64) {
        if self.is_parked && self.stop_at.is_none() {
            self.stop_at = Some(seconds);
        }
    }

    pub fn camera(&self, scene: &Scene, preset: &Preset, aspect: f64) -> Camera {
        scene.camera_at(preset, aspect, self.moment)
    }

    /// As `set`, for the camera.
    pub fn set_camera(&mut self, scene: &Scene, preset: &mut Preset, camera: Camera) {
        if scene.has_camera_keys(preset) {
            self.stop_at = Some(self.key_camera(scene, preset, &camera));
        } else {
            // A field of view that is driven is not the camera's own.
            preset.camera = Camera { fov_y_degrees: preset.camera.fov_y_degrees, ..camera };
        }
    }

    /// Sets a key with this camera, and returns the key's time.
    pub fn key_camera(&mut self, scene: &Scene, preset: &mut Preset, camera: &Camera) -> f64 {
        let present_keys = preset.drives.get(CameraPart::Position.word()).and_then(Drive::keys);
        let seconds = keys::key_seconds(present_keys, self.moment.seconds);
        scene.key_camera(preset, camera, seconds);
        self.key_toggled(seconds);
        seconds
    }
}
