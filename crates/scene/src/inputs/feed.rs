//! A texture whose image is new in each frame.

use std::sync::Arc;

use shaderkiln_base::cache::unique_id;

use super::keyboard::Keyboard;
use crate::assets::Image;
use crate::assets::image::Reading;
use crate::assets::sound::{Stereo, Window};
use crate::assets::video::{Frame, Video};

const AUDIO_COLUMNS: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Feed {
    pub kind: FeedKind,
    pub reading: Reading,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FeedKind {
    /// The spectrum and the wave, a row each.
    Audio,
    /// These two have so many columns, and a row for each side of the sound.
    Spectrum(u32),
    Wave(u32),
    Keyboard,
    Camera,
    Video(Arc<Video>),
}

impl FeedKind {
    pub fn is_sound(&self) -> bool {
        matches!(self, Self::Audio | Self::Spectrum(_) | Self::Wave(_))
    }

    /// Whether it holds numbers in rows that have a meaning, and no picture.
    pub fn is_table(&self) -> bool {
        self.is_sound() || *self == Self::Keyboard
    }
}

impl Feed {
    /// With no samples, that of silence.
    pub fn image_of_sound(&self, heard: &[Stereo]) -> Image {
        let sides = || [0, 1].map(|side| Window::new(heard, |sample| sample[side]));
        let grey = |level: u8| [level, level, level, 255];

        match self.kind {
            FeedKind::Spectrum(columns) => {
                self.table(&sides().map(|side| side.spectrum(columns as usize).collect()), grey)
            }
            FeedKind::Wave(columns) => self.table(&sides().map(|side| side.wave(columns as usize).collect()), grey),
            _ => {
                let window = Window::mixed(heard);
                self.table(&[window.spectrum(AUDIO_COLUMNS).collect(), window.wave(AUDIO_COLUMNS).collect()], red)
            }
        }
    }

    pub fn image_of_keys(&self, now: &Keyboard, before: &Keyboard) -> Image {
        self.table(&now.rows(before).map(|row| row.map(f32::from).to_vec()), red)
    }

    fn table(&self, rows: &[Vec<f32>], texel: fn(u8) -> [u8; 4]) -> Image {
        let pixels = rows.iter().flatten().flat_map(|number| texel((number * 255.0).round() as u8)).collect();
        Frame { id: unique_id(), seconds: 0.0, size: [rows[0].len() as u32, rows.len() as u32], pixels }
            .image(self.reading)
    }
}

/// Shadertoy's textures of sound and keys have one channel.
fn red(level: u8) -> [u8; 4] {
    [level, 0, 0, 255]
}
