//! What changes from frame to frame, apart from the preset.

mod clock;
mod frame;

pub use clock::Clock;
pub use frame::{Advance, FrameInputs};
