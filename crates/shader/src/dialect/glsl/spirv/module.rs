//! One compiled stage.

use std::collections::HashMap;

use spirv::Op;

use super::types::Type;

pub type Id = u32;

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    /// Of its result, or 0.
    pub id: Id,
    pub operands: Vec<u32>,
    /// In the text that was compiled.
    pub line: usize,
}

#[derive(Debug)]
pub struct Block {
    pub label: Id,
    pub instructions: Vec<Instruction>,
}

#[derive(Debug, Default)]
pub struct Function {
    pub id: Id,
    pub parameters: Vec<Id>,
    pub variables: Vec<Id>,
    /// In the order of the text.
    pub blocks: Vec<Block>,
}

/// How an argument reaches a function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Passing {
    In,
    Out,
    InOut,
}

#[derive(Debug, Default)]
pub struct Module {
    pub names: HashMap<Id, String>,
    /// What each type is, and the type of each value. A pointer has the type of what it points to.
    pub types: HashMap<Id, Type>,
    pub constants: HashMap<Id, Instruction>,
    /// Each with its initializer, if it has one.
    pub uniforms: Vec<(Id, Option<Id>)>,
    pub globals: Vec<Id>,
    /// `main` is first.
    pub functions: Vec<Function>,
    /// By the parameter. Those that are not here are `In`.
    pub passing: HashMap<Id, Passing>,
}

impl Module {
    /// Empty for a variable that the compiler made up. A function's has no signature.
    pub fn name(&self, id: Id) -> &str {
        self.names.get(&id).and_then(|name| name.split('(').next()).unwrap_or("")
    }

    pub fn ty(&self, id: Id) -> Type {
        self.types.get(&id).cloned().unwrap_or_default()
    }

    /// The bits of a constant scalar.
    pub fn bits(&self, id: Id) -> Option<u32> {
        let constant = self.constants.get(&id)?;
        match constant.op {
            Op::Constant => constant.operands.first().copied(),
            Op::ConstantTrue => Some(1),
            Op::ConstantFalse => Some(0),
            _ => None,
        }
    }

    pub fn passing(&self, parameter: Id) -> Passing {
        self.passing.get(&parameter).copied().unwrap_or(Passing::In)
    }

    pub fn function(&self, id: Id) -> Option<&Function> {
        self.functions.iter().find(|function| function.id == id)
    }
}

impl Function {
    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    pub fn instructions_mut(&mut self) -> impl Iterator<Item = &mut Instruction> {
        self.blocks.iter_mut().flat_map(|block| &mut block.instructions)
    }
}

impl Instruction {
    /// Where an image instruction has the mask that says which further operands follow.
    pub fn image_mask_index(&self) -> Option<usize> {
        match self.op {
            Op::ImageSampleImplicitLod
            | Op::ImageSampleExplicitLod
            | Op::ImageSampleProjImplicitLod
            | Op::ImageSampleProjExplicitLod
            | Op::ImageFetch => Some(2),
            Op::ImageSampleDrefImplicitLod
            | Op::ImageSampleDrefExplicitLod
            | Op::ImageSampleProjDrefImplicitLod
            | Op::ImageSampleProjDrefExplicitLod
            | Op::ImageGather
            | Op::ImageDrefGather => Some(3),
            _ => None,
        }
    }

    /// The values and pointers that it uses.
    pub fn inputs(&self) -> impl Iterator<Item = Id> + '_ {
        let range = match self.op {
            Op::Nop | Op::Branch | Op::SelectionMerge | Op::LoopMerge => 0..0,
            Op::Load | Op::CompositeExtract | Op::BranchConditional | Op::Switch => 0..1,
            Op::Store | Op::CompositeInsert => 0..2,
            Op::VectorShuffle => 0..1 + usize::from(self.operands[0] != self.operands[1]),
            // Its first value is the condition of the branch before it, and is counted there.
            Op::Phi => 2..3,
            Op::FunctionCall => 1..self.operands.len(),
            Op::ExtInst => 2..self.operands.len(),
            _ => 0..self.operands.len(),
        };
        range.filter(|&at| Some(at) != self.image_mask_index()).map(|at| self.operands[at])
    }
}
