//! The spectrum, the wave and the bands of the sound just heard. `assets/page/sound.js` does the same for pages.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use realfft::{RealFftPlanner, RealToComplex};

use super::samples::Stereo;

/// Any sound is brought to this rate first, so that a texel is always the same tone.
pub const RATE: u32 = 44_100;
pub const WINDOW: usize = 2048;

/// The spectrum shows the lower half of its bins, up to 11 kHz.
const SHOWN_BINS: usize = 512;
const SPECTRUM_DECIBELS: Range<f32> = -100.0..-30.0;

/// In hertz, in the order of `Band`.
const BANDS: [Range<f32>; 4] = [20.0..22_050.0, 20.0..250.0, 250.0..4000.0, 4000.0..22_050.0];
/// A sine at full scale has 0.
const BAND_DECIBELS: Range<f32> = -40.0..0.0;

/// From 0 to 1, in the order of `Band`.
pub type Bands = [f64; 4];

static FFT: LazyLock<Arc<dyn RealToComplex<f32>>> = LazyLock::new(|| RealFftPlanner::new().plan_fft_forward(WINDOW));

static BLACKMAN: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let weight = |turn: f32| 0.42 - 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
    (0..WINDOW).map(|index| weight(TAU * index as f32 / WINDOW as f32)).collect()
});

/// The last `WINDOW` samples of one channel, or of both mixed.
pub struct Window {
    samples: Vec<f32>,
    /// Of each bin, divided by `WINDOW`.
    magnitudes: Vec<f32>,
}

impl Window {
    pub fn new(heard: &[Stereo], channel: impl Fn(Stereo) -> f32) -> Self {
        let mut samples: Vec<f32> = heard.iter().copied().map(channel).collect();
        samples.resize(WINDOW, 0.0);

        let mut weighted: Vec<f32> = samples.iter().zip(&*BLACKMAN).map(|(sample, weight)| sample * weight).collect();
        let mut bins = FFT.make_output_vec();
        FFT.process(&mut weighted, &mut bins).expect("both have the lengths that were planned");
        Self { samples, magnitudes: bins.iter().map(|bin| bin.norm() / WINDOW as f32).collect() }
    }

    pub fn mixed(heard: &[Stereo]) -> Self {
        Self::new(heard, |[left, right]| (left + right) / 2.0)
    }

    /// From 0 to 1. With fewer columns than bins, each is the mean of its own.
    pub fn spectrum(&self, columns: usize) -> impl Iterator<Item = f32> {
        (0..columns).map(move |column| {
            let first = column * SHOWN_BINS / columns;
            let bins = &self.magnitudes[first..((column + 1) * SHOWN_BINS / columns).max(first + 1)];
            bins.iter().map(|&magnitude| loudness(magnitude, SPECTRUM_DECIBELS)).sum::<f32>() / bins.len() as f32
        })
    }

    /// The newest samples, around 0.5.
    pub fn wave(&self, columns: usize) -> impl Iterator<Item = f32> {
        self.samples[WINDOW.saturating_sub(columns)..].iter().map(|sample| 0.5 + 0.5 * sample)
    }

    /// Each is the loudness of the sine that has as much power as the band.
    pub fn bands(&self) -> Bands {
        let window_power = BLACKMAN.iter().map(|weight| weight * weight).sum::<f32>() / WINDOW as f32;
        let hertz = |bin: usize| bin as f32 * RATE as f32 / WINDOW as f32;

        BANDS.map(|band| {
            let bins = self.magnitudes.iter().enumerate().filter(|&(bin, _)| band.contains(&hertz(bin)));
            let power: f32 = bins.map(|(_, magnitude)| magnitude * magnitude).sum();
            loudness(2.0 * (power / window_power).sqrt(), BAND_DECIBELS).into()
        })
    }
}

fn loudness(amplitude: f32, decibels: Range<f32>) -> f32 {
    ((20.0 * amplitude.max(1e-10).log10() - decibels.start) / (decibels.end - decibels.start)).clamp(0.0, 1.0)
}
