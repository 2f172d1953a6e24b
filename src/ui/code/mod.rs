//! The code pane: tabs, the text, and the list of problems.

mod buffer;
mod commands;
mod complete;
mod editing;
mod find;
mod highlight;
mod input_method;
mod keys;
mod page;
mod paint;
mod pane;
mod problems;
mod scrub;
mod state;
mod swatches;
mod tabs;
mod text_area;
mod trace_notes;
mod type_tip;
mod wrap;

pub use buffer::{Direction, TextBuffer};
pub use commands::write_defaults;
pub use pane::show;
pub use state::{CodeContext, CodePane, Placement};
