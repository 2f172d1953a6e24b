//! A decoded sound, which can be read at any time and any rate.

use std::f64::consts::PI;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};

use shaderkiln_base::threads::lock;
use tempfile::SpooledTempFile;

/// The left and the right sample of one moment, from -1 to 1.
pub type Stereo = [f32; 2];

pub(super) type Stored = [i16; 2];
const FULL_SCALE: f32 = 32768.0;

pub(super) const SAMPLES_PER_PEAK: usize = 256;

#[derive(Debug)]
pub struct Sound {
    pub path: PathBuf,
    /// Samples for each second.
    pub rate: u32,
    pub(super) length: u64,
    pub(super) store: Mutex<SpooledTempFile>,
    /// The largest sample in each short stretch, as a byte.
    pub(super) peaks: Vec<u8>,
    /// What is wrong with it, though it plays.
    pub flaw: Option<String>,
}

impl Sound {
    pub fn seconds(&self) -> f64 {
        self.length as f64 / f64::from(self.rate)
    }

    /// The largest sample between two times, from 0 to 1.
    pub fn peak(&self, from_seconds: f64, to_seconds: f64) -> f32 {
        let index = |seconds: f64| (seconds * f64::from(self.rate)) as usize / SAMPLES_PER_PEAK;
        let end = index(to_seconds).saturating_add(1).min(self.peaks.len());
        let peaks = self.peaks.get(index(from_seconds)..end).unwrap_or_default();
        f32::from(peaks.iter().copied().max().unwrap_or(0)) / 255.0
    }

    /// `count` samples at `rate`, as a clock that loops at `duration` plays them. It is silent where it has none.
    pub fn read(&self, start_seconds: f64, count: usize, rate: u32, duration: Option<f64>) -> Vec<Stereo> {
        let own_rate = f64::from(self.rate);
        let period = duration.map(|seconds| ((seconds * own_rate).round() as i64).max(1));
        let start = (start_seconds * own_rate).clamp(-1e15, 1e15);

        resample(start, own_rate / f64::from(rate), count, |first, samples| {
            let mut done = 0;
            while done < samples.len() {
                let at = period.map_or(first + done as i64, |period| (first + done as i64).rem_euclid(period));
                let until_loop = period.map_or(usize::MAX, |period| (period - at) as usize);
                let length = until_loop.min(samples.len() - done);

                self.copy(at, &mut samples[done..done + length]);
                done += length;
            }
        })
    }

    fn copy(&self, first: i64, samples: &mut [Stereo]) {
        let start = first.max(0);
        let end = (first + samples.len() as i64).min(self.length as i64);
        if start >= end {
            return;
        }

        let mut stored = vec![Stored::default(); (end - start) as usize];
        let mut store = lock(&self.store);
        let sought = store.seek(SeekFrom::Start(start as u64 * size_of::<Stored>() as u64));
        if let Err(error) = sought.and_then(|_| store.read_exact(bytemuck::cast_slice_mut(&mut stored))) {
            log::warn!("the decoded sound cannot be read back: {error}");
        }

        for (sample, stored) in samples[(start - first) as usize..].iter_mut().zip(stored) {
            *sample = stored.map(|side| f32::from(side) / FULL_SCALE);
        }
    }
}

/// How many of the sinc's zeros lie on each side of its middle.
const REACH: usize = 16;
const STEPS_PER_ZERO: usize = 512;

static KERNEL: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let weight = |step: usize| {
        let angle = PI * step as f64 / STEPS_PER_ZERO as f64;
        let blackman = 0.42 + 0.5 * (angle / REACH as f64).cos() + 0.08 * (2.0 * angle / REACH as f64).cos();
        if step == 0 { 1.0 } else { (blackman * angle.sin() / angle) as f32 }
    };
    (0..=REACH * STEPS_PER_ZERO).map(weight).collect()
});

/// Reads samples at another rate, with a windowed sinc. It keeps no state, so that any stretch can be had at once.
///
/// It makes `count` samples that lie `stride` apart in the source, the first at `start`. `fetch` is given an index
/// and a run of zeros, and fills that with the source's samples from the index on, where it has any.
pub fn resample(start: f64, stride: f64, count: usize, fetch: impl FnOnce(i64, &mut [[f32; 2]])) -> Vec<[f32; 2]> {
    if stride == 1.0 {
        let mut samples = vec![[0.0; 2]; count];
        fetch(start.round() as i64, &mut samples);
        return samples;
    }

    // A wider kernel takes out the tones that the lower rate cannot hold.
    let width = stride.max(1.0);
    let reach = REACH as f64 * width;
    let first = (start - reach).floor();
    let mut source = vec![[0.0; 2]; (count as f64 * stride + 2.0 * reach) as usize + 3];
    fetch(first as i64, &mut source);

    let sample = |index: usize| {
        let middle = start - first + index as f64 * stride;
        let near = source.iter().enumerate().take((middle + reach) as usize + 1).skip((middle - reach).ceil() as usize);

        near.fold([0.0; 2], |[left, right], (at, sample)| {
            let weight = kernel((at as f64 - middle).abs() / width) / width as f32;
            [left + weight * sample[0], right + weight * sample[1]]
        })
    };
    (0..count).map(sample).collect()
}

fn kernel(distance: f64) -> f32 {
    let place = distance * STEPS_PER_ZERO as f64;
    match KERNEL.get(place as usize..place as usize + 2) {
        Some(&[before, after]) => before + (after - before) * place.fract() as f32,
        _ => 0.0,
    }
}
