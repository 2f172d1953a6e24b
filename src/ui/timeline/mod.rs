//! The timeline under the picture: the loop, the sound's wave, and the keys.

mod lane;
mod panel;
mod playhead;
mod ruler;

pub use panel::{Timeline, TimelineContext};
pub use playhead::Playhead;
