//! Defines, as a preset holds them.

use std::path::Path;

use shaderkiln_shader::source::{Define, Defines};

use super::field::{self, Field, Problem};
use super::model::Preset;
use super::node::{Kind, Node};
use super::pass::Pass;

impl Preset {
    /// The preset's, with the pass's own over them.
    pub fn defines_for(&self, pass: &Pass) -> Defines {
        self.defines.iter().chain(&pass.defines).map(|(name, define)| (name.clone(), define.clone())).collect()
    }
}

/// The define that a TOML value stands for.
pub fn read_define(node: &Node) -> Result<Define, Problem> {
    match &node.kind {
        Kind::Bool(is_on) => Ok(Define::Flag(*is_on)),
        Kind::Number(number) if node.has_point || number.fract() != 0.0 => Ok(Define::Float(*number)),
        Kind::Number(number) => Ok(Define::Integer(*number as i64)),
        Kind::Text(text) => Define::expression(text).or_else(|error| field::problem(node, error)),
        _ => field::expected("`true`, `false`, a number, or an expression in quotes", node),
    }
}

impl Field for Define {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        read_define(node).map(|define| *self = define)
    }

    fn write(&self) -> Option<Node> {
        Some(match self {
            Self::Flag(is_on) => Kind::Bool(*is_on).into(),
            Self::Integer(number) => Kind::Number(*number as f64).into(),
            Self::Float(number) => Node { has_point: true, ..Kind::Number(*number).into() },
            Self::Expression(text) => Node::text(text),
        })
    }
}
