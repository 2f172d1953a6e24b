//! The timeline under the picture: the loop, the sound's wave, and the keys.

mod header;
mod lane;
mod panel;
mod playhead;
mod ruler;
mod scale;
mod track;

pub use panel::{Timeline, TimelineContext};
pub use playhead::Playhead;
