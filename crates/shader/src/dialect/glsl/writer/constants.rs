//! Writes constants.

use spirv::Op;

use super::body::Body;
use super::expression::Expression;
use crate::dialect::glsl::spirv::{Id, Instruction, Module, Type};
use crate::shape::Scalar;

impl Body<'_, '_> {
    pub fn constant(&mut self, constant: &Instruction) -> Expression {
        let module = self.stage.module;
        let (ty, type_name) = (self.ty(constant.id), self.type_name(constant.id));

        if let (Some(bits), Type::Numeric(shape)) = (module.bits(constant.id), &ty) {
            if shape.scalar.is_float() && !f32::from_bits(bits).is_finite() {
                let bits = Expression::literal(format!("{bits:#x}u"));
                return Expression::runtime_call(&self.program.helpers.get("from_bits", ""), &[bits]);
            }
            return Expression::literal(literal(shape.scalar, bits));
        }

        // Anything but a composite is undefined or null, and both are zero here.
        let ids: &[Id] = if constant.op == Op::ConstantComposite { &constant.operands } else { &[] };
        let parts: Vec<Expression> =
            ids.iter().filter_map(|id| module.constants.get(id)).map(|part| self.constant(part)).collect();
        match &parts[..] {
            [first, rest @ ..] if ty.is_vector() && rest.iter().all(|part| part.text == first.text) => {
                first.clone().splat(&type_name)
            }
            _ => Expression::call(&type_name, &parts),
        }
    }
}

pub fn literal(scalar: Scalar, bits: u32) -> String {
    match scalar {
        Scalar::Bool => (bits != 0).to_string(),
        Scalar::U32 if bits > 0xffff => format!("{bits:#x}u"),
        Scalar::U32 => format!("{bits}u"),
        Scalar::I32 if bits.cast_signed() == i32::MIN => format!("i32({})", i32::MIN),
        Scalar::I32 => bits.cast_signed().to_string(),
        // The shortest text for the largest float lies above it, unless it is read as one.
        Scalar::F32 | Scalar::F16 if f32::from_bits(bits).abs() > 1e38 => format!("{:?}f", f32::from_bits(bits)),
        Scalar::F32 | Scalar::F16 => format!("{:?}", f32::from_bits(bits)),
    }
}

/// The bits of all the scalars in a constant, in order.
pub fn scalars(module: &Module, id: Id) -> Vec<(Scalar, u32)> {
    match (module.bits(id), module.ty(id).shape(), module.constants.get(&id)) {
        (Some(bits), Some(shape), _) => vec![(shape.scalar, bits)],
        (_, _, Some(composite)) => composite.operands.iter().flat_map(|&part| scalars(module, part)).collect(),
        _ => Vec::new(),
    }
}
