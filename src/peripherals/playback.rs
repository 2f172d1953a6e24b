//! Keeps what a speaker plays in step with the clock.

use std::sync::Arc;

use shaderkiln_scene::assets::sound::{Sound, Stereo};
use shaderkiln_scene::inputs::Clock;

/// A sound card has a clock of its own. When the two are further apart than this, the sound jumps.
const MAX_DRIFT_SECONDS: f64 = 0.08;

#[derive(Clone)]
pub struct Playback {
    pub sound: Arc<Sound>,
    pub clock: Clock,
}

impl Playback {
    /// The samples that will be heard in `delay` seconds. `place` is the time that the last ones reached, and moves on.
    #[cfg_attr(not(any(feature = "devices", windows, target_os = "macos", test)), expect(dead_code))]
    pub fn next(&self, place: &mut Option<f64>, delay: f64, count: usize, rate: u32) -> Vec<Stereo> {
        let due = self.clock.seconds() + delay;
        let duration = self.clock.duration();
        let drift = |place: f64| match duration {
            Some(duration) => (place - due + duration / 2.0).rem_euclid(duration) - duration / 2.0,
            None => place - due,
        };

        let start = place.filter(|&place| drift(place).abs() < MAX_DRIFT_SECONDS).unwrap_or(due);
        *place = Some(start + count as f64 / f64::from(rate));
        self.sound.read(start, count, rate, duration)
    }
}
