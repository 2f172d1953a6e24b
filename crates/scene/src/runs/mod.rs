//! Spreads a pass over the runs that its dialect asks for: buffers that are drawn first, or one for each entry point.
//!
//! The result is an ordinary preset. A scene is built from that, and its steps are then put down to the passes that
//! they came from, which still give them their values.

mod compute_toys;
mod expand;
mod expansion;
mod isf;
pub mod shadertoy;
mod tab_files;
mod viewer;

pub use expand::{Runs, expand};
pub use isf::size_input;
pub use tab_files::preset_of_tabs;
