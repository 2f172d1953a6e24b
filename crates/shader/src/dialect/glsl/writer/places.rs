//! Variables: declaring, loading and storing.

use spirv::Op;

use super::body::{Body, Written};
use super::expression::{Expression, Form, Precedence};
use super::stage::Constants;
use super::types;
use crate::dialect::glsl::lowered::UNSET;
use crate::dialect::glsl::spirv::{Effects, Id, Instruction, Type};
use crate::shape::Scalar;

impl Body<'_, '_> {
    /// One use of an operand. That of a pointer loads what it points to.
    pub fn take(&mut self, id: Id) -> Written<Expression> {
        let module = self.stage.module;
        if let Some(constant) = module.constants.get(&id) {
            return Ok(self.constant(constant));
        }
        if let Some(value) = self.use_value(id) {
            return Ok(value);
        }

        let place = self.place(id)?;
        let is_uniform = self.stage.uniforms.contains(&self.usage.path(id).0);
        Ok(if is_uniform { self.program.types.unpack(place, &module.ty(id)) } else { place })
    }

    pub fn take_all(&mut self, ids: &[Id]) -> Written<Vec<Expression>> {
        ids.iter().map(|&id| self.take(id)).collect()
    }

    /// An operand whose text is going to be repeated.
    pub fn take_to_repeat(&mut self, id: Id) -> Written<Expression> {
        self.prepare_to_repeat(id);
        self.take(id)
    }

    pub fn place(&mut self, pointer: Id) -> Written<Expression> {
        let (root, indices) = self.usage.path(pointer);
        let (mut place, mut ty) = (self.variable(root), self.ty(root));

        for index in indices {
            let number = self.stage.module.bits(index).map(|bits| bits as usize);
            place = match number {
                Some(number) => self.program.types.part(&place, &ty, number),
                None if ty.holds_textures() => {
                    return Err(self.error("WGSL cannot choose a texture by a variable index"));
                }
                None => place.index(&self.take(index)?),
            };

            if self.stage.uniforms.contains(&root) {
                place = types::unpadded(place, &ty);
            }
            ty = ty.part(number.unwrap_or(0));
        }
        Ok(place)
    }

    fn variable(&mut self, variable: Id) -> Expression {
        if let Some(known) = self.locals.get(&variable).or(self.stage.globals.get(&variable)) {
            return known.clone();
        }
        if self.is_unset(variable) {
            return Expression::call(&self.type_name(variable), &[]);
        }

        if self.ever_declared.contains(&variable) {
            self.hoisted.insert(variable);
        }
        self.declare_as_zero(variable)
    }

    fn is_unset(&self, variable: Id) -> bool {
        self.stage.module.name(variable).starts_with(UNSET)
    }

    /// Brings a variable into scope, and returns its name.
    pub fn introduce(&mut self, variable: Id) -> String {
        let name = match self.stage.module.name(variable) {
            "param" | "indexable" => "",
            name => name,
        };
        let name = self.claim(variable, name);

        self.ever_declared.insert(variable);
        self.locals.insert(variable, reading(variable, &name));
        name
    }

    pub fn declare_as_zero(&mut self, variable: Id) -> Expression {
        let name = self.introduce(variable);
        self.add_statement(format!("var {name}: {};", self.type_name(variable)), &Effects::default());
        reading(variable, &name)
    }

    pub fn store(&mut self, instruction: &Instruction) -> Written {
        let (pointer, value_id) = (instruction.operands[0], instruction.operands[1]);
        let root = self.usage.path(pointer).0;
        let is_whole = pointer == root;

        // If the value is wanted again, a whole variable can give it back.
        let waiting = if is_whole { self.use_value_as_it_is(value_id) } else { None };
        let value = waiting.map_or_else(|| self.take(value_id), Ok)?;
        let mut effects = value.effects.clone();
        effects.writes.insert(root);

        let is_new = !self.locals.contains_key(&root) && !self.stage.globals.contains_key(&root);
        let is_first = self.usage.changes.get(&root).is_some_and(|change| std::ptr::eq(change.1, instruction));
        if is_whole && is_new && is_first {
            self.declare(root, &value);
        } else if !(is_whole && self.initialise_global(root, &value)) {
            let place = self.place(pointer)?;
            let code = self.assignment(&place, &value, pointer);
            effects.add(&place.effects);

            if is_whole {
                // The old value of the variable is not what a later use wants.
                self.alias(value_id, Expression::default());
            }
            match self.choices.get_mut(&root) {
                Some(sides) => {
                    sides.push(value);
                    self.add_line(code);
                }
                None => drop(self.add_statement(code, &effects)),
            }
        }

        if is_whole {
            let variable = self.variable(root);
            self.alias(value_id, variable);
        }
        Ok(())
    }

    fn assignment(&self, place: &Expression, value: &Expression, pointer: Id) -> String {
        let is_integer = self.ty(pointer).shape().is_some_and(|shape| shape.count() == 1 && !shape.scalar.is_float());
        let code = value.assigned_to(place);

        match &value.form {
            Form::Binary { operator: operator @ ("+" | "-"), right, .. }
                if is_integer
                    && place.precedence == Precedence::Atom
                    && matches!(right.as_str(), "1" | "1u")
                    && code == format!("{} {operator}= {right};", place.text) =>
            {
                format!("{}{operator}{operator};", place.text)
            }
            _ => code,
        }
    }

    fn declare(&mut self, variable: Id, value: &Expression) {
        let type_name = self.type_name(variable);
        if value.text == format!("{type_name}()") {
            self.declare_as_zero(variable);
            return;
        }

        // To index an array that is not in a variable, a driver copies it into one.
        let is_fixed = self.usage.change_count(variable) == 1 && !matches!(self.ty(variable), Type::Array(..));
        let name = self.introduce(variable);
        let line = self.add_statement(
            format!("{} {name} = {};", if is_fixed { "let" } else { "var" }, value.text),
            &value.effects,
        );

        if is_fixed {
            self.locals.insert(variable, Expression::name(name));
        } else {
            self.last_declaration = Some((line, variable));
        }
    }

    /// Moves a global's first value to its declaration, if WGSL allows it there.
    fn initialise_global(&mut self, variable: Id, value: &Expression) -> bool {
        let may_fold = self.stage.constants == Constants::Const;
        if self.is_in_function() || !value.is_constant || !self.stage.module.globals.contains(&variable) {
            return false;
        }
        if !may_fold && (value.text.contains(['*', '/', '+']) || value.precedence < Precedence::Unary) {
            return false;
        }

        self.stage.initializers.insert(variable, value.text.clone());
        let is_fixed =
            self.stage.change_counts.get(&variable) == Some(&1) && !matches!(self.ty(variable), Type::Array(..));
        if let Some(global) = self.stage.globals.get_mut(&variable).filter(|_| is_fixed && may_fold) {
            *global = Expression::literal(&global.text);
        }
        true
    }

    /// Whether an operand is a constant whole number, or a vector of them, with a zero in it.
    pub fn is_integer_zero(&self, id: Id) -> bool {
        let is_zero = |&(scalar, bits): &(Scalar, u32)| !scalar.is_float() && bits == 0;
        super::constants::scalars(self.stage.module, id).iter().any(is_zero)
    }

    /// The variable that glslang made for the result of a `? :`, if this block starts by reading one.
    pub fn choice_read_by(&self, label: Id) -> Option<&Instruction> {
        let first = self.function.blocks[self.block_indices[&label]].instructions.first()?;
        let variable = *first.operands.first()?;
        let is_own = self.stage.module.name(variable).is_empty() && self.function.variables.contains(&variable);
        (first.op == Op::Load && is_own && self.usage.change_count(variable) == 2).then_some(first)
    }
}

/// A variable that can change.
pub fn reading(variable: Id, name: &str) -> Expression {
    let mut expression = Expression::name(name);
    expression.effects.reads.insert(variable);
    expression
}
