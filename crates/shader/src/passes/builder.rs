//! Writes IR: expressions, with the `Emit` statements that naga wants for them, and statements.

use std::collections::HashMap;

use naga::{
    Arena, BinaryOperator, Block, Expression, Function, FunctionArgument, FunctionResult, GlobalVariable, Handle,
    Literal, LocalVariable, MathFunction, Module, Scalar, ScalarKind, Span, Statement, Type, TypeInner, UniqueArena,
    VectorSize,
};

use crate::ir;
use crate::shape::{self, Shape};

pub type Value = Handle<Expression>;

pub const VEC4F: TypeInner = TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 };

/// Appends to one block of one function.
pub struct Builder<'a> {
    pub types: &'a mut UniqueArena<Type>,
    pub function: &'a mut Function,
    block: Block,
}

/// Gives `edit` each function in turn, with its index in `ir::functions` and its body. What `edit` writes becomes the
/// new body.
pub fn rebuild_functions(module: &mut Module, mut edit: impl FnMut(&mut Builder<'_>, usize, Block)) {
    let helpers = module.functions.iter_mut().map(|(_, function)| function);
    let entries = module.entry_points.iter_mut().map(|entry| &mut entry.function);

    for (index, function) in helpers.chain(entries).enumerate() {
        let body = std::mem::take(&mut function.body);
        let mut builder = Builder::new(&mut module.types, function);
        edit(&mut builder, index, body);
        builder.finish();
    }
}

/// Adds one function for each of these types, which takes a value of it and returns what `write` makes of that.
///
/// They come before all others, since a function can only call earlier ones.
pub fn add_unary_functions(
    module: &mut Module,
    types: &[Handle<Type>],
    write: impl Fn(&mut Builder<'_>, Value, Handle<Type>) -> Value,
) -> HashMap<Handle<Type>, Handle<Function>> {
    let mut functions = Arena::new();
    let mut by_type = HashMap::new();

    for &ty in types {
        by_type.entry(ty).or_insert_with(|| {
            let arguments = vec![FunctionArgument { name: None, ty, binding: None }];
            let result = Some(FunctionResult { ty, binding: None });
            let mut function = Function { arguments, result, ..Function::default() };

            let mut code = Builder::new(&mut module.types, &mut function);
            let argument = code.value(Expression::FunctionArgument(0));
            let value = Some(write(&mut code, argument, ty));
            code.push(Statement::Return { value });
            code.finish();
            functions.append(function, Span::UNDEFINED)
        });
    }

    put_functions_first(module, functions);
    by_type
}

/// Puts the module's own functions after these, so that they can call them.
fn put_functions_first(module: &mut Module, mut functions: Arena<Function>) {
    let moved: Vec<_> = module.functions.drain().map(|(_, function, span)| functions.append(function, span)).collect();
    module.functions = functions;

    for function in ir::functions_mut(module) {
        for (_, expression) in function.expressions.iter_mut() {
            if let Expression::CallResult(callee) = expression {
                *callee = moved[callee.index()];
            }
        }
    }
    rebuild_functions(module, |code, _, body| {
        code.rewrite(body, &mut |code, mut statement, span| {
            if let Statement::Call { function, .. } = &mut statement {
                *function = moved[function.index()];
            }
            code.keep(statement, span);
        });
    });
}

impl<'a> Builder<'a> {
    pub fn new(types: &'a mut UniqueArena<Type>, function: &'a mut Function) -> Self {
        Self { types, function, block: Block::new() }
    }

    /// Makes what has been written the function's body.
    pub fn finish(self) {
        self.function.body = self.block;
    }

    /// What `write` adds, as a block of its own.
    pub fn block(&mut self, write: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.block);
        write(self);
        std::mem::replace(&mut self.block, outer)
    }

    /// Passes every statement of `block` to `write`, which writes it, or something in its place. Inner blocks go first.
    pub fn rewrite(&mut self, block: Block, write: &mut impl FnMut(&mut Self, Statement, Span)) {
        for (mut statement, span) in block.span_into_iter() {
            for inner in ir::inner_blocks_mut(&mut statement) {
                *inner = self.block(|builder| builder.rewrite(std::mem::take(inner), write));
            }
            write(self, statement, span);
        }
    }

    pub fn push(&mut self, statement: Statement) {
        self.block.push(statement, Span::UNDEFINED);
    }

    /// For one of the user's own statements, which keeps its place in the source.
    pub fn keep(&mut self, statement: Statement, span: Span) {
        self.block.push(statement, span);
    }

    pub fn when(&mut self, condition: Value, write: impl FnOnce(&mut Self)) {
        let accept = self.block(write);
        self.push(Statement::If { condition, accept, reject: Block::new() });
    }

    /// Calls a function, and returns its result if it has one.
    pub fn call(
        &mut self,
        function: Handle<Function>,
        arguments: Vec<Value>,
        result: Option<Handle<Type>>,
    ) -> Option<Value> {
        let result =
            result.map(|_| self.function.expressions.append(Expression::CallResult(function), Span::UNDEFINED));
        self.push(Statement::Call { function, arguments, result });
        result
    }

    /// Makes `old` the result of a call at this point, in place of what it was. It must no longer be emitted.
    ///
    /// An expression can only use those before it in its arena, but a call can take any.
    pub fn replace_with_call(&mut self, old: Value, function: Handle<Function>, argument: Value) {
        self.function.expressions[old] = Expression::CallResult(function);
        self.push(Statement::Call { function, arguments: vec![argument], result: Some(old) });
    }

    pub fn add_type(&mut self, inner: TypeInner) -> Handle<Type> {
        self.types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    /// Evaluates an expression at this point.
    pub fn value(&mut self, expression: Expression) -> Value {
        let needs_emit = !expression.needs_pre_emit();
        let value = self.function.expressions.append(expression, Span::UNDEFINED);
        if needs_emit {
            self.emit(value);
        }
        value
    }

    pub fn emit(&mut self, value: Value) {
        self.push(Statement::Emit(naga::Range::new_from_bounds(value, value)));
    }

    pub fn f32(&mut self, number: f32) -> Value {
        self.value(Expression::Literal(Literal::F32(number)))
    }

    pub fn i32(&mut self, number: i32) -> Value {
        self.value(Expression::Literal(Literal::I32(number)))
    }

    pub fn u32(&mut self, number: u32) -> Value {
        self.value(Expression::Literal(Literal::U32(number)))
    }

    /// A pointer to a variable, or a texture itself.
    pub fn global(&mut self, variable: Handle<GlobalVariable>) -> Value {
        self.value(Expression::GlobalVariable(variable))
    }

    /// A pointer to a new local variable, which starts at zero.
    pub fn local(&mut self, inner: TypeInner) -> Value {
        let variable = LocalVariable { name: None, ty: self.add_type(inner), init: None };
        let variable = self.function.local_variables.append(variable, Span::UNDEFINED);
        self.value(Expression::LocalVariable(variable))
    }

    pub fn load(&mut self, pointer: Value) -> Value {
        self.value(Expression::Load { pointer })
    }

    pub fn store(&mut self, pointer: Value, value: Value) {
        self.push(Statement::Store { pointer, value });
    }

    pub fn get(&mut self, variable: Handle<GlobalVariable>) -> Value {
        let pointer = self.global(variable);
        self.load(pointer)
    }

    pub fn set(&mut self, variable: Handle<GlobalVariable>, value: Value) {
        let pointer = self.global(variable);
        self.store(pointer, value);
    }

    /// `variable = select(variable, value, condition)`, which needs no branch.
    pub fn set_if(&mut self, condition: Value, variable: Handle<GlobalVariable>, value: Value) {
        let old = self.get(variable);
        let new = self.select(condition, value, old);
        self.set(variable, new);
    }

    /// A member of a struct or a component of a vector; given a pointer, a pointer to that.
    pub fn part(&mut self, base: Value, index: u32) -> Value {
        self.value(Expression::AccessIndex { base, index })
    }

    pub fn binary(&mut self, left: Value, op: BinaryOperator, right: Value) -> Value {
        self.value(Expression::Binary { op, left, right })
    }

    /// The same, with a literal on the right.
    pub fn binary_with(&mut self, left: Value, op: BinaryOperator, right: Literal) -> Value {
        let right = self.value(Expression::Literal(right));
        self.binary(left, op, right)
    }

    pub fn select(&mut self, condition: Value, accept: Value, reject: Value) -> Value {
        self.value(Expression::Select { condition, accept, reject })
    }

    pub fn math(&mut self, fun: MathFunction, arg: Value, arg1: Option<Value>) -> Value {
        self.value(Expression::Math { fun, arg, arg1, arg2: None, arg3: None })
    }

    pub fn convert(&mut self, value: Value, to: Scalar) -> Value {
        self.value(Expression::As { expr: value, kind: to.kind, convert: Some(to.width) })
    }

    /// A vector of `size` times this scalar, or for a size of 1 the scalar itself.
    pub fn splat(&mut self, value: Value, size: usize) -> Value {
        let sizes = [VectorSize::Bi, VectorSize::Tri, VectorSize::Quad];
        sizes.get(size.wrapping_sub(2)).map_or(value, |&size| self.value(Expression::Splat { size, value }))
    }

    pub fn vec4f(&mut self, components: Vec<Value>) -> Value {
        let ty = self.add_type(VEC4F);
        self.value(Expression::Compose { ty, components })
    }

    /// Any scalar or vector as four floats. A scalar becomes a grey, and alpha is 1 unless it has its own.
    pub fn as_color(&mut self, value: Value, shape: Shape) -> Value {
        let floats = match shape.scalar {
            shape::Scalar::F32 => value,
            _ => self.convert(value, Scalar { kind: ScalarKind::Float, width: 4 }),
        };

        let zero = self.f32(0.0);
        let one = self.f32(1.0);
        match shape.rows {
            1 => self.vec4f(vec![floats, floats, floats, one]),
            2 => self.vec4f(vec![floats, zero, one]),
            3 => self.vec4f(vec![floats, one]),
            _ => floats,
        }
    }
}
