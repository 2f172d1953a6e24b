//! The values that wait to be used.
//!
//! SPIR-V names every result. Here a result stays an expression until something uses it, so that it can become part of
//! a larger one. It keeps a free line where it was worked out, and gets a `let` there if it is used twice or if
//! something changes what it reads.

use super::body::{Body, Value};
use super::expression::Expression;
use crate::dialect::glsl::spirv::{Effects, Id};

/// A longer expression gets a name, so that no limit on nesting is reached.
const LONGEST_EXPRESSION: usize = 1500;

impl Body<'_, '_> {
    /// Keeps the result of an instruction until it is used.
    pub fn define(&mut self, id: Id, expression: Expression) {
        self.settle(&expression.effects);
        let is_long = expression.text.len() > LONGEST_EXPRESSION && !expression.is_constant;
        let (free_line, uses_left) = (self.add_line(""), self.usage.uses.get(&id).copied().unwrap_or(0));

        self.track(id, &expression.effects);
        self.values.insert(id, Value { expression, free_line, uses_left });
        if is_long {
            self.bind(id);
        }
    }

    fn track(&mut self, id: Id, effects: &Effects) {
        if !effects.writes.is_empty() {
            self.writers.insert(id);
        } else if !effects.reads.is_empty() {
            self.readers.insert(id);
        }
    }

    /// One use of a waiting value.
    pub fn use_value(&mut self, id: Id) -> Option<Expression> {
        if self.values.get(&id)?.uses_left > 1 {
            self.prepare_to_repeat(id);
        }
        self.use_value_as_it_is(id)
    }

    pub fn use_value_as_it_is(&mut self, id: Id) -> Option<Expression> {
        let value = self.values.get_mut(&id)?;
        value.uses_left = value.uses_left.saturating_sub(1);
        if value.uses_left == 0 {
            self.readers.remove(&id);
            self.writers.remove(&id);
        }
        Some(value.expression.clone())
    }

    /// Gives a waiting value a name, unless its text can just as well be repeated.
    pub fn prepare_to_repeat(&mut self, id: Id) {
        if self.values.get(&id).is_some_and(|value| !value.expression.is_cheap()) {
            self.bind(id);
        }
    }

    /// From here on, a value that is still wanted is read from the variable that it has just been stored in.
    pub fn alias(&mut self, id: Id, variable: Expression) {
        if self.values.get(&id).is_some_and(|value| value.uses_left > 0) {
            self.readers.remove(&id);
            self.writers.remove(&id);
            self.track(id, &variable.effects);

            let free_line = self.add_line("");
            self.values.entry(id).and_modify(|value| (value.expression, value.free_line) = (variable, free_line));
        }
    }

    fn bind(&mut self, id: Id) {
        self.readers.remove(&id);
        self.writers.remove(&id);
        let name = self.temporary_name();

        if let Some(value) = self.values.get_mut(&id) {
            let textures = std::mem::take(&mut value.expression.textures);
            let old = std::mem::replace(&mut value.expression, Expression { textures, ..Expression::name(&name) });
            if self.stage.module.ty(id).holds_numbers() {
                self.lines[value.free_line].code = format!("let {name} = {};", old.text);
            }
        }
    }

    /// Puts any expression into a variable, here. naga then no longer takes it for a constant.
    pub fn bound(&mut self, expression: Expression) -> Expression {
        let name = self.temporary_name();
        self.settle(&expression.effects);
        self.add_line(format!("var {name} = {};", expression.text));
        Expression::name(name)
    }

    /// Binds the waiting values that must come before something with these effects.
    pub fn settle(&mut self, effects: &Effects) {
        let readers = (!effects.writes.is_empty()).then_some(&self.readers).into_iter().flatten();
        let conflicts = |id: &&Id| self.values[id].expression.effects.conflicts_with(effects);
        let conflicting: Vec<Id> = self.writers.iter().chain(readers).filter(conflicts).copied().collect();
        conflicting.into_iter().for_each(|id| self.bind(id));
    }

    /// What has side effects must happen whichever way a branch goes.
    pub fn settle_before_branch(&mut self) {
        self.writers.clone().into_iter().for_each(|id| self.bind(id));
    }

    /// A later round of a loop could change anything.
    pub fn settle_before_loop(&mut self) {
        (&self.writers | &self.readers).into_iter().for_each(|id| self.bind(id));
    }
}
