//! Turns the entry point into a plain function, and calls it from a new entry point.
//!
//! That gives a pass one place before the user's code and one after it, however many `return`s the code has.

use naga::{
    Binding, BuiltIn, Expression, Function, FunctionArgument, FunctionResult, Handle, MathFunction, Module, Span,
    Statement, Type, TypeInner,
};

use super::builder::{Builder, VEC4F, Value};
use crate::shape::Shape;

/// The new entry point, while a pass writes it. At first it has the inputs and outputs of the old one.
pub struct Wrapper<'a> {
    pub code: Builder<'a>,
    /// What `call` passes on.
    pub arguments: Vec<Value>,
    inner: Handle<Function>,
    inner_result: Option<FunctionResult>,
    /// What `call` got back.
    returned: Option<Value>,
}

/// `write` has to call the old entry point. It returns what the new one is to return.
pub fn wrap_entry(module: &mut Module, write: impl FnOnce(&mut Wrapper<'_>) -> Option<Value>) {
    let entry = &mut module.entry_points[0].function;
    let outer = Function { arguments: entry.arguments.clone(), result: entry.result.clone(), ..Function::default() };
    let mut inner = std::mem::replace(entry, outer);

    // Only an entry point may have `@location` and `@builtin`.
    let inner_result = inner.result.clone();
    inner.arguments.iter_mut().for_each(|argument| argument.binding = None);
    inner.result.iter_mut().for_each(|result| result.binding = None);
    let count = inner.arguments.len() as u32;
    let inner = module.functions.append(inner, Span::UNDEFINED);

    let mut code = Builder::new(&mut module.types, entry);
    let arguments = (0..count).map(|index| code.value(Expression::FunctionArgument(index))).collect();
    let mut wrapper = Wrapper { code, arguments, inner, inner_result, returned: None };

    let value = write(&mut wrapper);
    wrapper.code.push(Statement::Return { value });
    wrapper.code.finish();
}

impl Wrapper<'_> {
    /// Runs the old entry point, and returns its result.
    pub fn call(&mut self) -> Option<Value> {
        let result_type = self.inner_result.as_ref().map(|result| result.ty);
        self.returned = self.code.call(self.inner, self.arguments.clone(), result_type);
        self.returned
    }

    /// The fragment's `@builtin(position)`.
    pub fn position(&mut self) -> Value {
        self.input(Binding::BuiltIn(BuiltIn::Position { invariant: false }), VEC4F)
    }

    /// If the entry point does not take this input, it does from now on.
    pub fn input(&mut self, binding: Binding, inner: TypeInner) -> Value {
        let is_position = |binding: &Binding| matches!(binding, Binding::BuiltIn(BuiltIn::Position { .. }));
        let is_wanted = |other: &Binding| *other == binding || (is_position(other) && is_position(&binding));
        let arguments = self.code.function.arguments.clone();

        for (index, argument) in (0..).zip(&arguments) {
            let value = self.code.value(Expression::FunctionArgument(index));
            if let Some((found, _)) = self.pick(value, argument.ty, argument.binding.as_ref(), is_wanted) {
                return found;
            }
        }

        let ty = self.code.add_type(inner);
        self.code.function.arguments.push(FunctionArgument { name: None, ty, binding: Some(binding) });
        self.code.value(Expression::FunctionArgument(arguments.len() as u32))
    }

    /// After `call`: the output whose binding `is_wanted` accepts.
    pub fn output(&mut self, is_wanted: impl Fn(&Binding) -> bool) -> Option<(Value, Shape)> {
        let result = self.inner_result.clone()?;
        self.pick(self.returned?, result.ty, result.binding.as_ref(), is_wanted)
    }

    /// After `call`: the depth that the shader wrote, if it writes one.
    pub fn own_depth(&mut self) -> Option<Value> {
        self.output(|binding| *binding == Binding::BuiltIn(BuiltIn::FragDepth)).map(|(depth, _)| depth)
    }

    /// After `call`: the depth that the depth test sees.
    pub fn depth(&mut self) -> Value {
        let depth = self.own_depth().unwrap_or_else(|| {
            let position = self.position();
            self.code.part(position, 2)
        });
        self.code.math(MathFunction::Saturate, depth, None)
    }

    /// Gives the new entry point another output than the old one has.
    pub fn set_result(&mut self, ty: Handle<Type>, binding: Option<Binding>) {
        self.code.function.result = Some(FunctionResult { ty, binding });
    }

    /// `value` itself if it has a wanted binding, or else the member of it that has one.
    fn pick(
        &mut self,
        value: Value,
        ty: Handle<Type>,
        binding: Option<&Binding>,
        is_wanted: impl Fn(&Binding) -> bool,
    ) -> Option<(Value, Shape)> {
        let types = &*self.code.types;
        match (binding, &types[ty].inner) {
            (Some(binding), inner) if is_wanted(binding) => Some((value, Shape::of(inner)?)),
            (None, TypeInner::Struct { members, .. }) => {
                let index = members.iter().position(|member| member.binding.as_ref().is_some_and(&is_wanted))?;
                let shape = Shape::of(&types[members[index].ty].inner)?;
                Some((self.code.part(value, index as u32), shape))
            }
            _ => None,
        }
    }
}
