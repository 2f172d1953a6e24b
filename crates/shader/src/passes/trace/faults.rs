//! Keeps the first operation that gives a NaN or an infinity, with its operands.

use naga::BinaryOperator::{And, Divide, Equal, Modulo, Multiply};
use naga::Literal::U32;
use naga::{Expression, GlobalVariable, Handle, MathFunction, RelationalFunction, Scalar, ScalarKind, TypeInner};

use crate::passes::added::Instrumented;
use crate::passes::builder::{Builder, VEC4F, Value};
use crate::shape::Shape;
use crate::statements::Place;

/// The bits that are all set in a NaN or an infinity. A compiler may assume that `x == x`.
const EXPONENT: u32 = 0x7f80_0000;

#[derive(Clone, Debug)]
pub struct Operation {
    /// A sign such as `/`, or a function's name.
    pub name: &'static str,
    /// Whether the name stands between two operands.
    pub is_operator: bool,
    pub place: Place,
    /// The count of numbers in the result, and then in each operand.
    pub sizes: Vec<usize>,
}

/// The name and the operands of an operation that can turn finite numbers into others. A sum practically never does.
pub fn risky(expression: &Expression) -> Option<(&'static str, Vec<Value>)> {
    match *expression {
        Expression::Binary { op: Multiply, left, right } => Some(("*", vec![left, right])),
        Expression::Binary { op: Divide, left, right } => Some(("/", vec![left, right])),
        Expression::Binary { op: Modulo, left, right } => Some(("%", vec![left, right])),
        Expression::Math { fun, arg, arg1, arg2, .. } => {
            Some((risky_function(fun)?, [Some(arg), arg1, arg2].into_iter().flatten().collect()))
        }
        Expression::As { expr, kind: ScalarKind::Float, convert: None } => Some(("bitcast", vec![expr])),
        _ => None,
    }
}

/// Its name in WGSL, if it is such an operation.
fn risky_function(function: MathFunction) -> Option<&'static str> {
    Some(match function {
        MathFunction::Pow => "pow",
        MathFunction::Log => "log",
        MathFunction::Log2 => "log2",
        MathFunction::Sqrt => "sqrt",
        MathFunction::InverseSqrt => "inverseSqrt",
        MathFunction::Exp => "exp",
        MathFunction::Exp2 => "exp2",
        MathFunction::Asin => "asin",
        MathFunction::Acos => "acos",
        MathFunction::Acosh => "acosh",
        MathFunction::Atanh => "atanh",
        MathFunction::Atan2 => "atan2",
        MathFunction::Tan => "tan",
        MathFunction::Sinh => "sinh",
        MathFunction::Cosh => "cosh",
        MathFunction::Tanh => "tanh",
        MathFunction::Normalize => "normalize",
        MathFunction::SmoothStep => "smoothstep",
        MathFunction::Dot => "dot",
        MathFunction::Length => "length",
        MathFunction::Distance => "distance",
        MathFunction::Ldexp => "ldexp",
        _ => return None,
    })
}

/// The private variables for the members of `LogHeader` that have these names.
#[derive(Clone, Copy, Debug)]
pub struct Faults {
    pub fault: Handle<GlobalVariable>,
    pub fault_at: Handle<GlobalVariable>,
    pub fault_values: [Handle<GlobalVariable>; 4],
}

impl Faults {
    pub fn new(shader: &mut Instrumented) -> Self {
        let [fault, fault_at] = [(); 2].map(|()| shader.add_private(TypeInner::Scalar(Scalar::U32)));
        Self { fault, fault_at, fault_values: [(); 4].map(|()| shader.add_private(VEC4F)) }
    }

    /// `cursor` is the log's, and `values` are the result and then the operands. It takes no branch.
    pub fn check(
        &self,
        code: &mut Builder<'_>,
        cursor: Handle<GlobalVariable>,
        number: u32,
        values: &[(Value, Shape)],
    ) {
        let floats: Vec<Value> = values.iter().map(|&(value, _)| code.convert(value, Scalar::F32)).collect();
        let size = values[0].1.rows;

        let bits = code.value(Expression::As { expr: floats[0], kind: ScalarKind::Uint, convert: None });
        let mask = code.u32(EXPONENT);
        let mask = code.splat(mask, size);
        let exponent = code.binary(bits, And, mask);
        let mut is_bad = code.binary(exponent, Equal, mask);
        if size > 1 {
            is_bad = code.value(Expression::Relational { fun: RelationalFunction::Any, argument: is_bad });
        }

        let earlier = code.get(self.fault);
        let is_clean = code.binary_with(earlier, Equal, U32(0));
        let is_first = code.binary(is_bad, And, is_clean);
        let (number, cursor) = (code.u32(number), code.get(cursor));
        code.set_if(is_first, self.fault, number);
        code.set_if(is_first, self.fault_at, cursor);

        for ((value, &(_, shape)), kept) in floats.into_iter().zip(values).zip(self.fault_values) {
            let kept = code.global(kept);
            for index in 0..shape.rows as u32 {
                let new = if shape.rows > 1 { code.part(value, index) } else { value };
                let pointer = code.part(kept, index);
                let old = code.load(pointer);
                let chosen = code.select(is_first, new, old);
                code.store(pointer, chosen);
            }
        }
    }
}
