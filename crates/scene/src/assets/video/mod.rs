//! Moving pictures, which ffmpeg decodes.

mod file;
mod frames;

pub use self::file::{Player, Video, is_moving};
pub use self::frames::{Frame, Frames};
