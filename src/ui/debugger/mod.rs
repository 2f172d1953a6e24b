//! The debugger for one pixel: its tab in the inspector, and the notes that it puts beside the code.

mod notes;
mod panel;
mod rounds;
mod state;

pub use notes::{Note, Notes};
pub use panel::show;
pub use state::Debugger;
