//! Has the driver compile heavy shaders in another process first.
//!
//! A driver can take many minutes over a shader, and cannot be interrupted; the software renderer even does it on the
//! queue that frames are drawn with. A process can be ended. If it finishes, the driver's cache on disk spares
//! us the work.

mod child;
mod request;
mod serve;
mod trials;

pub use child::COMMAND;
pub use serve::serve;
pub use trials::{Compiling, Trials, Trust, patience};
