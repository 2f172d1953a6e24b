//! Guesses how much work an entry point is for a driver's compiler.
//!
//! The unit is one operation on one number, after every call is inlined and every short loop unrolled. The factors are
//! fitted to Mesa's software renderer, whose time grows faster than the weight.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{AddressSpace, BinaryOperator, Block, Expression, Function, Handle, MathFunction, Module};
use naga::{ScalarKind, Statement, TypeInner};

/// The software renderer takes a second or two over this much.
pub const HEAVY: u64 = 10_000;

/// A function that the driver writes out as a polynomial, or a division of whole numbers.
const SERIES: u64 = 30;
/// A read at an index that is known only when it runs, or of a texture.
const GATHER: u64 = 20;
/// Each number in an array that lives in a variable.
const ELEMENT: u64 = 30;
/// A loop is unrolled if it has no more rounds than this, and then no more operations than this.
const MAX_ROUNDS: u64 = 32;
const MAX_UNROLLED: u64 = 1000;
/// For a loop whose end cannot be read off, and which a driver may still work out.
const GUESSED_ROUNDS: u64 = 8;

#[derive(Clone, Copy, Default)]
pub struct Size {
    operations: u64,
    pub weight: u64,
    /// With every call inlined.
    pub loops: u64,
}

impl Size {
    fn and(self, other: Self) -> Self {
        Self {
            operations: self.operations.saturating_add(other.operations),
            weight: self.weight.saturating_add(other.weight),
            loops: self.loops.saturating_add(other.loops),
        }
    }

    fn times(self, count: u64) -> Self {
        Self { operations: self.operations.saturating_mul(count), weight: self.weight.saturating_mul(count), ..self }
    }
}

/// For each entry point of the module.
pub fn of_entries(module: &Module, info: &ModuleInfo) -> Vec<Size> {
    let mut helpers: Vec<Size> = Vec::new();
    for (handle, function) in module.functions.iter() {
        helpers.push(Scales { module, function, info: &info[handle], helpers: &helpers }.whole());
    }
    let weigh = |(index, entry): (usize, &naga::EntryPoint)| {
        let scales = Scales { module, function: &entry.function, info: info.get_entry_point(index), helpers: &helpers };
        let private = module
            .global_variables
            .iter()
            .filter(|(handle, variable)| variable.space == AddressSpace::Private && !scales.info[*handle].is_empty());
        private.map(|(_, variable)| scales.variable(variable.ty)).fold(scales.whole(), Size::and)
    };
    module.entry_points.iter().enumerate().map(weigh).collect()
}

struct Scales<'a> {
    module: &'a Module,
    function: &'a Function,
    info: &'a FunctionInfo,
    helpers: &'a [Size],
}

impl Scales<'_> {
    fn whole(&self) -> Size {
        let locals = self.function.local_variables.iter().map(|(_, local)| self.variable(local.ty));
        locals.fold(self.block(&self.function.body), Size::and)
    }

    fn variable(&self, ty: Handle<naga::Type>) -> Size {
        let ty = &self.module.types[ty].inner;
        // One of 16 numbers or fewer stays in registers.
        Size { weight: ELEMENT * self.numbers(ty).saturating_sub(16), ..Size::default() }
    }

    fn numbers(&self, ty: &TypeInner) -> u64 {
        (u64::from(ty.try_size(self.module.to_ctx()).unwrap_or(u32::MAX)) / 4).max(1)
    }

    fn type_of(&self, expression: Handle<Expression>) -> &TypeInner {
        self.info[expression].ty.inner_with(&self.module.types)
    }

    fn block(&self, block: &Block) -> Size {
        block.iter().map(|statement| self.statement(statement)).fold(Size::default(), Size::and)
    }

    fn statement(&self, statement: &Statement) -> Size {
        let one = |weight: u64| Size { operations: 1, weight, loops: 0 };
        match statement {
            Statement::Emit(range) => range.clone().map(|at| self.expression(at)).fold(Size::default(), Size::and),
            Statement::Block(body) => self.block(body),
            Statement::If { accept, reject, .. } => self.block(accept).and(self.block(reject)).and(one(4)),
            Statement::Switch { cases, .. } => {
                cases.iter().map(|case| self.block(&case.body).and(one(4))).fold(Size::default(), Size::and)
            }
            Statement::Loop { body, continuing, .. } => {
                let round = self.block(body).and(self.block(continuing)).and(Size { loops: 1, ..one(4) });
                let rounds = self.bound(body).unwrap_or(GUESSED_ROUNDS);
                round.times(if rounds > MAX_ROUNDS { 1 } else { rounds.min(MAX_UNROLLED / round.operations).max(1) })
            }
            Statement::Call { function, .. } => self.helpers.get(function.index()).copied().unwrap_or_default(),
            Statement::Store { value, .. } => one(self.numbers(self.type_of(*value))),
            Statement::ImageStore { .. } | Statement::ImageAtomic { .. } | Statement::Atomic { .. } => one(GATHER),
            _ => one(1),
        }
    }

    /// The `n` of a loop that runs while something is less than a constant `n`.
    fn bound(&self, body: &Block) -> Option<u64> {
        let [Statement::Emit(_), Statement::If { condition, .. }, ..] = &**body else { return None };
        match self.function.expressions[*condition] {
            Expression::Binary { op: BinaryOperator::Less | BinaryOperator::LessEqual, right, .. } => {
                super::interface::number(self.module, &self.function.expressions[right]).map(|bound| bound as u64)
            }
            _ => None,
        }
    }

    fn expression(&self, at: Handle<Expression>) -> Size {
        use MathFunction::*;
        let (ty, numbers) = (self.type_of(at), self.numbers(self.type_of(at)));
        let is_matrix = |at: Handle<Expression>| matches!(self.type_of(at), TypeInner::Matrix { .. });
        let weight = match self.function.expressions[at] {
            Expression::AccessIndex { .. } | Expression::Swizzle { .. } | Expression::Splat { .. } => 0,
            // naga copies an array that is a value, such as a `const`, into a variable wherever it is indexed.
            Expression::Access { base, .. } if matches!(self.type_of(base), TypeInner::Array { .. }) => {
                GATHER * self.numbers(self.type_of(base))
            }
            Expression::Access { .. } | Expression::ImageSample { .. } | Expression::ImageLoad { .. } => GATHER,
            Expression::Binary { op: BinaryOperator::Divide | BinaryOperator::Modulo, .. }
                if ty.scalar_kind() != Some(ScalarKind::Float) =>
            {
                SERIES * numbers
            }
            Expression::Binary { op: BinaryOperator::Multiply, left, right } if is_matrix(left) || is_matrix(right) => {
                4 * numbers
            }
            Expression::Math { fun, arg, .. } => match fun {
                Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh | Exp
                | Exp2 | Log | Log2 | Pow => SERIES * numbers,
                _ => 2 * self.numbers(self.type_of(arg)).max(numbers),
            },
            _ => numbers,
        };
        Size { operations: weight.min(numbers), weight, loops: 0 }
    }
}
