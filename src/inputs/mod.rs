//! What changes from frame to frame, apart from the preset.

mod clock;
mod frame;
mod pointer;

pub use clock::{Clock, local_date};
pub use frame::{Advance, FrameInputs, TraceInputs};
pub use pointer::Drag;
