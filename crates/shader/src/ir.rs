//! Ways to look through naga's intermediate representation (IR).

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{
    Block, Expression, Function, Handle, ImageQuery, Literal, Module, SampleLevel, Span, Statement, Type, TypeInner,
};

/// Every function: first the helpers, each after those that it calls, and then the entry points.
pub fn functions(module: &Module) -> impl Iterator<Item = &Function> {
    module.functions.iter().map(|(_, function)| function).chain(module.entry_points.iter().map(|entry| &entry.function))
}

pub fn functions_mut(module: &mut Module) -> impl Iterator<Item = &mut Function> {
    let helpers = module.functions.iter_mut().map(|(_, function)| function);
    helpers.chain(module.entry_points.iter_mut().map(|entry| &mut entry.function))
}

/// 0 for what has no place in the text.
pub fn start_of(span: Span) -> usize {
    span.to_range().map_or(0, |bytes| bytes.start)
}

/// What validation found out about each function, in the order of `functions`.
pub fn function_infos<'a>(module: &'a Module, info: &'a ModuleInfo) -> impl Iterator<Item = &'a FunctionInfo> {
    let helpers = module.functions.iter().map(|(handle, _)| &info[handle]);
    helpers.chain((0..module.entry_points.len()).map(|index| info.get_entry_point(index)))
}

/// Calls `each` for every statement, however deep, in the order of the text.
pub fn visit<'a>(block: &'a Block, each: &mut impl FnMut(&'a Statement, Span)) {
    for (statement, span) in block.span_iter() {
        each(statement, *span);
        for inner in inner_blocks(statement) {
            visit(inner, each);
        }
    }
}

pub fn inner_blocks(statement: &Statement) -> Vec<&Block> {
    match statement {
        Statement::Block(body) => vec![body],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        _ => Vec::new(),
    }
}

pub fn inner_blocks_mut(statement: &mut Statement) -> Vec<&mut Block> {
    match statement {
        Statement::Block(body) => vec![body],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
        _ => Vec::new(),
    }
}

/// The expressions that an expression is worked out from.
pub fn operands(expression: &Expression) -> Vec<Handle<Expression>> {
    use Expression as E;

    let (always, maybe): (&[Handle<E>], &[Option<Handle<E>>]) = match *expression {
        E::Compose { ref components, .. } => (components, &[]),
        E::Access { base: first, index: second } | E::Binary { left: first, right: second, .. } => {
            (&[first, second], &[])
        }
        E::AccessIndex { base: only, .. }
        | E::Splat { value: only, .. }
        | E::Swizzle { vector: only, .. }
        | E::Load { pointer: only }
        | E::Unary { expr: only, .. }
        | E::Derivative { expr: only, .. }
        | E::Relational { argument: only, .. }
        | E::As { expr: only, .. }
        | E::ArrayLength(only) => (&[only], &[]),
        E::Select { condition, accept, reject } => (&[condition, accept, reject], &[]),
        E::Math { arg, arg1, arg2, arg3, .. } => (&[arg], &[arg1, arg2, arg3]),
        E::ImageQuery { image, query: ImageQuery::Size { level } } => (&[image], &[level]),
        E::ImageQuery { image, .. } => (&[image], &[]),
        E::ImageLoad { image, coordinate, array_index, sample, level } => {
            (&[image, coordinate], &[array_index, sample, level])
        }
        E::ImageSample { image, sampler, coordinate, array_index, offset, level, depth_ref, .. } => {
            let [first, second] = match level {
                SampleLevel::Auto | SampleLevel::Zero => [None, None],
                SampleLevel::Exact(only) | SampleLevel::Bias(only) => [Some(only), None],
                SampleLevel::Gradient { x, y } => [Some(x), Some(y)],
            };
            (&[image, sampler, coordinate], &[array_index, offset, depth_ref, first, second])
        }
        _ => (&[], &[]),
    };
    always.iter().chain(maybe.iter().flatten()).copied().collect()
}

/// The variable or the argument that a pointer leads into.
pub fn root(function: &Function, mut pointer: Handle<Expression>) -> &Expression {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } = function.expressions[pointer] {
        pointer = base;
    }
    &function.expressions[pointer]
}

/// The value of a scalar expression that is a literal or a constant.
pub fn number(module: &Module, expression: &Expression) -> Option<f64> {
    match *expression {
        // By way of its digits, so that 0.1 does not become 0.10000000149.
        Expression::Literal(Literal::F32(number)) => number.to_string().parse().ok(),
        Expression::Literal(Literal::F16(number)) => Some(number.into()),
        Expression::Literal(Literal::I32(number)) => Some(number.into()),
        Expression::Literal(Literal::U32(number)) => Some(number.into()),
        Expression::Literal(Literal::Bool(on)) => Some(on.into()),
        Expression::ZeroValue(_) => Some(0.0),
        Expression::Constant(constant) => number(module, &module.global_expressions[module.constants[constant].init]),
        _ => None,
    }
}

/// Whether the type, or any type inside it, is one that is wanted.
pub fn holds_type(module: &Module, ty: Handle<Type>, is_wanted: &dyn Fn(&TypeInner) -> bool) -> bool {
    match &module.types[ty].inner {
        inner if is_wanted(inner) => true,
        TypeInner::Array { base, .. } => holds_type(module, *base, is_wanted),
        TypeInner::Struct { members, .. } => members.iter().any(|member| holds_type(module, member.ty, is_wanted)),
        _ => false,
    }
}

/// Where in the text each loop starts, in order.
pub fn loop_starts(module: &Module) -> Vec<usize> {
    let mut starts = Vec::new();
    for function in functions(module) {
        visit(&function.body, &mut |statement, span| {
            if let Statement::Loop { .. } = statement {
                starts.push(start_of(span));
            }
        });
    }
    starts.sort_unstable();
    starts
}
