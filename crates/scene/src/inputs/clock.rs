//! The time that shaders see.

use std::time::Instant;

#[derive(Clone, Copy, PartialEq)]
pub struct Clock {
    seconds: f64,
    /// Since when it has been running on from `seconds`.
    running_since: Option<Instant>,
    /// The time at which it starts again from 0.
    duration: Option<f64>,
}

impl Default for Clock {
    fn default() -> Self {
        Self { seconds: 0.0, running_since: Some(Instant::now()), duration: None }
    }
}

impl Clock {
    pub fn seconds(&self) -> f64 {
        self.looped(self.seconds + self.running_since.map_or(0.0, |since| since.elapsed().as_secs_f64()))
    }

    /// A clock that stands still may stand at the very end of its loop, so that a key can be set there.
    pub fn looped(&self, seconds: f64) -> f64 {
        match self.duration {
            Some(duration) if self.is_playing() || seconds != duration => seconds.rem_euclid(duration),
            _ => seconds,
        }
    }

    pub fn duration(&self) -> Option<f64> {
        self.duration
    }

    pub fn set_duration(&mut self, duration: Option<f64>) {
        if self.duration != duration {
            self.seek(self.seconds());
            self.duration = duration;
        }
    }

    pub fn is_playing(&self) -> bool {
        self.running_since.is_some()
    }

    pub fn set_playing(&mut self, plays: bool) {
        self.seconds = self.seconds();
        self.running_since = if plays { Some(Instant::now()) } else { None };
    }

    pub fn seek(&mut self, seconds: f64) {
        self.seconds = seconds;
        if self.is_playing() {
            self.running_since = Some(Instant::now());
        }
    }

    pub fn stop_at(&mut self, seconds: f64) {
        self.seconds = seconds;
        self.running_since = None;
    }
}

/// The year, the month and the day, both from 1, and the seconds since midnight.
pub fn local_date() -> [f64; 4] {
    let now = jiff::Zoned::now().datetime();
    let seconds = now.time().duration_since(jiff::civil::Time::midnight()).as_secs_f64();
    [now.year().into(), now.month().into(), now.day().into(), seconds]
}
