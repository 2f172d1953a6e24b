//! The statements of a shader's text, for the debugger: where each one is in the IR, and what to call it.

mod marks;
mod source;

pub use marks::Marked;
pub use source::{Mark, Place, Source, VariableKind};
