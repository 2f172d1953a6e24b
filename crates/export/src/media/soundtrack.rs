//! The sound that goes with the frames of a video.

use std::io::{BufWriter, Write};

use shaderkiln_scene::assets::sound::Sound;
use tempfile::NamedTempFile;

const SAMPLES_AT_ONCE: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub struct Soundtrack<'a> {
    pub sound: &'a Sound,
    pub start_seconds: f64,
    pub seconds: f64,
    /// Of the clock's loop.
    pub duration: Option<f64>,
}

impl Soundtrack<'_> {
    /// One of the two that every player takes.
    pub fn rate(&self) -> u32 {
        if self.sound.rate == 44_100 { 44_100 } else { 48_000 }
    }

    /// As pairs of little-endian floats. Most of the silence after its end is left for ffmpeg to add.
    pub fn write(&self) -> std::io::Result<NamedTempFile> {
        let file = NamedTempFile::new()?;
        let mut writer = BufWriter::new(file.as_file());
        let rate = f64::from(self.rate());

        let until_silence =
            self.duration.map_or((self.sound.seconds() - self.start_seconds).max(1.0), |_| f64::INFINITY);
        let length = (self.seconds.min(until_silence) * rate).round() as u64;

        for first in (0..length).step_by(SAMPLES_AT_ONCE as usize) {
            let count = SAMPLES_AT_ONCE.min(length - first) as usize;
            let samples = self.sound.read(self.start_seconds + first as f64 / rate, count, self.rate(), self.duration);
            samples.as_flattened().iter().try_for_each(|sample| writer.write_all(&sample.to_le_bytes()))?;
        }

        writer.flush()?;
        drop(writer);
        Ok(file)
    }
}
