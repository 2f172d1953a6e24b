//! Keeps a value as the shader works it out, to be drawn in place of the colour.

use std::ops::Range;
use std::path::Path;

use naga::valid::FunctionInfo;
use naga::{
    Expression, Function, GlobalVariable, Handle, Literal, LocalVariable, Scalar, Span, Statement, TypeInner,
    UnaryOperator,
};

use super::added::Instrumented;
use super::builder::{Builder, VEC4F, Value, rebuild_functions};
use crate::compiled::Shader;
use crate::ir;
use crate::shape::Shape;

/// What to look for at some bytes of the user's file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TapKind {
    /// The expression that has just these bytes.
    Expression,
    /// The assignment that starts there. Its value is the one that it stores.
    Store,
    /// A block that was inserted there, and declares one variable.
    Probe,
    /// The argument of `WATCH_FUNCTION`, wherever that is called.
    Passed,
}

/// GLSL has one of this name for each type, which stores its argument and returns it.
pub const WATCH_FUNCTION: &str = "kiln_watched";

/// A value in a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tap {
    /// The function's index in `ir::functions`.
    function: usize,
    point: TapPoint,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum TapPoint {
    Expression(Value),
    /// These two hold the start of their statement's span.
    Store(usize, Value),
    Probe(usize, Handle<LocalVariable>),
}

#[derive(Debug, thiserror::Error)]
pub enum TapError {
    #[error("this line is not inside a function that the shader uses")]
    NotFound,
    #[error("only scalars and vectors can be shown; pick one member or column")]
    Composite,
}

pub fn find(shader: &Shader, kind: TapKind, path: &Path, bytes: &Range<usize>) -> Result<Tap, TapError> {
    let module = &shader.module;
    let origin =
        |span: Span| shader.code.origin_of_span(span).filter(|(file, _)| *file.path == *path).map(|found| found.1);

    for (index, (function, info)) in ir::functions(module).zip(ir::function_infos(module, &shader.info)).enumerate() {
        let point = match kind {
            TapKind::Expression => find_expression(shader, function, info, |span| origin(span).as_ref() == Some(bytes)),
            TapKind::Store => find_store(function, |span| origin(span).is_some_and(|found| found.start == bytes.start)),
            TapKind::Passed if function.name.as_deref() == Some(WATCH_FUNCTION) => find_store(function, |_| true),
            TapKind::Passed => None,
            TapKind::Probe => find_probe(function, |span| origin(span).as_ref() == Some(bytes)),
        };
        let Some(point) = point else { continue };

        let ty = match point {
            TapPoint::Expression(value) | TapPoint::Store(_, value) => info[value].ty.inner_with(&module.types),
            TapPoint::Probe(_, variable) => &module.types[function.local_variables[variable].ty].inner,
        };
        let shape = Shape::of(ty).filter(|shape| shape.columns == 1).ok_or(TapError::Composite)?;
        return Ok(Tap { function: index, point, shape });
    }
    Err(TapError::NotFound)
}

/// Several expressions can share a span, as the steps of `a || b` do. The last is the whole.
fn find_expression(
    shader: &Shader,
    function: &Function,
    info: &FunctionInfo,
    is_wanted: impl Fn(Span) -> bool,
) -> Option<TapPoint> {
    let expressions = &function.expressions;
    let is_whole = |&(value, expression): &(Value, &Expression)| match *expression {
        // In `vector + scalar`, naga widens the scalar and gives the result the scalar's span.
        Expression::Splat { value: scalar, .. } if expressions.get_span(scalar) == expressions.get_span(value) => false,
        _ => !expression.needs_pre_emit() && info[value].ty.inner_with(&shader.module.types).pointer_space().is_none(),
    };

    let mut at_span = expressions.iter().filter(|(value, _)| is_wanted(expressions.get_span(*value)));
    let (value, _) = at_span.rfind(is_whole)?;
    Some(TapPoint::Expression(value))
}

fn find_store(function: &Function, is_wanted: impl Fn(Span) -> bool) -> Option<TapPoint> {
    let mut found = None;
    ir::visit(&function.body, &mut |statement, span| match *statement {
        Statement::Store { value, .. } if is_wanted(span) => found = Some(TapPoint::Store(start_of(span), value)),
        _ => {}
    });
    found
}

fn find_probe(function: &Function, is_wanted: impl Fn(Span) -> bool) -> Option<TapPoint> {
    // naga makes variables of its own for `&&` and `||`. Those have no name.
    let variables = &function.local_variables;
    let (variable, _) =
        variables.iter().find(|(handle, local)| local.name.is_some() && is_wanted(variables.get_span(*handle)))?;

    let mut found = None;
    ir::visit(&function.body, &mut |statement, span| match statement {
        Statement::Block(_) if is_wanted(span) => found = Some(TapPoint::Probe(start_of(span), variable)),
        _ => {}
    });
    found
}

fn start_of(span: Span) -> usize {
    span.to_range().map_or(usize::MAX, |bytes| bytes.start)
}

/// Whether this statement is the one that works out `value`.
fn evaluates(statement: &Statement, value: Value) -> bool {
    match *statement {
        Statement::Emit(ref range) => range.index_range().contains(&(value.index() as u32)),
        Statement::Call { result, .. } | Statement::Atomic { result, .. } => result == Some(value),
        Statement::WorkGroupUniformLoad { result, .. }
        | Statement::SubgroupBallot { result, .. }
        | Statement::SubgroupGather { result, .. }
        | Statement::SubgroupCollectiveOperation { result, .. } => result == value,
        _ => false,
    }
}

/// Returns the variable that ends up with the last value, as a colour; all zeros if the value was never worked out.
///
/// The module must still have all of its entry points.
pub(super) fn add(shader: &mut Instrumented, tap: Tap) -> Handle<GlobalVariable> {
    let shown = shader.add_private(VEC4F);
    let is_reached = shader.add_private(TypeInner::Scalar(Scalar::BOOL));
    let keep_value = |code: &mut Builder<'_>, value: Value| {
        let color = code.as_color(value, tap.shape);
        code.set(shown, color);
        let yes = code.value(Expression::Literal(Literal::Bool(true)));
        code.set(is_reached, yes);
    };

    rebuild_functions(&mut shader.module, |code, index, body| {
        let point = if index == tap.function { Some(tap.point) } else { None };
        let mut has_discard = false;

        code.rewrite(body, &mut |code, statement, span| match (statement, point) {
            // The value at a pixel that is discarded later on is often the very thing that the user is looking for.
            (Statement::Kill, _) => {
                let reached = code.get(is_reached);
                let not_reached = code.value(Expression::Unary { op: UnaryOperator::LogicalNot, expr: reached });
                code.when(not_reached, |code| code.keep(Statement::Kill, span));
                has_discard = true;
            }
            (statement, Some(TapPoint::Expression(value))) if evaluates(&statement, value) => {
                code.keep(statement, span);
                keep_value(code, value);
            }
            (statement @ Statement::Store { .. }, Some(TapPoint::Store(start, value))) if start_of(span) == start => {
                code.keep(statement, span);
                keep_value(code, value);
            }
            (Statement::Block(block), Some(TapPoint::Probe(start, variable))) if start_of(span) == start => {
                // If the probe ends a function, naga has put that function's `return` inside it.
                let (returns, others): (Vec<_>, Vec<_>) =
                    block.span_into_iter().partition(|(statement, _)| matches!(statement, Statement::Return { .. }));
                others.into_iter().for_each(|(statement, span)| code.keep(statement, span));

                let pointer = code.value(Expression::LocalVariable(variable));
                let value = code.load(pointer);
                keep_value(code, value);
                returns.into_iter().for_each(|(statement, span)| code.keep(statement, span));
            }
            (statement, _) => code.keep(statement, span),
        });

        // A `discard` that no longer happens opens a way to the end of the function.
        if has_discard {
            let result_type = code.function.result.as_ref().map(|result| result.ty);
            let value = result_type.map(|ty| code.value(Expression::ZeroValue(ty)));
            code.push(Statement::Return { value });
        }
    });
    shown
}
