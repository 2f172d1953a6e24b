//! The threads behind the window. One owns the document; the others build, draw and compile from its snapshots.
//!
//! A save goes only forward: from the owner to the builder, the painter and the window, which is woken only when there
//! is something new to show.

mod build_cache;
mod builder;
mod devices;
mod folding;
mod frame_key;
mod handle;
mod held;
mod jobs;
mod owner;
mod pacing;
mod painter;
mod request;
mod shared;
mod side_painter;
mod signal;
mod slow_frame;
mod status;
#[cfg(test)]
mod tests;
mod tracer;
mod upkeep;
mod watcher;

pub use builder::ERROR_DELAY;
pub use devices::Devices;
pub use handle::{DocumentHandle, Live};
pub use jobs::{Export, Exported, Job, Product};
pub use request::{Inspected, ViewRequest};
pub use status::{Inspection, Side, Status};
pub use watcher::Watching;
