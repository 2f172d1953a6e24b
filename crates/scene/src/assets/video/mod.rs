//! Moving pictures, which ffmpeg decodes.

mod file;
mod frames;
mod player;

pub use file::{Video, is_moving};
pub use frames::{Frame, Frames};
pub use player::Player;
