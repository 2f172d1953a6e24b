//! Writes a GIF that lasts as long as its frames do.

use std::fs::File;

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, ImageError, RgbaImage};

/// A GIF counts in hundredths of a second, and viewers slow down any frame that is shorter than this.
const SHORTEST_DELAY: u32 = 2;

pub struct Gif {
    encoder: GifEncoder<File>,
    fps: f64,
    /// The last frame that was kept, and when it starts. How long it stays is not known yet.
    waiting: Option<(RgbaImage, u32)>,
    frames: u32,
}

impl Gif {
    pub fn new(file: File, fps: f64, frames: u32) -> Result<Self, ImageError> {
        let mut encoder = GifEncoder::new_with_speed(file, 12);
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self { encoder, fps, waiting: None, frames })
    }

    /// Rounding the running time keeps the whole in step.
    fn start_of(&self, frame: u32) -> u32 {
        (f64::from(frame) * 100.0 / self.fps).round() as u32
    }

    /// A frame that would come too soon after the one before, or too near the end, is dropped.
    pub fn add(&mut self, frame: u32, image: RgbaImage) -> Result<(), ImageError> {
        let (start, end) = (self.start_of(frame), self.start_of(self.frames));

        if self.waiting.as_ref().is_none_or(|(_, since)| (start - since).min(end - start) >= SHORTEST_DELAY) {
            self.write_waiting(start)?;
            self.waiting = Some((image, start));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), ImageError> {
        self.write_waiting(self.start_of(self.frames))
    }

    fn write_waiting(&mut self, until: u32) -> Result<(), ImageError> {
        let Some((image, since)) = self.waiting.take() else { return Ok(()) };
        let delay = Delay::from_numer_denom_ms((until - since).clamp(SHORTEST_DELAY, u16::MAX.into()) * 10, 1);
        self.encoder.encode_frame(Frame::from_parts(image, 0, 0, delay))
    }
}
