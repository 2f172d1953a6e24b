//! From words to a module.

use std::collections::HashMap;
use std::rc::Rc;

use shaderkiln_base::limits::{self, LimitError};
use shaderkiln_shader::{Scalar, Shape};
use spirv::{Dim, Op, StorageClass};

use super::module::{Block, Function, Id, Instruction, Member, Module, Struct, TextureType, Type, Uniform};
use super::tidy;

const HEADER_WORDS: usize = 5;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("the GLSL compiler's result cannot be read")]
    Malformed,
    #[error("WGSL has no {0}-bit numbers")]
    Width(u32),
    #[error(transparent)]
    TooLarge(#[from] LimitError),
}

pub fn read(words: &[u32]) -> Result<Module, ReadError> {
    let mut reader = Reader::default();
    let mut rest = words.get(HEADER_WORDS..).ok_or(ReadError::Malformed)?;

    while let Some(&first) = rest.first() {
        let (words, after) = rest.split_at_checked((first >> 16).max(1) as usize).ok_or(ReadError::Malformed)?;
        reader.read(Op::from_u32(first & 0xffff).ok_or(ReadError::Malformed)?, &words[1..])?;
        rest = after;
    }

    tidy::tidy(&mut reader.module);
    Ok(reader.module)
}

#[derive(Default)]
struct Reader {
    module: Module,
    member_names: HashMap<(Id, u32), String>,
    /// How many scalars and vectors each composite type holds.
    parts: HashMap<Id, u64>,
    line: usize,
}

impl Reader {
    fn read(&mut self, op: Op, words: &[u32]) -> Result<(), ReadError> {
        let module = &mut self.module;
        match op {
            Op::Name => drop(module.names.insert(words[0], text(&words[1..]))),
            Op::MemberName => drop(self.member_names.insert((words[0], words[1]), text(&words[2..]))),
            Op::Line => self.line = words[1] as usize,
            Op::NoLine | Op::FunctionEnd => {}
            _ if op.is_type() => {
                let ty = self.read_type(op, words[0], &words[1..])?;
                self.module.types.insert(words[0], ty);
            }
            _ if op.is_constant() || op == Op::Undef => {
                let constant = self.instruction(op, words);
                self.module.constants.insert(constant.id, constant);
            }
            Op::Variable | Op::Function | Op::FunctionParameter => {
                let declared = self.instruction(op, words);
                self.declare(&declared);
            }
            Op::Label => {
                let function = module.functions.last_mut().ok_or(ReadError::Malformed)?;
                function.blocks.push(Block { label: words[0], instructions: Vec::new() });
            }
            _ if module.functions.is_empty() => {}
            _ => {
                let instruction = self.instruction(op, words);
                let block = self.module.functions.last_mut().and_then(|function| function.blocks.last_mut());
                block.ok_or(ReadError::Malformed)?.instructions.push(instruction);
            }
        }
        Ok(())
    }

    fn instruction(&mut self, op: Op, words: &[u32]) -> Instruction {
        let has_no_result = matches!(
            op,
            Op::Store
                | Op::Branch
                | Op::BranchConditional
                | Op::Switch
                | Op::SelectionMerge
                | Op::LoopMerge
                | Op::ReturnValue
        );

        match words {
            [ty, id, operands @ ..] if !has_no_result => {
                self.module.types.insert(*id, self.module.ty(*ty));
                Instruction { op, id: *id, operands: operands.to_vec(), line: self.line }
            }
            _ => Instruction { op, id: 0, operands: words.to_vec(), line: self.line },
        }
    }

    fn declare(&mut self, Instruction { op, id, operands, .. }: &Instruction) {
        let module = &mut self.module;
        match (op, module.functions.last_mut()) {
            (Op::Function, _) => module.functions.push(Function { id: *id, ..Function::default() }),
            (Op::FunctionParameter, Some(function)) => function.parameters.push(*id),
            (_, Some(function)) => function.variables.push(*id),
            _ if operands[0] == StorageClass::Private as u32 => module.globals.push(*id),
            _ if operands[0] == StorageClass::UniformConstant as u32 => {
                module.uniforms.push(Uniform { id: *id, initializer: operands.get(1).copied() });
            }
            _ => {}
        }
    }

    fn read_type(&mut self, op: Op, id: Id, words: &[u32]) -> Result<Type, ReadError> {
        let module = &self.module;
        let scalar = |scalar: Scalar| Type::Numeric(Shape { scalar, columns: 1, rows: 1 });
        let shape_of = |id: Id| module.ty(id).shape().ok_or(ReadError::Malformed);
        let parts_of = |id: &Id| self.parts.get(id).copied().unwrap_or(1);
        let mut parts = 1;

        let ty = match op {
            Op::TypeFloat | Op::TypeInt if words[0] != 32 => return Err(ReadError::Width(words[0])),
            Op::TypeBool => scalar(Scalar::Bool),
            Op::TypeFloat => scalar(Scalar::F32),
            Op::TypeInt => scalar(if words[1] == 0 { Scalar::U32 } else { Scalar::I32 }),
            Op::TypeVector => Type::Numeric(Shape { rows: words[1] as usize, ..shape_of(words[0])? }),
            Op::TypeMatrix => Type::Numeric(Shape { columns: words[1] as usize, ..shape_of(words[0])? }),
            Op::TypeArray => {
                let length = module.bits(words[1]).ok_or(ReadError::Malformed)?;
                parts = parts_of(&words[0]) * u64::from(length);
                Type::Array(Rc::new(module.ty(words[0])), length as usize)
            }
            Op::TypeStruct => {
                parts = words.iter().map(parts_of).sum();
                Type::Struct(Rc::new(self.read_struct(id, words)))
            }
            Op::TypeImage => Type::Texture(TextureType {
                scalar: shape_of(words[0])?.scalar,
                dimension: Dim::from_u32(words[1]).ok_or(ReadError::Malformed)?,
                is_depth: words[2] == 1,
                is_array: words[3] == 1,
                is_multisampled: words[4] == 1,
            }),
            Op::TypeSampledImage => module.ty(words[0]),
            Op::TypePointer => module.ty(words[1]),
            _ => Type::Void,
        };

        limits::PARTS.check(parts)?;
        self.parts.insert(id, parts);
        Ok(ty)
    }

    fn read_struct(&self, id: Id, members: &[Id]) -> Struct {
        // The results of `modf` and `frexp` have no names of their own, and get those of WGSL's.
        let is_built_in = !self.member_names.contains_key(&(id, 0));
        let member = |(index, &ty): (usize, &Id)| {
            let ty = self.module.ty(ty);
            let name = match self.member_names.get(&(id, index as u32)) {
                Some(name) => name,
                None if index == 0 => "fract",
                None if ty.shape().is_some_and(|shape| shape.scalar.is_float()) => "whole",
                None => "exp",
            };
            Member { name: name.to_owned(), ty }
        };

        let name = if is_built_in { "" } else { self.module.names.get(&id).map_or("Unnamed", String::as_str) };
        Struct { name: name.to_owned(), members: members.iter().enumerate().map(member).collect() }
    }
}

fn text(words: &[u32]) -> String {
    words.iter().flat_map(|word| word.to_le_bytes()).take_while(|&byte| byte != 0).map(char::from).collect()
}
