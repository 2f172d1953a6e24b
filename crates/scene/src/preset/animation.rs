//! Which of a model's animations a pass plays.

use std::fmt;
use std::path::Path;

use super::field::{self, Field, Problem};
use super::{Kind, Node};

#[derive(Clone, Debug, PartialEq)]
pub enum Animation {
    Name(String),
    /// From 0.
    Index(u32),
}

impl Animation {
    /// Its place among clips of these names.
    pub fn find<'a>(&self, mut names: impl ExactSizeIterator<Item = &'a str>) -> Option<usize> {
        match self {
            Self::Name(wanted) => names.position(|name| name == wanted),
            Self::Index(index) => Some(*index as usize).filter(|index| *index < names.len()),
        }
    }
}

impl Default for Animation {
    fn default() -> Self {
        Self::Index(0)
    }
}

impl fmt::Display for Animation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => out.write_str(name),
            Self::Index(index) => write!(out, "{index}"),
        }
    }
}

impl Field for Animation {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        *self = match &node.kind {
            Kind::Text(name) => Self::Name(name.clone()),
            Kind::Number(_) => Self::Index(field::read_new(node, folder)?),
            _ => return field::expected("an animation's name or its index", node),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        match self {
            Self::Name(name) => Some(Node::text(name)),
            Self::Index(index) => index.write(),
        }
    }
}
