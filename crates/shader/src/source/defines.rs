//! Settings that change a shader's text before it is compiled.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::syntax::lexer::{self, Tokens};

pub type Defines = BTreeMap<String, Define>;

#[derive(Clone, Debug, PartialEq)]
pub enum Define {
    Flag(bool),
    Integer(i64),
    Float(f64),
    /// Made by `Define::expression`, so it cannot end the statement that it is put into.
    Expression(String),
}

#[derive(Debug, thiserror::Error)]
#[error("a define in quotes has to be one expression on one line, such as \"vec2f(0.5)\"")]
pub struct NotAnExpression;

impl Define {
    pub fn expression(text: &str) -> Result<Self, NotAnExpression> {
        let is_plain = |c: char| c.is_alphanumeric() || " _.,()[]<>+-*/%&|^!~=".contains(c);
        let tokens = Tokens::new(text.into());

        let is_whole = !tokens.is_empty() && tokens.comments.is_empty() && lexer::unbalanced_bracket(&tokens).is_none();
        if is_whole && text.chars().all(is_plain) { Ok(Self::Expression(text.into())) } else { Err(NotAnExpression) }
    }

    /// Whether a test for its name passes. Like `#ifdef`, that asks only whether it has been given a value.
    pub fn is_on(&self) -> bool {
        *self != Self::Flag(false)
    }
}

impl Default for Define {
    fn default() -> Self {
        Self::Flag(false)
    }
}

/// As a shader writes it.
impl fmt::Display for Define {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(is_on) => write!(out, "{is_on}"),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Expression(text) => write!(out, "({text})"),
        }
    }
}

/// The names of defines that a shader's text asks about.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct UsedDefines {
    /// Those that a condition tests.
    pub flags: BTreeSet<String>,
    /// Those whose values it reads.
    pub constants: BTreeSet<String>,
}

impl UsedDefines {
    pub fn contains(&self, name: &str) -> bool {
        self.flags.contains(name) || self.constants.contains(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.flags.union(&self.constants)
    }
}
