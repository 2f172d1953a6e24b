//! Variables: declaring, loading and storing.

use shaderkiln_shader::dialect::glsl::UNSET;

use super::body::{Body, Declaration, Placed};
use super::expression::{Expression, Form, Precedence};
use super::lines::Kind;
use super::program::{Constants, Written};
use super::types;
use crate::lowered::COMPILER_VARIABLES;
use crate::spirv::{Effects, Id, Instruction, Type};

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
        let is_uniform = self.stage.uniforms.contains(&self.usage.root(id));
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
            return Expression::zero(&self.type_name(variable));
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
    fn introduce(&mut self, variable: Id) -> String {
        let name = self.stage.module.name(variable);
        let name = self.claim(variable, if COMPILER_VARIABLES.contains(&name) { "" } else { name });

        self.ever_declared.insert(variable);
        self.locals.insert(variable, Expression::variable(variable, &name));
        name
    }

    pub fn declare_as_zero(&mut self, variable: Id) -> Expression {
        let name = self.introduce(variable);
        self.add_statement(Kind::Other, format!("var {name}: {};", self.type_name(variable)), &Effects::default());
        Expression::variable(variable, &name)
    }

    pub fn store(&mut self, instruction: &Instruction) -> Written {
        let (pointer, value_id) = (instruction.operands[0], instruction.operands[1]);
        let root = self.usage.root(pointer);
        let is_whole = pointer == root;

        // If the value is wanted again, a whole variable can give it back.
        let waiting = if is_whole { self.use_value_as_it_is(value_id) } else { None };
        let value = waiting.map_or_else(|| self.take(value_id), Ok)?;
        let mut effects = value.effects.clone();
        effects.writes.insert(root);

        let is_new = !self.locals.contains_key(&root) && !self.stage.globals.contains_key(&root);
        let is_first = self.usage.changes.get(&root).is_some_and(|changes| std::ptr::eq(changes.first, instruction));
        if is_whole && is_new && is_first {
            self.declare(root, &value);
        } else if !(is_whole && self.initialise_global(root, &value)) {
            let place = self.place(pointer)?;
            let is_integer =
                self.ty(pointer).shape().is_some_and(|shape| shape.count() == 1 && !shape.scalar.is_float());
            let code = value.assigned_to(&place, is_integer);
            effects.add(&place.effects);

            if is_whole {
                // The old value of the variable is not what a later use wants.
                self.alias(value_id, Expression::default());
            }
            if self.choices.contains_key(&root) {
                let line = self.add_line(code);
                self.choices.entry(root).or_default().push(Placed { line, expression: value });
            } else {
                self.add_statement(Kind::Simple, code, &effects);
            }
        }

        if is_whole {
            let variable = self.variable(root);
            self.alias(value_id, variable);
        }
        Ok(())
    }

    fn declare(&mut self, variable: Id, value: &Expression) {
        if matches!(value.form, Form::Zero) {
            self.declare_as_zero(variable);
            return;
        }

        // To index an array that is not in a variable, a driver copies it into one.
        let is_fixed = self.usage.change_count(variable) == 1 && !matches!(self.ty(variable), Type::Array(..));
        let name = self.introduce(variable);
        let line = self.add_statement(
            Kind::Other,
            format!("{} {name} = {};", if is_fixed { "let" } else { "var" }, value.text),
            &value.effects,
        );

        if is_fixed {
            self.locals.insert(variable, Expression::name(name));
        } else {
            self.last_declaration = Some(Declaration { line, variable });
        }
    }

    /// Moves a global's first value to its declaration, if WGSL allows it there.
    fn initialise_global(&mut self, variable: Id, value: &Expression) -> bool {
        let may_fold = self.stage.constants == Constants::Const;
        if self.is_in_function() || !value.is_constant || !self.stage.module.globals.contains(&variable) {
            return false;
        }

        // WGSL works out the first value of a variable too, and would refuse the same arithmetic there.
        let has_arithmetic = value.text.contains(['*', '/', '+']) || value.precedence < Precedence::Unary;
        if !may_fold && has_arithmetic {
            return false;
        }

        self.stage.initializers.insert(variable, value.text.clone());
        let is_fixed =
            self.stage.change_counts.get(&variable) == Some(&1) && !matches!(self.ty(variable), Type::Array(..));
        if is_fixed
            && may_fold
            && let Some(global) = self.stage.globals.get_mut(&variable)
        {
            *global = Expression::literal(&global.text);
        }
        true
    }
}
