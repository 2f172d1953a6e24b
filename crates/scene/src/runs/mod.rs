//! Spreads a pass over the runs that its dialect asks for: buffers that are drawn first, or one for each entry point.
//!
//! The result is an ordinary preset. A scene is built from that, and its steps are then put down to the passes that
//! they came from, which still give them their values. This is the half of a dialect that needs a preset's types, and the
//! only place in this crate that tells dialects apart.

mod compute_toys;
mod expand;
mod expansion;
mod isf;
mod shadertoy;
mod viewer;

pub use expand::{Runs, expand};
pub use isf::size_input;
pub use shadertoy::{implied_preset, is_image_tab};
