//! Rules of WGSL, other than uniformity, that browsers enforce and naga does not.

use std::collections::BTreeSet;

use naga::{Block, Expression, Function, Handle, MathFunction, Module, Span, Statement};
use shaderkiln_base::Diagnostic;

use super::compiled::Shader;
use super::ir;
use super::syntax::language::KEYWORDS;
use super::syntax::lexer::{Kind, Tokens};

/// Something that a browser refuses, and the cure.
struct Fault {
    what: &'static str,
    help: &'static str,
}

const ENDLESS_LOOP: Fault = Fault { what: "a loop that nothing leaves", help: "give it a `break` or a `return`" };
const ALIASED_POINTERS: Fault =
    Fault { what: "two pointers to one variable, if one is written through", help: "pass a copy" };
const EQUAL_EDGES: Fault = Fault { what: "`smoothstep` with equal edges", help: "use `step`" };
const CROSSED_LIMITS: Fault = Fault { what: "`clamp` with its low end above its high end", help: "swap them" };
const NOT_FINITE: Fault = Fault { what: "a constant that is NaN or infinite", help: "put the bits into a `let` first" };

/// The faults of the module, which stay however its text is written.
pub fn faults(shader: &Shader) -> Vec<Diagnostic> {
    let module = &shader.module;
    let mut found = Vec::new();
    let mut refuse = |span: Span, Fault { what, help }: Fault| {
        let location = span.to_range().and_then(|bytes| shader.location(&bytes));
        found.push(Diagnostic::error(format!("a browser refuses {what}")).at(location).help(help));
    };

    // For each function so far, the indices of the pointer arguments that it writes through.
    let mut written_arguments: Vec<BTreeSet<u32>> = Vec::new();
    for function in ir::functions(module) {
        for (handle, expression) in function.expressions.iter() {
            if let Some(fault) = fault_of_constants(module, function, expression) {
                refuse(function.expressions.get_span(handle), fault);
            }
        }

        let mut written: Vec<&Expression> = Vec::new();
        ir::visit(&function.body, &mut |statement, span| match statement {
            Statement::Loop { body, break_if: None, .. } if !can_leave(body, true) => refuse(span, ENDLESS_LOOP),
            Statement::Store { pointer, .. } => written.push(ir::root(function, *pointer)),
            Statement::Call { function: called, arguments, .. } => {
                let roots: Vec<_> = arguments.iter().map(|&argument| ir::root(function, argument)).collect();
                for &index in &written_arguments[called.index()] {
                    let variable = roots[index as usize];
                    if roots.iter().filter(|&&other| other == variable).count() > 1 {
                        refuse(span, ALIASED_POINTERS);
                    }
                    written.push(variable);
                }
            }
            _ => {}
        });

        let as_argument = |root: &Expression| match *root {
            Expression::FunctionArgument(index) => Some(index),
            _ => None,
        };
        written_arguments.push(written.into_iter().filter_map(as_argument).collect());
    }
    found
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

fn fault_of_constants(module: &Module, function: &Function, expression: &Expression) -> Option<Fault> {
    let numbers = |handle| constant_numbers(module, function, handle);
    let pairs = |low, high| Some(numbers(low)?.into_iter().zip(numbers(high)?));

    match *expression {
        Expression::Math { fun: MathFunction::SmoothStep, arg: low, arg1: Some(high), .. }
            if pairs(low, high)?.any(|(low, high)| low == high) =>
        {
            Some(EQUAL_EDGES)
        }
        Expression::Math { fun: MathFunction::Clamp, arg1: Some(low), arg2: Some(high), .. }
            if pairs(low, high)?.any(|(low, high)| low > high) =>
        {
            Some(CROSSED_LIMITS)
        }
        Expression::As { expr, kind: naga::ScalarKind::Float, convert: None }
            if numbers(expr)?.into_iter().any(|bits| !f32::from_bits(bits as i64 as u32).is_finite()) =>
        {
            Some(NOT_FINITE)
        }
        _ => None,
    }
}

/// The numbers of a scalar or a vector, if a browser takes it for a constant.
fn constant_numbers(module: &Module, function: &Function, value: Handle<Expression>) -> Option<Vec<f64>> {
    // A `let` hides a constant from a browser.
    if function.named_expressions.contains_key(&value) {
        return None;
    }

    let parts = match function.expressions[value] {
        Expression::Compose { ref components, .. } => components.clone(),
        Expression::Splat { value, size } => vec![value; size as usize],
        _ => vec![value],
    };
    parts.iter().map(|&part| ir::number(module, &function.expressions[part])).collect()
}

/// Finds operators that WGSL lets stand together only with parentheses, and that naga ranks as C does. These are
/// faults of the text alone, which writing the module anew cures.
pub fn missing_parentheses(shader: &Shader) -> Vec<Diagnostic> {
    let tokens = Tokens::new(shader.code.text.clone());
    let error = |[first, second]: [Operator<'_>; 2]| {
        let message = format!("a browser refuses `{}` and `{}` together without parentheses", first.sign, second.sign);
        Diagnostic::error(message)
            .at(shader.location(&tokens.bytes(second.token)))
            .help("put them around the part that is to come first")
    };
    mixed_operators(&tokens).into_iter().map(error).collect()
}

#[derive(Clone, Copy)]
struct Operator<'a> {
    token: usize,
    sign: &'a str,
    family: Family,
}

/// From the tightest to the loosest. Bitwise operators have no rank.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Family {
    Arithmetic,
    Shift,
    Comparison,
    Logic,
    Bitwise,
}

fn family(sign: &str) -> Option<Family> {
    Some(match sign {
        "+" | "-" | "*" | "/" | "%" => Family::Arithmetic,
        "<<" | ">>" => Family::Shift,
        "<" | ">" | "<=" | ">=" | "==" | "!=" => Family::Comparison,
        "&&" | "||" => Family::Logic,
        "&" | "|" | "^" => Family::Bitwise,
        _ => return None,
    })
}

/// The pairs that need parentheses; at most one for an expression.
fn mixed_operators(tokens: &Tokens) -> Vec<[Operator<'_>; 2]> {
    // For each open bracket, the operators of the expression so far.
    let mut open: Vec<Vec<Operator<'_>>> = vec![Vec::new()];
    let mut found = Vec::new();

    for index in 0..tokens.len() {
        let word = tokens.word(index);
        if matches!(word, "(" | "[") || tokens.is(index, Kind::TemplateStart) {
            open.push(Vec::new());
            continue;
        }

        let is_closing = matches!(word, ")" | "]") || tokens.is(index, Kind::TemplateEnd);
        let Some(operators) = open.last_mut() else { break };
        if !is_closing && let Some(family) = family(word) {
            if follows_operand(tokens, index) {
                operators.push(Operator { token: index, sign: word, family });
            }
        } else if is_closing || matches!(word, "," | ";" | ":" | "{" | "}") || word.ends_with('=') {
            found.extend(first_clash(operators));
            operators.clear();
        }
        if is_closing {
            open.pop();
        }
    }
    found
}

fn follows_operand(tokens: &Tokens, index: usize) -> bool {
    let before = tokens.before(index);
    let is_name = index > 0
        && tokens.is(index - 1, Kind::Word)
        && (!KEYWORDS.contains(&before) || matches!(before, "true" | "false"));
    is_name || matches!(before, ")" | "]") || (index > 0 && tokens.is(index - 1, Kind::Number))
}

fn first_clash<'a>(operators: &[Operator<'a>]) -> Option<[Operator<'a>; 2]> {
    // The last operator of each family that no looser one has come after.
    let mut earlier: Vec<Operator<'a>> = Vec::new();

    for &operator in operators {
        let clashes = |other: &&Operator<'a>| match (other.family, operator.family) {
            (Family::Bitwise, _) | (_, Family::Bitwise) | (Family::Logic, Family::Logic) => other.sign != operator.sign,
            (Family::Shift, Family::Shift | Family::Arithmetic) | (Family::Arithmetic, Family::Shift) => true,
            (Family::Comparison, Family::Comparison) => true,
            _ => false,
        };
        if let Some(&other) = earlier.iter().rfind(clashes) {
            return Some([other, operator]);
        }

        earlier.retain(|other| other.family > operator.family);
        earlier.push(operator);
    }
    None
}
