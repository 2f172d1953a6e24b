//! Textures whose image is new in each frame: sound, the keyboard, a camera and video.

use std::sync::Arc;

use crate::assets::image::{Image, Reading};
use crate::assets::sound::{Stereo, Window};
use crate::assets::video::Video;

const AUDIO_COLUMNS: usize = 512;

/// A texture whose image is new in each frame.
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
    /// The image for a window of sound. With no samples, it is that of silence.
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
        Image::from_rgba8([rows[0].len() as u32, rows.len() as u32], pixels, self.reading)
    }
}

/// Shadertoy's textures of sound and keys have one channel.
fn red(level: u8) -> [u8; 4] {
    [level, 0, 0, 255]
}

const KEY_CODES: usize = 256;

/// The keys, by their codes in JavaScript, as Shadertoy has them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyboard {
    is_held: [bool; KEY_CODES],
    /// How often each has gone down; the count wraps round.
    presses: [u8; KEY_CODES],
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { is_held: [false; KEY_CODES], presses: [0; KEY_CODES] }
    }
}

impl Keyboard {
    /// A key that repeats while it is held is pressed once.
    pub fn set(&mut self, code: u8, is_down: bool) {
        let code = usize::from(code);
        if is_down && !self.is_held[code] {
            self.presses[code] = self.presses[code].wrapping_add(1);
        }
        self.is_held[code] = is_down;
    }

    pub fn release_all(&mut self) {
        self.is_held = [false; KEY_CODES];
    }

    /// Held, pressed since `before`, and toggled. A tap that falls between two frames is held in the second.
    pub fn rows(&self, before: &Self) -> [[bool; KEY_CODES]; 3] {
        let is_pressed = |code: usize| self.presses[code] != before.presses[code];
        [
            std::array::from_fn(|code| self.is_held[code] || is_pressed(code)),
            std::array::from_fn(is_pressed),
            self.presses.map(|count| count % 2 == 1),
        ]
    }
}
