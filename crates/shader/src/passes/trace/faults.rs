//! Keeps the first operation that gives a NaN or an infinity, with its operands.

use naga::BinaryOperator::{And, Divide, Equal, Modulo, Multiply};
use naga::Literal::U32;
use naga::{Expression, GlobalVariable, Handle, MathFunction, RelationalFunction, Scalar, ScalarKind, TypeInner};

use super::log::Log;
use crate::passes::added::Instrumented;
use crate::passes::builder::{Builder, VEC4F, Value};
use crate::shape::Shape;
use crate::statements::Place;

/// The bits that are all set in a NaN or an infinity. A compiler may assume that `x == x`.
const EXPONENT: u32 = 0x7f80_0000;

#[derive(Clone, Debug)]
pub struct Operation {
    /// A sign such as `/`, or a function's name.
    pub name: String,
    pub place: Place,
    /// The count of numbers in the result, and then in each operand.
    pub sizes: Vec<usize>,
}

/// The name and the operands of an operation that can turn finite numbers into others. A sum practically never does.
pub fn risky(expression: &Expression) -> Option<(String, Vec<Value>)> {
    use MathFunction::*;
    match *expression {
        Expression::Binary { op, left, right } => {
            let signs = [(Multiply, "*"), (Divide, "/"), (Modulo, "%")];
            signs.into_iter().find(|(known, _)| *known == op).map(|(_, sign)| (sign.into(), vec![left, right]))
        }
        Expression::Math {
            fun:
                fun @ (Pow | Log | Log2 | Sqrt | InverseSqrt | Exp | Exp2 | Asin | Acos | Acosh | Atanh | Atan2 | Tan | Sinh
                | Cosh | Tanh | Normalize | SmoothStep | Dot | Length | Distance | Ldexp),
            arg,
            arg1,
            arg2,
            ..
        } => {
            let name = format!("{fun:?}").to_lowercase().replace("inversesqrt", "inverseSqrt");
            Some((name, [Some(arg), arg1, arg2].into_iter().flatten().collect()))
        }
        Expression::As { expr, kind: ScalarKind::Float, convert: None } => Some(("bitcast".into(), vec![expr])),
        _ => None,
    }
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

    /// `values` are the result and then the operands. It takes no branch.
    pub fn check(&self, code: &mut Builder<'_>, log: &Log, number: u32, values: &[(Value, Shape)]) {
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
        let (number, cursor) = (code.u32(number), code.get(log.cursor));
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
