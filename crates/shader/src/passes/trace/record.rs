//! Adds a record to each statement of a module.

use std::ops::Range;

use naga::proc::TypeResolution;
use naga::valid::ModuleInfo;
use naga::{AddressSpace, Block, Expression, Handle, Module, Span, Statement, Type, TypeInner};

use super::faults::{self, Operation};
use super::log::State;
use super::site::{Event, Site, Variable};
use super::values;
use crate::ir;
use crate::passes::builder::{Builder, Value};
use crate::shape::Shape;
use crate::statements::{Mark, Source, VariableKind};

pub struct Recorder<'a> {
    /// As it was before any record was added.
    pub module: &'a Module,
    pub info: &'a ModuleInfo,
    pub source: Source<'a>,
    pub state: State,
    /// The one that is being rewritten.
    pub function: usize,
    pub sites: Vec<Site>,
    pub operations: Vec<Operation>,
}

type Typed = (Value, Handle<Type>);

/// The variable or the parameter that a pointer leads into.
struct Root {
    /// To the whole of it.
    pointer: Value,
    ty: Handle<Type>,
    variable: Variable,
}

impl Recorder<'_> {
    fn resolution(&self, value: Value) -> &TypeResolution {
        let helper = self.module.functions.iter().nth(self.function).map(|(handle, _)| &self.info[handle]);
        &helper.unwrap_or_else(|| self.info.get_entry_point(self.function - self.module.functions.len()))[value].ty
    }

    fn typed(&self, code: &mut Builder<'_>, value: Value) -> Typed {
        match self.resolution(value) {
            TypeResolution::Handle(ty) => (value, *ty),
            TypeResolution::Value(inner) => (value, code.add_type(inner.clone())),
        }
    }

    fn vector_shape(&self, value: Value) -> Option<Shape> {
        Shape::of(self.resolution(value).inner_with(&self.module.types)).filter(|shape| shape.columns == 1)
    }

    /// Returns the new site, which has the place and the text of these tokens.
    fn record(&mut self, code: &mut Builder<'_>, event: Event, tokens: Range<usize>, values: &[Typed]) -> &mut Site {
        let mut words = vec![code.u32(self.sites.len() as u32 + 1)];
        let layouts = values.iter().map(|&(value, ty)| values::spread(code, value, ty, &mut words)).collect();
        self.state.log.append(code, &words);

        let is_ours = self.source.has_added_entry_points() && self.function >= self.module.functions.len();
        let name = self.source.text(tokens.clone());
        let place = if is_ours { None } else { self.source.place(tokens.clone()) };
        self.sites.push_mut(Site {
            event,
            name,
            place,
            function: self.function,
            token: tokens.start,
            variable: None,
            layouts,
        })
    }

    /// An entry point's inputs are recorded as if it had been called.
    pub fn entry_parameters(&mut self, code: &mut Builder<'_>) {
        if self.function >= self.module.functions.len() {
            let arguments = code.function.arguments.clone();
            let typed = |(index, argument): (u32, &naga::FunctionArgument)| {
                (code.value(Expression::FunctionArgument(index)), argument.ty)
            };
            let values: Vec<Typed> = (0..).zip(&arguments).map(typed).collect();
            let names = arguments.into_iter().map(|argument| argument.name.unwrap_or_default()).collect();
            self.record(code, Event::Call(self.function, names), 0..0, &values).place = None;
        }
    }

    pub fn statement(&mut self, code: &mut Builder<'_>, mut statement: Statement, span: Span) {
        if let Statement::Emit(range) = &statement {
            let values = range.clone();
            code.keep(statement, span);
            return values.for_each(|value| self.operation(code, value));
        }
        let Some(tokens) = self.source.tokens_of(span) else { return code.keep(statement, span) };
        let at = tokens.start;

        match &mut statement {
            Statement::Block(block) if let Some(mark) = self.source.mark_at(at) => {
                return self.declaration(code, std::mem::take(block), mark);
            }
            &mut Statement::Store { pointer, value } => {
                code.keep(statement, span);
                return self.assignment(code, at, pointer, value);
            }
            Statement::Call { function, arguments, .. } => {
                let arguments = arguments.clone();
                self.call(code, tokens.clone(), *function, &arguments);
                code.keep(statement, span);
                return arguments.into_iter().for_each(|argument| self.refresh(code, at, argument));
            }
            Statement::If { condition, reject, .. } if !is_short_circuit(code, reject) => {
                self.condition(code, self.source.condition(at), *condition);
            }
            Statement::Switch { selector, .. } => self.condition(code, self.source.condition(at), *selector),
            Statement::Loop { continuing, break_if: Some(condition), .. } => {
                let test = code.block(|code| self.condition(code, self.source.last_condition(at), *condition));
                continuing.extend_block(test);
            }
            Statement::Return { value } if self.source.word(at) == "return" => {
                let value = value.map(|value| self.typed(code, value));
                self.record(code, Event::Return, tokens, value.as_slice()).name = "return".into();
            }
            Statement::Break | Statement::Continue | Statement::Kill
                if matches!(self.source.word(at), "break" | "continue" | "discard") =>
            {
                let name = self.source.word(at).to_owned();
                self.record(code, Event::Jump, at..at + 1, &[]).name = name;
            }
            Statement::ImageStore { value, .. } => {
                if let Some(shape) = self.vector_shape(*value) {
                    let color = code.as_color(*value, shape);
                    code.set(self.state.stored, color);
                }
                let value = self.typed(code, *value);
                self.record(code, Event::Store, tokens, &[value]).name = "textureStore".into();
            }
            _ => {}
        }

        if matches!(statement, Statement::Kill) {
            self.state.close(code);
        }
        code.keep(statement, span);
    }

    /// Writes what a mark's block holds, in place of that block.
    fn declaration(&mut self, code: &mut Builder<'_>, block: Block, mark: Mark) {
        let locals = &code.function.local_variables;
        let copy = locals.iter().find(|(handle, _)| ir::start_of(locals.get_span(*handle)) == mark.copy_start);
        let mut value = copy.and_then(|(_, local)| local.init);

        // If the mark ends a function, naga has put that function's `return` inside it.
        let mut returns = Vec::new();
        for (statement, span) in block.span_into_iter() {
            match statement {
                Statement::Store { value: stored, .. } => value = Some(stored),
                Statement::Return { .. } => returns.push(statement),
                other => code.keep(other, span),
            }
        }

        if mark.kind != VariableKind::Temporary
            && let Some(value) = value
        {
            let value = self.typed(code, value);
            let site = self.record(code, Event::Declaration(mark.scope), mark.declaration, &[value]);
            site.name = mark.name;
            site.variable = Some(Variable::Local(mark.linked_name));
            if mark.kind == VariableKind::Prologue {
                site.place = None;
            }
        }
        returns.into_iter().for_each(|statement| code.push(statement));
    }

    fn assignment(&mut self, code: &mut Builder<'_>, at: usize, pointer: Value, value: Value) {
        let Some(target) = self.source.assigned(at) else { return };
        let root = self.root(code, pointer);
        let first_word =
            self.source.text(target.clone()).split(['.', '[']).next().unwrap_or("").trim_matches(['(', ')']).to_owned();
        if self.source.kind_of(&first_word, at) != VariableKind::Authors {
            return;
        }

        let event = if self.source.goes_on_assigning(&target) { Event::MoreAssignment } else { Event::Assignment };
        let name = self.source.assigned_as_written(at, &first_word).unwrap_or_else(|| self.source.text(target));
        let value = self.typed(code, value);
        let is_whole = root.as_ref().is_some_and(|root| root.pointer == pointer);

        let site = self.record(code, event, self.source.statement_around(at), &[value]);
        site.name = name;
        if is_whole {
            site.variable = root.map(|root| root.variable);
        } else {
            self.refresh(code, at, pointer);
        }
    }

    /// `None` for a pointer into a buffer.
    fn root(&self, code: &Builder<'_>, pointer: Value) -> Option<Root> {
        let function = &*code.function;
        let (ty, variable) = match function.expressions[pointer] {
            Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => return self.root(code, base),
            Expression::LocalVariable(local) => {
                (function.local_variables[local].ty, Variable::Local(function.local_variables[local].name.clone()?))
            }
            Expression::FunctionArgument(index) => {
                let parameter = &function.arguments[index as usize];
                let TypeInner::Pointer { base, .. } = self.module.types[parameter.ty].inner else { return None };
                (base, Variable::Local(parameter.name.clone()?))
            }
            Expression::GlobalVariable(global)
                if self.module.global_variables[global].space == AddressSpace::Private =>
            {
                let global = &self.module.global_variables[global];
                (global.ty, Variable::Global(global.name.clone()?))
            }
            _ => return None,
        };
        Some(Root { pointer, ty, variable })
    }

    fn refresh(&mut self, code: &mut Builder<'_>, at: usize, pointer: Value) {
        if let Some(Root { pointer, ty, variable }) = self.root(code, pointer) {
            let value = code.load(pointer);
            self.record(code, Event::Refresh, at..at + 1, &[(value, ty)]).variable = Some(variable);
        }
    }

    fn call(
        &mut self,
        code: &mut Builder<'_>,
        tokens: Range<usize>,
        callee: Handle<naga::Function>,
        arguments: &[Value],
    ) {
        let mut values = Vec::new();
        for &argument in arguments {
            let (value, ty) = self.typed(code, argument);
            values.push(match code.types[ty].inner {
                TypeInner::Pointer { base, space: AddressSpace::Function | AddressSpace::Private } => {
                    (code.load(value), base)
                }
                _ => (value, ty),
            });
        }

        let function = &self.module.functions[callee];
        let names = function.arguments.iter().map(|parameter| parameter.name.clone().unwrap_or_default()).collect();
        let name = function.name.clone().unwrap_or_default();
        self.record(code, Event::Call(callee.index(), names), tokens, &values).name = name;
    }

    fn condition(&mut self, code: &mut Builder<'_>, tokens: Option<Range<usize>>, value: Value) {
        if let Some(tokens) = tokens {
            let value = self.typed(code, value);
            self.record(code, Event::Condition, tokens, &[value]);
        }
    }

    fn operation(&mut self, code: &mut Builder<'_>, result: Value) {
        let Some((name, operands)) = faults::risky(&code.function.expressions[result]) else { return };
        let is_operator = matches!(code.function.expressions[result], Expression::Binary { .. });
        let tokens = self.source.tokens_of(code.function.expressions.get_span(result));
        let Some(place) = tokens.and_then(|tokens| self.source.place(tokens)) else { return };

        // A matrix among the operands is left out.
        let shaped = |value: Value| Some((value, self.vector_shape(value)?));
        let Some(result) = shaped(result).filter(|(_, shape)| shape.scalar.is_float()) else { return };
        let values: Vec<_> = [result].into_iter().chain(operands.into_iter().filter_map(shaped)).collect();

        self.operations.push(Operation {
            name,
            is_operator,
            place,
            sizes: values.iter().map(|(_, shape)| shape.rows).collect(),
        });
        self.state.faults.check(code, self.state.log.cursor, self.operations.len() as u32, &values);
    }
}

/// naga turns `&&` and `||` into an `if` whose branches store to a variable that has no name.
fn is_short_circuit(code: &Builder<'_>, reject: &Block) -> bool {
    let Some(&Statement::Store { pointer, .. }) = reject.last() else { return false };
    let Expression::LocalVariable(local) = code.function.expressions[pointer] else { return false };
    code.function.local_variables[local].name.is_none()
}
