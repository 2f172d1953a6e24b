//! Rules of WGSL, other than uniformity, that browsers enforce and naga does not.

use naga::{Block, Expression, Function, Handle, MathFunction, Module, Span, Statement};
use shaderkiln_base::Diagnostic;

use super::compiled::Shader;
use super::ir;
use super::syntax::lexer::Tokens;
use super::syntax::mixing::mixed_operators;

/// These are faults of the text alone, which writing the module anew cures.
pub fn missing_parentheses(shader: &Shader) -> Vec<Diagnostic> {
    let tokens = Tokens::new(shader.code.text.clone());
    let error = |[first, second]: [usize; 2]| {
        let message = format!(
            "a browser refuses `{}` and `{}` together without parentheses",
            tokens.word(first),
            tokens.word(second)
        );
        Diagnostic::error(message)
            .at(shader.location(&tokens.bytes(second)))
            .help("put them around the part that is to come first")
    };
    mixed_operators(&tokens).into_iter().map(error).collect()
}

pub fn faults(shader: &Shader) -> Vec<Diagnostic> {
    let module = &shader.module;
    let mut found = Vec::new();
    let mut refuse = |span: Span, (what, help): (&str, &str)| {
        let location = span.to_range().and_then(|bytes| shader.location(&bytes));
        found.push(Diagnostic::error(format!("a browser refuses {what}")).at(location).help(help));
    };

    let mut written_arguments: Vec<Vec<u32>> = Vec::new();
    for function in ir::functions(module) {
        for (handle, expression) in function.expressions.iter() {
            let fault = fault_of_constants(module, function, expression);
            fault.into_iter().for_each(|fault| refuse(function.expressions.get_span(handle), fault));
        }

        let mut written: Vec<Handle<Expression>> = Vec::new();
        ir::visit(&function.body, &mut |statement, span| match statement {
            Statement::Loop { body, break_if: None, .. } if !can_leave(body, true) => {
                refuse(span, ("a loop that nothing leaves", "give it a `break` or a `return`"));
            }
            Statement::Store { pointer, .. } => written.push(root(function, *pointer)),
            Statement::Call { function: called, arguments, .. } => {
                let roots: Vec<_> = arguments.iter().map(|&argument| root(function, argument)).collect();
                for &index in &written_arguments[called.index()] {
                    let variable = &function.expressions[roots[index as usize]];
                    if roots.iter().filter(|&&other| function.expressions[other] == *variable).count() > 1 {
                        refuse(span, ("two pointers to one variable, if one is written through", "pass a copy"));
                    }
                    written.push(roots[index as usize]);
                }
            }
            _ => {}
        });

        let as_argument = |&root: &Handle<Expression>| match function.expressions[root] {
            Expression::FunctionArgument(index) => Some(index),
            _ => None,
        };
        let mut arguments: Vec<u32> = written.iter().filter_map(as_argument).collect();
        arguments.sort_unstable();
        arguments.dedup();
        written_arguments.push(arguments);
    }
    found
}

/// The variable that a pointer leads into.
fn root(function: &Function, mut pointer: Handle<Expression>) -> Handle<Expression> {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } = function.expressions[pointer] {
        pointer = base;
    }
    pointer
}

/// A `break` counts only if no inner loop or switch takes it.
fn can_leave(block: &Block, counts_breaks: bool) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Break => counts_breaks,
        Statement::Return { .. } => true,
        _ => {
            let takes_breaks = matches!(statement, Statement::Loop { .. } | Statement::Switch { .. });
            ir::inner_blocks(statement).into_iter().any(|inner| can_leave(inner, counts_breaks && !takes_breaks))
        }
    })
}

/// What is refused, and the cure.
fn fault_of_constants(
    module: &Module,
    function: &Function,
    expression: &Expression,
) -> Option<(&'static str, &'static str)> {
    // A `let` hides a constant from a browser.
    let numbers = |handle: Handle<Expression>| {
        (!function.named_expressions.contains_key(&handle)).then_some(())?;
        let parts = match function.expressions[handle] {
            Expression::Compose { ref components, .. } => components.clone(),
            Expression::Splat { value, size } => vec![value; size as usize],
            _ => vec![handle],
        };
        parts.iter().map(|&part| ir::number(module, &function.expressions[part])).collect::<Option<Vec<f64>>>()
    };
    let any_pair = |low, high, is_wrong: fn(f64, f64) -> bool| {
        Some(numbers(low)?.into_iter().zip(numbers(high)?).any(|(low, high)| is_wrong(low, high)))
    };

    match *expression {
        Expression::Math { fun: MathFunction::SmoothStep, arg: low, arg1: Some(high), .. } => {
            any_pair(low, high, |low, high| low == high)?.then_some(("`smoothstep` with equal edges", "use `step`"))
        }
        Expression::Math { fun: MathFunction::Clamp, arg1: Some(low), arg2: Some(high), .. } => {
            any_pair(low, high, |low, high| low > high)?
                .then_some(("`clamp` with its low end above its high end", "swap them"))
        }
        Expression::As { expr, kind: naga::ScalarKind::Float, convert: None } => {
            let is_not_finite = numbers(expr)?.into_iter().any(|bits| !f32::from_bits(bits as i64 as u32).is_finite());
            is_not_finite.then_some(("a constant that is NaN or infinite", "put the bits into a `let` first"))
        }
        _ => None,
    }
}
