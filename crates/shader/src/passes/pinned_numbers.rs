//! Finds the constants that have to stay in the code of a general form.
//!
//! Where WGSL leaves a result open, a driver that knows an operand may give another than one that does not. It turns
//! `pow(x, 2.0)` into `x * x`, which also works below zero, and `0.0 * x` into 0, even if `x` is NaN. Many shaders rely
//! on that. A driver sees through variables and calls, so every constant that can reach such an operand is pinned, and
//! the driver then knows as much of it as it does in the folded form.

use std::collections::HashSet;

use naga::{BinaryOperator, Expression, Function, MathFunction, Module};

use super::constants;
use super::data_flow::{DataFlow, Node};
use crate::ir;

/// What a driver can make of an operand that it knows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// It turns a power with a small whole exponent into products.
    Exponent,
    /// It works out a power of a base below zero exactly, as in `pow(-1.0, f32(i))`.
    Base,
    /// It drops the other factor of a zero.
    Factor,
    /// It drops one end of a `mix`, at 0 and at 1.
    Weight,
    /// An exponent is worked out from it, or is chosen by it. So any value may matter.
    Ingredient,
}

impl Role {
    fn depends_on(self, numbers: &[f32]) -> bool {
        match self {
            Self::Exponent => numbers.iter().any(|number| [0.0, 1.0, 2.0, 3.0, 4.0].contains(number)),
            Self::Base => numbers.iter().any(|&number| number < 0.0),
            // A zero among other components does not count, or no colour such as pure red could be dragged.
            Self::Factor => numbers.iter().all(|&number| number == 0.0),
            Self::Weight => numbers.iter().all(|number| [0.0, 1.0].contains(number)),
            Self::Ingredient => true,
        }
    }

    /// The other roles are followed only along plain copies. Nearly every number of a shader has a part in some
    /// product, and would else be pinned.
    fn is_followed_everywhere(self) -> bool {
        matches!(self, Self::Exponent | Self::Ingredient)
    }
}

/// Each is a `Node::Value` or a `Node::GlobalStart`.
pub fn find(module: &Module) -> HashSet<Node> {
    let functions: Vec<&Function> = ir::functions(module).collect();
    let mut pending = Vec::new();
    for (function, code) in functions.iter().enumerate() {
        for (_, expression) in code.expressions.iter() {
            let operands = match *expression {
                Expression::Math { fun: MathFunction::Pow, arg, arg1: Some(exponent), .. } => {
                    vec![(arg, Role::Base), (exponent, Role::Exponent)]
                }
                Expression::Math { fun: MathFunction::Mix, arg2: Some(weight), .. } => vec![(weight, Role::Weight)],
                Expression::Binary { op: BinaryOperator::Multiply, left, right } => {
                    vec![(left, Role::Factor), (right, Role::Factor)]
                }
                _ => continue,
            };
            pending.extend(operands.into_iter().map(|(value, role)| (Node::Value { function, value }, role)));
        }
    }

    let flow = DataFlow::of(module);
    let mut pinned = HashSet::new();
    let mut seen = HashSet::new();
    while let Some((node, role)) = pending.pop() {
        if flow.is_unknowable(node) || !seen.insert((node, role)) {
            continue;
        }
        if let Some(numbers) = numbers_of(module, &functions, node) {
            if role.depends_on(&numbers) {
                pinned.insert(node);
            }
            continue;
        }
        let Some(sources) = flow.sources(node) else { continue };

        // An argument has a source for each call, and a driver compiles each call by itself.
        let is_plain_copy = sources.copies.len() == 1 || matches!(node, Node::Argument { .. });
        if is_plain_copy || role.is_followed_everywhere() {
            pending.extend(sources.copies.iter().map(|&source| (source, role)));
        }
        if role.is_followed_everywhere() {
            pending
                .extend(sources.operands.iter().chain(&sources.conditions).map(|&source| (source, Role::Ingredient)));
        }
    }
    pinned
}

/// `None` unless the node is a constant. Its bits are taken for floats.
fn numbers_of(module: &Module, functions: &[&Function], node: Node) -> Option<Vec<f32>> {
    let words = match node {
        Node::Value { function, value } => constants::words(module, &functions[function].expressions, value)?,
        Node::GlobalStart(variable) => {
            constants::words(module, &module.global_expressions, module.global_variables[variable].init?)?
        }
        _ => return None,
    };
    Some(words.into_iter().map(f32::from_bits).collect())
}
