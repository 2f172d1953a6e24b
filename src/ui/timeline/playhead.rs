//! The present moment, for panels that show driven values and set keys.

use shaderkiln_base::words::Keyword;
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::{Camera, CameraPart, Drive, Keys, Preset};
use shaderkiln_scene::{ControlItem, Scene};

/// New keys fall on whole hundredths of a second, which keeps the saved preset readable.
const STEPS_PER_SECOND: f64 = 100.0;

pub(super) fn snapped(seconds: f64) -> f64 {
    (seconds * STEPS_PER_SECOND).round() / STEPS_PER_SECOND + 0.0
}

#[derive(Default)]
pub struct Playhead {
    pub moment: Moment,
    /// Whether the clock on show stands at 0, since nothing depends on it.
    pub is_parked: bool,
    /// Where the clock has to stop after this frame, so that a drag changes one key and does not leave a trail.
    pub stop_at: Option<f64>,
}

impl Playhead {
    /// The time of the key that is here, or else of a new one.
    pub fn key_seconds(&self, keys: Option<&Keys>) -> f64 {
        let now = self.moment.seconds;
        let mut times = keys.into_iter().flat_map(Keys::list).map(|key| key.seconds);
        times.find(|seconds| (seconds - now).abs() < 0.5 / STEPS_PER_SECOND).unwrap_or(snapped(now))
    }

    /// Gives a control new numbers: as a key if it has keys, and else as its value.
    pub fn set(&mut self, item: &ControlItem, preset: &mut Preset, numbers: &[f64]) {
        match item.keys(preset) {
            Some(keys) => {
                let seconds = self.key_seconds(Some(keys));
                self.stop_at = Some(seconds);
                item.set_key(preset, seconds, numbers);
            }
            None => item.set(preset, numbers),
        }
    }

    /// Sets a key with the control's present value, or takes away the one that is here. The clock may run on.
    pub fn toggle_key(&mut self, item: &ControlItem, preset: &mut Preset) {
        let seconds = self.key_seconds(item.keys(preset));
        let numbers = item.driven().shortened(item.numbers_at(preset, Moment { seconds, ..self.moment }));

        if item.keys(preset).is_some_and(|keys| keys.has_key_at(seconds)) {
            item.change_keys(preset, |keys| keys.remove(seconds));
        } else {
            item.set_key(preset, seconds, &numbers);
        }
        self.stop_at = self.stop_at.or(self.is_parked.then_some(seconds));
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

    /// Returns the key's time.
    pub fn key_camera(&mut self, scene: &Scene, preset: &mut Preset, camera: &Camera) -> f64 {
        let seconds = self.key_seconds(preset.drives.get(CameraPart::Position.word()).and_then(Drive::keys));
        scene.key_camera(preset, camera, seconds);
        self.stop_at = self.stop_at.or(self.is_parked.then_some(seconds));
        seconds
    }
}
