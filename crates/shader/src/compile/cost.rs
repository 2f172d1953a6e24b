//! Guesses how much work an entry point is for a driver's compiler.
//!
//! The unit is one operation on one number, after every call is inlined and every short loop unrolled. The factors are
//! fitted to Mesa's software renderer, whose time grows faster than the cost.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{
    AddressSpace, BinaryOperator, Block, Expression, Function, Handle, MathFunction, Module, ScalarKind, Statement,
    TypeInner,
};

use crate::ir;

/// The software renderer takes a second or two to compile this much.
pub const HEAVY_COST: u64 = 10_000;

/// A function that the driver writes out as a polynomial, or a division of whole numbers.
const SERIES_COST: u64 = 30;
/// A read at an index that is known only when it runs, or of a texture.
const GATHER_COST: u64 = 20;
/// Each number in an array that lives in a variable.
const ELEMENT_COST: u64 = 30;
/// A loop is unrolled if it has no more rounds than this, and then no more operations than this.
const MAX_ROUNDS: u64 = 32;
const MAX_UNROLLED: u64 = 1000;
/// For a loop whose end cannot be read off, and which a driver may still work out.
const GUESSED_ROUNDS: u64 = 8;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// What a driver counts when it decides whether to unroll a loop.
    operations: u64,
    pub total: u64,
    /// How many loops there are, with every call inlined.
    pub loops: u64,
}

impl Cost {
    fn plus(self, other: Self) -> Self {
        Self {
            operations: self.operations.saturating_add(other.operations),
            total: self.total.saturating_add(other.total),
            loops: self.loops.saturating_add(other.loops),
        }
    }

    fn times(self, count: u64) -> Self {
        Self { operations: self.operations.saturating_mul(count), total: self.total.saturating_mul(count), ..self }
    }
}

/// The cost of each entry point of the module, in order.
pub fn of_entries(module: &Module, info: &ModuleInfo) -> Vec<Cost> {
    let mut helpers: Vec<Cost> = Vec::new();
    for (handle, function) in module.functions.iter() {
        helpers.push(Estimator { module, function, info: &info[handle], helpers: &helpers }.whole());
    }

    let estimate = |(index, entry): (usize, &naga::EntryPoint)| {
        let estimator =
            Estimator { module, function: &entry.function, info: info.get_entry_point(index), helpers: &helpers };
        let private = module.global_variables.iter().filter(|(handle, variable)| {
            variable.space == AddressSpace::Private && !estimator.info[*handle].is_empty()
        });
        private.map(|(_, variable)| estimator.variable(variable.ty)).fold(estimator.whole(), Cost::plus)
    };
    module.entry_points.iter().enumerate().map(estimate).collect()
}

struct Estimator<'a> {
    module: &'a Module,
    function: &'a Function,
    info: &'a FunctionInfo,
    helpers: &'a [Cost],
}

impl Estimator<'_> {
    fn whole(&self) -> Cost {
        let locals = self.function.local_variables.iter().map(|(_, local)| self.variable(local.ty));
        locals.fold(self.block(&self.function.body), Cost::plus)
    }

    fn variable(&self, ty: Handle<naga::Type>) -> Cost {
        let ty = &self.module.types[ty].inner;
        // One of 16 numbers or fewer stays in registers.
        Cost { total: ELEMENT_COST * self.numbers(ty).saturating_sub(16), ..Cost::default() }
    }

    /// How many 32-bit numbers a value of this type holds.
    fn numbers(&self, ty: &TypeInner) -> u64 {
        (u64::from(ty.try_size(self.module.to_ctx()).unwrap_or(u32::MAX)) / 4).max(1)
    }

    fn type_of(&self, expression: Handle<Expression>) -> &TypeInner {
        self.info[expression].ty.inner_with(&self.module.types)
    }

    fn block(&self, block: &Block) -> Cost {
        block.iter().map(|statement| self.statement(statement)).fold(Cost::default(), Cost::plus)
    }

    fn statement(&self, statement: &Statement) -> Cost {
        let one = |total: u64| Cost { operations: 1, total, loops: 0 };
        match statement {
            Statement::Emit(range) => range.clone().map(|at| self.expression(at)).fold(Cost::default(), Cost::plus),
            Statement::Block(body) => self.block(body),
            Statement::If { accept, reject, .. } => self.block(accept).plus(self.block(reject)).plus(one(4)),
            Statement::Switch { cases, .. } => {
                cases.iter().map(|case| self.block(&case.body).plus(one(4))).fold(Cost::default(), Cost::plus)
            }
            Statement::Loop { body, continuing, .. } => {
                let round = self.block(body).plus(self.block(continuing)).plus(Cost { loops: 1, ..one(4) });
                let rounds = self.bound(body).unwrap_or(GUESSED_ROUNDS);
                if rounds > MAX_ROUNDS {
                    return round;
                }
                round.times(rounds.min(MAX_UNROLLED / round.operations).max(1))
            }
            Statement::Call { function, .. } => self.helpers.get(function.index()).copied().unwrap_or_default(),
            Statement::Store { value, .. } => one(self.numbers(self.type_of(*value))),
            Statement::ImageStore { .. } | Statement::ImageAtomic { .. } | Statement::Atomic { .. } => one(GATHER_COST),
            _ => one(1),
        }
    }

    /// The `n` of a loop that runs while something is less than a constant `n`.
    fn bound(&self, body: &Block) -> Option<u64> {
        let [Statement::Emit(_), Statement::If { condition, .. }, ..] = &**body else { return None };
        match self.function.expressions[*condition] {
            Expression::Binary { op: BinaryOperator::Less | BinaryOperator::LessEqual, right, .. } => {
                ir::number(self.module, &self.function.expressions[right]).map(|bound| bound as u64)
            }
            _ => None,
        }
    }

    fn expression(&self, at: Handle<Expression>) -> Cost {
        use MathFunction::*;
        let ty = self.type_of(at);
        let numbers = self.numbers(ty);
        let is_matrix = |at: Handle<Expression>| matches!(self.type_of(at), TypeInner::Matrix { .. });
        let total = match self.function.expressions[at] {
            Expression::AccessIndex { .. } | Expression::Swizzle { .. } | Expression::Splat { .. } => 0,
            // naga copies an array that is a value, such as a `const`, into a variable wherever it is indexed.
            Expression::Access { base, .. } if matches!(self.type_of(base), TypeInner::Array { .. }) => {
                GATHER_COST * self.numbers(self.type_of(base))
            }
            Expression::Access { .. } | Expression::ImageSample { .. } | Expression::ImageLoad { .. } => GATHER_COST,
            Expression::Binary { op: BinaryOperator::Divide | BinaryOperator::Modulo, .. }
                if ty.scalar_kind() != Some(ScalarKind::Float) =>
            {
                SERIES_COST * numbers
            }
            Expression::Binary { op: BinaryOperator::Multiply, left, right } if is_matrix(left) || is_matrix(right) => {
                4 * numbers
            }
            Expression::Math { fun, arg, .. } => match fun {
                Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh | Exp
                | Exp2 | Log | Log2 | Pow => SERIES_COST * numbers,
                _ => 2 * self.numbers(self.type_of(arg)).max(numbers),
            },
            _ => numbers,
        };
        Cost { operations: total.min(numbers), total, loops: 0 }
    }
}
