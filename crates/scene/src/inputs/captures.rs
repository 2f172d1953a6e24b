//! Where a microphone and a camera leave what they have just taken.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use shaderkiln_base::threads::lock;

use crate::assets::sound::{self, Stereo};
use crate::assets::video::Frame;

/// How much sound is kept, which is enough for a window of the spectrum.
const KEPT_SECONDS: f64 = 0.1;

/// Resampling reads a little way past each sample.
const LAG_SECONDS: f64 = 0.002;

/// The newest samples from a microphone.
#[derive(Clone, Default)]
struct Recording {
    newest: VecDeque<Stereo>,
    rate: u32,
}

#[derive(Default)]
pub struct Captures {
    heard: Mutex<Option<Recording>>,
    seen: Mutex<Option<Arc<Frame>>>,
}

impl Captures {
    pub fn hear(&self, samples: impl Iterator<Item = Stereo>, rate: u32) {
        let kept = (KEPT_SECONDS * f64::from(rate)) as usize;
        let mut heard = lock(&self.heard);
        let recording = heard.get_or_insert_default();

        recording.rate = rate;
        recording.newest.extend(samples);
        recording.newest.drain(..recording.newest.len().saturating_sub(kept));
    }

    pub fn stop_hearing(&self) {
        *lock(&self.heard) = None;
    }

    /// The last window of sound, unless the microphone is off.
    pub fn heard(&self) -> Option<Vec<Stereo>> {
        let Recording { newest, rate } = lock(&self.heard).clone()?;
        let stride = f64::from(rate) / f64::from(sound::RATE);
        let start = newest.len() as f64 - LAG_SECONDS * f64::from(rate) - sound::WINDOW as f64 * stride;

        Some(sound::resample(start, stride, sound::WINDOW, |first, samples| {
            for (index, sample) in (first..).zip(samples) {
                *sample = usize::try_from(index).ok().and_then(|index| newest.get(index).copied()).unwrap_or_default();
            }
        }))
    }

    /// `None` turns the camera's picture off.
    pub fn see(&self, frame: Option<Frame>) {
        *lock(&self.seen) = frame.map(Arc::new);
    }

    pub fn seen(&self) -> Option<Arc<Frame>> {
        lock(&self.seen).clone()
    }
}
