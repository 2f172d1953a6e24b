//! Writes calls of GLSL's built-in functions.

use shaderkiln_shader::{Scalar, Shape};
use spirv::{GlslStd450Op as Ext, Op};

use super::body::Body;
use super::expression::Expression;
use super::program::Written;
use crate::spirv::{Id, Instruction};

/// Those that may stand in a constant. naga can work out more, but not all.
const CONSTANT_FUNCTIONS: [&str; 16] = [
    "abs", "acos", "asin", "atan", "cos", "degrees", "exp", "exp2", "floor", "max", "min", "pow", "radians", "sin",
    "sqrt", "tan",
];

/// The WGSL function that takes the same arguments and gives the same result.
fn same_in_wgsl(function: Ext) -> Option<&'static str> {
    Some(match function {
        Ext::Round | Ext::RoundEven => "round",
        Ext::Trunc => "trunc",
        Ext::FAbs | Ext::SAbs => "abs",
        Ext::FSign | Ext::SSign => "sign",
        Ext::Floor => "floor",
        Ext::Ceil => "ceil",
        Ext::Fract => "fract",
        Ext::Radians => "radians",
        Ext::Degrees => "degrees",
        Ext::Sin => "sin",
        Ext::Cos => "cos",
        Ext::Tan => "tan",
        Ext::Asin => "asin",
        Ext::Acos => "acos",
        Ext::Atan => "atan",
        Ext::Sinh => "sinh",
        Ext::Cosh => "cosh",
        Ext::Tanh => "tanh",
        Ext::Asinh => "asinh",
        Ext::Acosh => "acosh",
        Ext::Atanh => "atanh",
        Ext::Atan2 => "atan2",
        Ext::Pow => "pow",
        Ext::Exp => "exp",
        Ext::Log => "log",
        Ext::Exp2 => "exp2",
        Ext::Log2 => "log2",
        Ext::Sqrt => "sqrt",
        Ext::InverseSqrt => "inverseSqrt",
        Ext::Determinant => "determinant",
        Ext::ModfStruct => "modf",
        Ext::FrexpStruct => "frexp",
        Ext::Ldexp => "ldexp",
        Ext::FMin | Ext::UMin | Ext::SMin | Ext::NMin => "min",
        Ext::FMax | Ext::UMax | Ext::SMax | Ext::NMax => "max",
        Ext::FClamp | Ext::UClamp | Ext::SClamp | Ext::NClamp => "clamp",
        Ext::FMix => "mix",
        Ext::Step => "step",
        Ext::SmoothStep => "smoothstep",
        Ext::Fma => "fma",
        Ext::Length => "length",
        Ext::Distance => "distance",
        Ext::Cross => "cross",
        Ext::Normalize => "normalize",
        Ext::FaceForward => "faceForward",
        Ext::Reflect => "reflect",
        Ext::Refract => "refract",
        Ext::FindILsb => "firstTrailingBit",
        Ext::FindSMsb | Ext::FindUMsb => "firstLeadingBit",
        Ext::PackSnorm4x8 => "pack4x8snorm",
        Ext::PackUnorm4x8 => "pack4x8unorm",
        Ext::PackSnorm2x16 => "pack2x16snorm",
        Ext::PackUnorm2x16 => "pack2x16unorm",
        Ext::PackHalf2x16 => "pack2x16float",
        Ext::UnpackSnorm4x8 => "unpack4x8snorm",
        Ext::UnpackUnorm4x8 => "unpack4x8unorm",
        Ext::UnpackSnorm2x16 => "unpack2x16snorm",
        Ext::UnpackUnorm2x16 => "unpack2x16unorm",
        Ext::UnpackHalf2x16 => "unpack2x16float",
        _ => return None,
    })
}

fn core_function(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Dot => "dot",
        Op::Any => "any",
        Op::All => "all",
        Op::Transpose => "transpose",
        Op::BitReverse => "reverseBits",
        Op::BitCount => "countOneBits",
        Op::BitFieldInsert => "insertBits",
        Op::BitFieldSExtract | Op::BitFieldUExtract => "extractBits",
        Op::DPdx => "dpdx",
        Op::DPdxFine => "dpdxFine",
        Op::DPdxCoarse => "dpdxCoarse",
        Op::DPdy => "dpdy",
        Op::DPdyFine => "dpdyFine",
        Op::DPdyCoarse => "dpdyCoarse",
        Op::Fwidth => "fwidth",
        Op::FwidthFine => "fwidthFine",
        Op::FwidthCoarse => "fwidthCoarse",
        _ => return None,
    })
}

impl Body<'_, '_> {
    pub fn built_in_function(&mut self, Instruction { op, id, operands, .. }: &Instruction) -> Written<Expression> {
        let type_name = self.type_name(*id);

        match op {
            Op::ExtInst => match Ext::from_u32(operands[1]) {
                Some(Ext::MatrixInverse) => {
                    self.helper(&format!("inverse_{}", self.shape(*id).rows), "", &operands[2..])
                }
                function => self.call_same(function.and_then(same_in_wgsl), *id, &operands[2..]),
            },
            Op::FMod => self.helper("mod", &type_name, operands),
            Op::IsNan => self.compare_with_infinity(">", operands[0]),
            Op::IsInf => self.compare_with_infinity("==", operands[0]),
            Op::OuterProduct => {
                let (column, row) = (self.take_to_repeat(operands[0])?, self.take_to_repeat(operands[1])?);
                let scaled = |index: usize| column.binary("*", &row.component(index));
                Ok(Expression::call(&type_name, &(0..self.shape(*id).columns).map(scaled).collect::<Vec<_>>()))
            }
            _ => self.call_same(core_function(*op), *id, operands),
        }
    }

    fn helper(&mut self, template: &str, ty: &str, operands: &[Id]) -> Written<Expression> {
        Ok(Expression::runtime_call(&self.program.helpers.get(template, ty), &self.take_all(operands)?))
    }

    /// It goes by the bits, since a driver may take `x != x` to be false.
    fn compare_with_infinity(&mut self, operator: &'static str, operand: Id) -> Written<Expression> {
        let shape = Shape { scalar: Scalar::U32, ..self.shape(operand) };
        let mask = |text: &str| match Expression::literal(text) {
            bits if shape.rows > 1 => bits.splat(&shape.to_string()),
            bits => bits,
        };

        let bits = Expression::runtime_call(&format!("bitcast<{shape}>"), &[self.take(operand)?]);
        Ok(bits.binary("&", &mask("0x7fffffffu")).binary(operator, &mask("0x7f800000u")))
    }

    fn call_same(&mut self, name: Option<&str>, result: Id, operands: &[Id]) -> Written<Expression> {
        let name = name.ok_or_else(|| self.error("WGSL has nothing that does what this function does"))?;
        let mut arguments = self.take_all(operands)?;
        let is_scalar = self.shape(result).rows == 1;

        // naga takes some calls with only plain numbers for a mistake, and refuses constants that give no number.
        if arguments.iter().all(|argument| argument.is_constant)
            && !CONSTANT_FUNCTIONS.contains(&name)
            && self.is_in_function()
        {
            arguments[0] = self.in_variable(arguments[0].clone());
        }

        match name {
            "mix" => arguments[2] = arguments[2].clone().unsplatted(),
            "insertBits" | "extractBits" => {
                let counts = arguments.iter_mut().rev().take(2);
                counts.for_each(|count| *count = Expression::runtime_call("u32", std::slice::from_ref(count)));
            }
            // WGSL has these for vectors only.
            "normalize" | "faceForward" | "reflect" | "refract" if is_scalar => {
                for argument in arguments.iter_mut().take(if name == "refract" { 2 } else { 3 }) {
                    *argument = Expression::call("vec2f", &[argument.clone(), Expression::literal("0.0")]);
                }
                return Ok(Expression::runtime_call(name, &arguments).member("x"));
            }
            _ => {}
        }

        let mut call = Expression::call(name, &arguments);
        call.is_constant &= CONSTANT_FUNCTIONS.contains(&name);
        Ok(match name {
            "dpdy" | "dpdyFine" | "dpdyCoarse" => Expression::unary('-', &call),
            "countOneBits" | "firstTrailingBit" | "firstLeadingBit" if self.ty(result) != self.ty(operands[0]) => {
                Expression::call(&self.type_name(result), &[call])
            }
            _ => call,
        })
    }
}
