//! A decoded sound, which can be read at any time and any rate.

use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use shaderkiln_base::limits;
use shaderkiln_base::threads::lock;
use tempfile::SpooledTempFile;

use super::resample::resample;
use crate::assets::error::MediaError;

/// The left and the right sample of one moment, from -1 to 1.
pub type Stereo = [f32; 2];

type Stored = [i16; 2];
const FULL_SCALE: f32 = 32768.0;

/// A longer sound goes into a temporary file, since an hour takes over 600 MB.
const MAX_BYTES_IN_MEMORY: usize = 8 << 20;

/// Samples are stored this many at a time. It is a whole number of peaks.
const SAMPLES_PER_WRITE: usize = 1 << 16;
const SAMPLES_PER_PEAK: usize = 256;

#[derive(Debug)]
pub struct Sound {
    pub path: PathBuf,
    /// Samples for each second.
    pub rate: u32,
    length: u64,
    store: Mutex<SpooledTempFile>,
    /// The largest sample in each short stretch, as a byte.
    peaks: Vec<u8>,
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

/// Takes a sound's samples as they are decoded.
pub struct Recorder {
    sound: Sound,
    waiting: Vec<Stored>,
}

impl Recorder {
    pub fn new(path: &Path, rate: u32) -> Result<Self, MediaError> {
        limits::SAMPLE_RATE.check(rate)?;
        let store = Mutex::new(SpooledTempFile::new(MAX_BYTES_IN_MEMORY));
        let sound = Sound { path: path.to_owned(), rate, length: 0, store, peaks: Vec::new(), flaw: None };
        if rate == 0 { Err(MediaError::Empty) } else { Ok(Self { sound, waiting: Vec::new() }) }
    }

    pub fn rate(&self) -> u32 {
        self.sound.rate
    }

    /// In samples.
    pub fn length(&self) -> u64 {
        self.sound.length + self.waiting.len() as u64
    }

    pub fn add(&mut self, samples: &[Stored]) -> Result<(), MediaError> {
        self.waiting.extend_from_slice(samples);
        while self.waiting.len() >= SAMPLES_PER_WRITE {
            self.write(SAMPLES_PER_WRITE)?;
        }
        Ok(())
    }

    pub fn finish(mut self, flaw: Option<String>) -> Result<Sound, MediaError> {
        self.write(self.waiting.len())?;
        if self.sound.length == 0 {
            return Err(flaw.map_or(MediaError::Empty, MediaError::Damaged));
        }
        Ok(Sound { flaw, ..self.sound })
    }

    fn write(&mut self, count: usize) -> Result<(), MediaError> {
        let Self { sound, waiting } = self;
        sound.length += count as u64;
        limits::UNPACKED_BYTES.check(sound.length * size_of::<Stored>() as u64)?;
        lock(&sound.store).write_all(bytemuck::cast_slice(&waiting[..count])).map_err(MediaError::NoRoom)?;

        let peak =
            |stretch: &[Stored]| stretch.as_flattened().iter().fold(0, |peak, side| side.unsigned_abs().max(peak));
        sound
            .peaks
            .extend(waiting[..count].chunks(SAMPLES_PER_PEAK).map(|stretch| (peak(stretch) >> 7).min(255) as u8));
        waiting.drain(..count);
        Ok(())
    }
}
