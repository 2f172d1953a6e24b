//! Hints in comments, such as `@range(0, 1)`, and the control that each uniform gets.

mod control;
mod parse;
pub mod sites;

pub use control::{Control, Widget};
pub use parse::{ATTRIBUTES, Hint, HintError, Hints, NAMES, Spanned, ValueError, number};
