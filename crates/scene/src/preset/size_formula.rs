//! The width or the height of a target, worked out from the size of the output.

use std::path::Path;

use shaderkiln_base::arithmetic::{self, ArithmeticError, Division};

use super::field::{self, Field, Problem};
use super::{Kind, Node};

/// Such as `floor(width / 3)`.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeFormula(String);

impl SizeFormula {
    pub fn parse(text: &str) -> Result<Self, ArithmeticError> {
        let formula = Self(text.to_owned());
        formula.evaluate([1, 1]).map(|_| formula)
    }

    fn evaluate(&self, [width, height]: [u32; 2]) -> Result<f64, ArithmeticError> {
        let side = |name: &str| {
            [("width", width), ("height", height)].into_iter().find(|side| side.0 == name).map(|side| side.1.into())
        };
        arithmetic::evaluate(&self.0, Division::Exact, &side)
    }

    /// Whether it reads the output's width, and its height.
    pub fn sides_read(&self) -> [bool; 2] {
        ["width", "height"].map(|side| arithmetic::words(&self.0).any(|word| word == side))
    }

    /// Rounded down, and at least 1.
    pub fn pixels(&self, output: [u32; 2]) -> u32 {
        (self.evaluate(output).unwrap_or(1.0) as u32).max(1)
    }
}

impl Default for SizeFormula {
    fn default() -> Self {
        Self("1".to_owned())
    }
}

impl Field for SizeFormula {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        let text = match &node.kind {
            Kind::Text(text) => text.clone(),
            Kind::Number(number) => number.to_string(),
            _ => return field::expected("a formula such as \"width / 4\"", node),
        };
        *self = Self::parse(&text).or_else(|error| field::problem(node, error))?;
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Node::text(&self.0))
    }
}
