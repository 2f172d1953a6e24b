//! All that a driver is told of a module, as a text that can be compared.
//!
//! naga's IR has no `Eq` or `Hash`. Its `Debug` is exact, but holds spans, which move when a number gets longer.

use std::fmt::{Debug, Write};

use naga::{Block, Module, Statement};

use crate::ir;

pub fn of(module: &Module) -> String {
    let mut text = String::new();
    note(&mut text, (&module.types, &module.constants, &module.global_variables, &module.global_expressions));

    for entry in &module.entry_points {
        note(&mut text, (entry.stage, entry.early_depth_test, entry.workgroup_size));
    }
    for function in ir::functions(module) {
        let filter = function.diagnostic_filter_leaf.is_some();
        note(&mut text, (&function.arguments, &function.result, &function.local_variables, filter));
        function.expressions.iter().for_each(|(_, expression)| note(&mut text, expression));
        note_block(&mut text, &function.body);
    }
    text
}

fn note(text: &mut String, part: impl Debug) {
    // Writing to a string cannot fail.
    let _ = write!(text, "{part:?};");
}

fn note_block(text: &mut String, block: &Block) {
    text.push('{');

    for statement in block {
        match statement {
            // Where one range ends and the next begins means nothing.
            Statement::Emit(range) => range.clone().for_each(|value| note(text, value.index())),
            Statement::Block(_) => {}
            Statement::If { condition, .. } => note(text, ("if", condition)),
            Statement::Loop { break_if, .. } => note(text, ("loop", break_if)),
            Statement::Switch { selector, cases } => {
                note(text, ("switch", selector));
                cases.iter().for_each(|case| note(text, (case.value, case.fall_through)));
            }
            plain => note(text, plain),
        }
        ir::inner_blocks(statement).into_iter().for_each(|inner| note_block(text, inner));
    }
    text.push('}');
}
