//! What changes from frame to frame, apart from the preset.

mod captures;
mod clock;
mod feed;
mod frame;
mod keyboard;
mod pointer;

pub use captures::Captures;
pub use clock::{Clock, local_date};
pub use feed::{Feed, FeedKind};
pub use frame::{Advance, FrameInputs, Moment, TraceInputs};
pub use keyboard::Keyboard;
pub use pointer::Drag;
