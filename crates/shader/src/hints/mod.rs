//! Hints in comments, such as `@range(0, 1)`, and the control that each uniform gets.

mod control;
mod error;
mod guess;
mod parse;
pub mod sites;
mod widget;

pub use control::Control;
pub use error::{HintError, ValueError};
pub use parse::{ATTRIBUTES, Hint, Hints, NAMES, Spanned, number};
pub use widget::Widget;
