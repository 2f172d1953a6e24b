//! The statements that write records.

use std::ops::Range;

use super::values::Layout;
use crate::statements::Place;

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The variable is in scope among these tokens.
    Declaration(Range<usize>),
    Assignment,
    /// One more component of the assignment before it, which GLSL has as one.
    MoreAssignment,
    Condition,
    Return,
    /// `break`, `continue` or `discard`.
    Jump,
    /// `textureStore`.
    Store,
    /// With the function's index, and the names of the parameters whose values are recorded.
    Call(usize, Vec<String>),
    /// Gives the whole of a variable that has been changed in part, or through a pointer.
    Refresh,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Variable {
    Local(String),
    Global(String),
}

/// A statement that writes a record.
#[derive(Clone, Debug)]
pub struct Site {
    pub event: Event,
    pub name: String,
    /// `None` in code that a dialect has added.
    pub place: Option<Place>,
    /// The index of its function, and of its first token.
    pub function: usize,
    pub token: usize,
    /// The variable that its value is the whole of.
    pub variable: Option<Variable>,
    pub layouts: Vec<Layout>,
}
