//! The code pane: tabs, the text, and the list of problems.

mod buffer;
mod commands;
mod complete;
mod find;
mod highlight;
mod keys;
mod layout;
mod literals;
mod paint;
mod pane;
mod state;
mod text_area;
mod trace_notes;
mod type_tip;
mod wrap;

pub use buffer::{Direction, TextBuffer};
pub use commands::write_defaults;
pub use pane::show;
pub use state::{CodeContext, CodePane, Placement};
