//! Hints in comments, such as `@range(0, 1)`, the control that each uniform gets, and what can be wrong with either.

mod control;
mod guess;
mod parse;
pub mod sites;

use shaderkiln_base::words::{Keyword, UnknownWord};

pub use self::control::{Control, Widget};
pub use self::parse::{ATTRIBUTES, Hint, Hints, NAMES, Spanned, number};
use crate::builtin::Builtin;
use crate::shape::{Scalar, Shape};

/// A wrong hint is left out, and shown as a warning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum HintError {
    #[error(transparent)]
    Unknown(#[from] UnknownWord),
    #[error("`@{0}(` is never closed")]
    Unclosed(String),
    #[error("`@{name}` is written like `@{name}({example})`")]
    Usage { name: String, example: &'static str },
    #[error("`@{0}` takes no arguments")]
    NoArguments(String),
    #[error("`@range` needs a minimum below its maximum, and a step above zero")]
    EmptyRange,
    #[error("`@log` needs a range that does not go below zero")]
    NegativeLog,
    #[error("this default does not suit `{name}`: {cause}")]
    UnsuitableDefault { name: String, cause: ValueError },
    #[error("`@{widget}` does not suit the type {shape}")]
    UnsuitableWidget { widget: &'static str, shape: Shape },
    #[error("`{}` does not suit the type {shape}", builtin.word())]
    UnsuitableBuiltin { builtin: Builtin, shape: Shape },
    #[error("`{0}` is not the name of a built-in; write `@auto(time)`, say")]
    NotABuiltin(String),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("`{0}` is not a number")]
    NotANumber(String),
    #[error("`{word}` is not a choice{advice}")]
    NotAChoice { word: String, advice: String },
    #[error("{shape} takes numbers, not {found}")]
    WrongKind { shape: Shape, found: String },
    #[error("{shape} takes {}, not {given}", count_in_words(shape.count()))]
    WrongCount { shape: Shape, given: usize },
    #[error("{} cannot hold {number}", scalar.name())]
    OutOfBounds { scalar: Scalar, number: f64 },
}

fn count_in_words(count: usize) -> String {
    if count == 1 { "one number".to_owned() } else { format!("{count} numbers") }
}
