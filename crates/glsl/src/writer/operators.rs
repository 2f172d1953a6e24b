//! Writes the instructions within a block: constants, operators, constructors and calls of the user's functions.

use shaderkiln_shader::{Scalar, Shape};
use spirv::Op;

use super::body::Body;
use super::expression::{Expression, Form, number_text};
use super::lines::Kind;
use super::program::Written;
use crate::spirv::{Id, Instruction, Passing, Type};

const COMPONENTS: [char; 4] = ['x', 'y', 'z', 'w'];

fn binary_operator(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::FAdd | Op::IAdd => "+",
        Op::FSub | Op::ISub => "-",
        Op::FMul | Op::IMul | Op::VectorTimesScalar | Op::MatrixTimesScalar => "*",
        Op::VectorTimesMatrix | Op::MatrixTimesVector | Op::MatrixTimesMatrix => "*",
        Op::FDiv | Op::SDiv | Op::UDiv => "/",
        Op::SMod | Op::SRem | Op::UMod | Op::FRem => "%",
        Op::BitwiseAnd => "&",
        Op::BitwiseOr => "|",
        Op::BitwiseXor => "^",
        Op::FOrdEqual | Op::IEqual | Op::LogicalEqual => "==",
        Op::FOrdNotEqual | Op::FUnordNotEqual | Op::INotEqual | Op::LogicalNotEqual => "!=",
        Op::FOrdLessThan | Op::SLessThan | Op::ULessThan => "<",
        Op::FOrdGreaterThan | Op::SGreaterThan | Op::UGreaterThan => ">",
        Op::FOrdLessThanEqual | Op::SLessThanEqual | Op::ULessThanEqual => "<=",
        Op::FOrdGreaterThanEqual | Op::SGreaterThanEqual | Op::UGreaterThanEqual => ">=",
        _ => return None,
    })
}

impl Body<'_, '_> {
    pub fn instruction(&mut self, instruction: &Instruction) -> Written {
        match instruction.op {
            Op::Store => self.store(instruction),
            Op::FunctionCall => self.call(instruction),
            _ => {
                let value = self.operation(instruction)?;
                self.define(instruction.id, value);
                Ok(())
            }
        }
    }

    fn call(&mut self, Instruction { id, operands, .. }: &Instruction) -> Written {
        let module = self.stage.module;
        let mut effects = self.stage.effects.get(&operands[0]).cloned().unwrap_or_default();
        let parameters = module.function(operands[0]).into_iter().flat_map(|called| &called.parameters);

        let mut arguments = Vec::new();
        for (&parameter, &operand) in parameters.zip(&operands[1..]) {
            if module.passing(parameter) != Passing::In {
                arguments.push(self.place(operand)?.address());
                effects.writes.insert(operand);
                continue;
            }

            let value = self.take(operand)?;
            let textures = value.textures.iter().flat_map(|texture| [&texture.name, &texture.sampler]);
            let textures: Vec<Expression> = textures.map(Expression::name).collect();
            if module.ty(parameter).holds_numbers() {
                arguments.push(value);
            }
            arguments.extend(textures);
        }

        let mut call = Expression::runtime_call(&self.stage.function_names[&operands[0]], &arguments);
        call.effects.add(&effects);
        call.is_costly = true;

        if self.usage.uses.contains_key(id) && module.ty(*id) != Type::Void {
            self.define(*id, call);
        } else {
            self.add_statement(Kind::Simple, format!("{};", call.text), &call.effects);
        }
        Ok(())
    }

    pub fn constant(&mut self, constant: &Instruction) -> Expression {
        let module = self.stage.module;
        let (ty, type_name) = (self.ty(constant.id), self.type_name(constant.id));

        if let (Some(bits), Type::Numeric(shape)) = (module.bits(constant.id), &ty) {
            if shape.scalar.is_float() && !f32::from_bits(bits).is_finite() {
                let bits = Expression::literal(format!("{bits:#x}u"));
                return Expression::runtime_call(&self.program.helpers.get("from_bits", ""), &[bits]);
            }
            return Expression::literal(number_text(shape.scalar, bits));
        }

        // Anything but a composite is undefined or null, and both are zero here.
        let ids: &[Id] = if constant.op == Op::ConstantComposite { &constant.operands } else { &[] };
        let parts: Vec<Expression> =
            ids.iter().filter_map(|id| module.constants.get(id)).map(|part| self.constant(part)).collect();
        match &parts[..] {
            [] => Expression::zero(&type_name),
            [first, rest @ ..] if ty.is_vector() && rest.iter().all(|part| part.text == first.text) => {
                first.clone().splat(&type_name)
            }
            _ => Expression::call(&type_name, &parts),
        }
    }

    fn operation(&mut self, instruction: &Instruction) -> Written<Expression> {
        let Instruction { op, id, operands, .. } = instruction;
        if let Some(operator) = binary_operator(*op) {
            return self.binary(operator, instruction);
        }

        let type_name = self.type_name(*id);
        Ok(match op {
            Op::Load | Op::CopyObject | Op::Image => self.take(operands[0])?,
            Op::SNegate if self.shape(*id).scalar == Scalar::U32 => {
                Expression::literal("0u").binary("-", &self.take(operands[0])?)
            }
            Op::FNegate | Op::SNegate => Expression::unary('-', &self.take(operands[0])?),
            Op::Not => Expression::unary('~', &self.take(operands[0])?),
            Op::LogicalNot => self.take(operands[0])?.negated(),
            Op::LogicalAnd | Op::LogicalOr => self.logical(instruction)?,
            Op::ShiftLeftLogical => self.shift("<<", instruction)?,
            Op::ShiftRightLogical | Op::ShiftRightArithmetic => self.shift(">>", instruction)?,
            Op::Bitcast if self.shape(*id).scalar.is_float() || self.shape(operands[0]).scalar.is_float() => {
                Expression::runtime_call(&format!("bitcast<{type_name}>"), &self.take_all(operands)?)
            }
            Op::Bitcast | Op::ConvertFToS | Op::ConvertFToU | Op::ConvertSToF | Op::ConvertUToF => {
                Expression::call(&type_name, &self.take_all(operands)?)
            }
            Op::Select => self.select(instruction)?,
            Op::CompositeConstruct => self.construct(instruction)?,
            Op::CompositeExtract => {
                let (mut value, mut ty) = (self.take(operands[0])?, self.ty(operands[0]));
                for &index in &operands[1..] {
                    value = self.program.types.part(&value, &ty, index as usize);
                    ty = ty.part(index as usize);
                }
                value
            }
            Op::CompositeInsert if self.ty(*id).is_vector() => {
                let (new, vector) = (self.take(operands[0])?, self.take_to_repeat(operands[1])?);
                let component = |index: usize| {
                    if index == operands[2] as usize { new.clone() } else { vector.component(index) }
                };
                Expression::call(&type_name, &(0..self.shape(*id).rows).map(component).collect::<Vec<_>>())
            }
            Op::VectorExtractDynamic => self.take(operands[0])?.index(&self.take(operands[1])?),
            Op::VectorShuffle => self.shuffle(instruction)?,
            _ if instruction.image_mask_index().is_some() => self.read_image(instruction)?,
            Op::ImageQuerySize | Op::ImageQuerySizeLod | Op::ImageQueryLevels => self.measure_image(instruction)?,
            _ => self.built_in_function(instruction)?,
        })
    }

    fn binary(
        &mut self,
        operator: &'static str,
        Instruction { op, operands, .. }: &Instruction,
    ) -> Written<Expression> {
        let (mut left, mut right) = (self.take(operands[0])?, self.take(operands[1])?);

        // SPIR-V lets signed and unsigned numbers meet, as they do when glslang counts one up or compares it with zero.
        let (left_shape, right_shape) = (self.shape(operands[0]), self.shape(operands[1]));
        if left_shape.scalar != right_shape.scalar {
            right = match self.stage.module.bits(operands[1]) {
                Some(bits) => Expression::literal(number_text(left_shape.scalar, bits)),
                None => Expression::call(&left_shape.to_string(), &[right]),
            };
        }

        // WGSL refuses to divide by a constant zero.
        if matches!(operator, "/" | "%") && self.has_integer_zero(operands[1]) {
            right = self.in_variable(right);
        }

        let mixes_with_scalars = matches!(operator, "+" | "-" | "*" | "/" | "%")
            && !matches!(op, Op::VectorTimesScalar | Op::VectorTimesMatrix | Op::MatrixTimesVector);
        match (&left.form, &right.form) {
            (_, Form::Splat(_)) if mixes_with_scalars => right = right.unsplatted(),
            (Form::Splat(_), _) if mixes_with_scalars => left = left.unsplatted(),
            _ => {}
        }

        let result = left.binary(operator, &right);
        let has_matrix = operands.iter().any(|&operand| self.shape(operand).columns > 1);
        Ok(Expression { is_constant: result.is_constant && !has_matrix, ..result })
    }

    /// Whether an operand is a constant whole number, or a vector of them, with a zero in it.
    fn has_integer_zero(&self, id: Id) -> bool {
        self.stage.module.numbers(id).iter().any(|number| !number.scalar.is_float() && number.bits == 0)
    }

    /// Both sides are worked out, whatever the first gives.
    fn logical(&mut self, Instruction { op, id, operands, .. }: &Instruction) -> Written<Expression> {
        let (left, right) = (self.take(operands[0])?, self.take(operands[1])?);
        let may_skip = self.shape(*id).rows == 1 && right.effects.writes.is_empty();

        let operator = match (op, may_skip) {
            (Op::LogicalAnd, true) => "&&",
            (Op::LogicalAnd, false) => "&",
            (_, true) => "||",
            (_, false) => "|",
        };
        Ok(left.binary(operator, &right))
    }

    fn shift(&mut self, operator: &'static str, Instruction { id, operands, .. }: &Instruction) -> Written<Expression> {
        let (mut left, mut right) = (self.take(operands[0])?, self.take(operands[1])?);
        let wanted = Shape { scalar: Scalar::U32, ..self.shape(*id) };

        // GPUs use the low five bits of the count, and WGSL refuses a constant that has more.
        let counts = self.stage.module.numbers(operands[1]);
        if let Some(first) = counts.first()
            && counts.iter().all(|count| count.bits == first.bits)
        {
            right = Expression::literal(format!("{}u", first.bits % 32));
            right = if wanted.rows > 1 { right.splat(&wanted.to_string()) } else { right };
        } else if self.shape(operands[1]) != wanted {
            right = Expression::call(&wanted.to_string(), &[right]);
        }

        // A number with no suffix would be shifted in 64 bits.
        if left.text.parse::<i32>().is_ok() {
            left.text.push('i');
        }
        Ok(left.binary(operator, &right))
    }

    fn select(&mut self, Instruction { id, operands, .. }: &Instruction) -> Written<Expression> {
        let [condition, if_true, if_false] =
            [self.take(operands[0])?, self.take(operands[1])?, self.take(operands[2])?];

        // That is how glslang turns a truth value into a number.
        let is = |side: &Expression, texts: [&str; 3]| texts.contains(&side.clone().unsplatted().text.as_str());
        if is(&if_true, ["1", "1u", "1.0"]) && is(&if_false, ["0", "0u", "0.0"]) {
            return Ok(Expression::call(&self.type_name(*id), &[condition]));
        }
        Ok(Expression::runtime_call("select", &[if_false, if_true, condition.unsplatted()]))
    }

    fn construct(&mut self, Instruction { id, operands, .. }: &Instruction) -> Written<Expression> {
        let (ty, type_name) = (self.ty(*id), self.type_name(*id));
        let parts = self.take_all(operands)?;

        Ok(match (&parts[..], &ty) {
            ([part], _) if self.ty(operands[0]) == ty => part.clone(),
            ([part], Type::Numeric(_)) => part.clone().splat(&type_name),
            _ => Expression::call(&type_name, &parts),
        })
    }

    fn shuffle(&mut self, Instruction { id, operands, .. }: &Instruction) -> Written<Expression> {
        let (indices, size) = (&operands[2..], self.shape(operands[0]).rows);
        let letter = |index: &u32| COMPONENTS[(*index as usize).checked_sub(size).unwrap_or(*index as usize) % 4];

        if operands[0] == operands[1] {
            let (vector, letters) = (self.take(operands[0])?, indices.iter().map(letter).collect::<String>());
            return Ok(if letters == "xyzw"[..size] { vector } else { vector.member(&letters) });
        }

        let vectors = [self.take_to_repeat(operands[0])?, self.take_to_repeat(operands[1])?];
        let component = |index: &u32| vectors[usize::from(*index as usize >= size)].member(&letter(index).to_string());
        Ok(Expression::call(&self.type_name(*id), &indices.iter().map(component).collect::<Vec<_>>()))
    }
}
