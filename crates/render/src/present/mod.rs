//! Finished pictures: keeping them, reading their pixels, and showing them.

mod display;
mod look;
mod picture;

pub use display::{DISPLAY_SHADER, Display, Settings, Shown};
pub use look::{Alpha, Look, Tone};
pub use picture::{Original, Picture, Route};
