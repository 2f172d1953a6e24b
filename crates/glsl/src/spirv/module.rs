//! One compiled stage, and GLSL's types.

use std::collections::HashMap;
use std::rc::Rc;

use shaderkiln_shader::{Scalar, Shape};
use spirv::{Dim, Op};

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

#[derive(Clone, Copy, Debug)]
pub struct Uniform {
    pub id: Id,
    pub initializer: Option<Id>,
}

/// One scalar of a constant.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub scalar: Scalar,
    pub bits: u32,
}

#[derive(Debug, Default)]
pub struct Module {
    pub names: HashMap<Id, String>,
    /// What each type is, and the type of each value. A pointer has the type of what it points to.
    pub types: HashMap<Id, Type>,
    pub constants: HashMap<Id, Instruction>,
    pub uniforms: Vec<Uniform>,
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

    /// All the scalars in a constant, in order. Anything else has none.
    pub fn numbers(&self, id: Id) -> Vec<Number> {
        match (self.bits(id), self.ty(id).shape(), self.constants.get(&id)) {
            (Some(bits), Some(shape), _) => vec![Number { scalar: shape.scalar, bits }],
            (_, _, Some(composite)) => composite.operands.iter().flat_map(|&part| self.numbers(part)).collect(),
            _ => Vec::new(),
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

/// Types compare by what they are, so two stages can share them.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Type {
    #[default]
    Void,
    Numeric(Shape),
    Array(Rc<Type>, usize),
    Struct(Rc<Struct>),
    Texture(TextureType),
}

#[derive(Debug, PartialEq)]
pub struct Struct {
    pub name: String,
    pub members: Vec<Member>,
}

#[derive(Debug, PartialEq)]
pub struct Member {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureType {
    pub dimension: Dim,
    pub scalar: Scalar,
    pub is_array: bool,
    pub is_depth: bool,
    pub is_multisampled: bool,
}

impl Type {
    pub fn shape(&self) -> Option<Shape> {
        if let Self::Numeric(shape) = self { Some(*shape) } else { None }
    }

    /// Whether it is a scalar or a vector.
    pub fn is_vector(&self) -> bool {
        self.shape().is_some_and(|shape| shape.columns == 1)
    }

    /// Of a member, an element, a column or a component.
    pub fn part(&self, index: usize) -> Self {
        match self {
            Self::Numeric(shape) if shape.columns > 1 => Self::Numeric(Shape { columns: 1, ..*shape }),
            Self::Numeric(shape) => Self::Numeric(Shape { rows: 1, ..*shape }),
            Self::Array(element, _) => (**element).clone(),
            Self::Struct(definition) => definition.members[index].ty.clone(),
            Self::Void | Self::Texture(_) => Self::Void,
        }
    }

    /// Whether it has anything but textures in it. In WGSL those cannot be part of a value.
    pub fn holds_numbers(&self) -> bool {
        match self {
            Self::Numeric(_) => true,
            Self::Array(element, _) => element.holds_numbers(),
            Self::Struct(definition) => definition.members.iter().any(|member| member.ty.holds_numbers()),
            Self::Void | Self::Texture(_) => false,
        }
    }

    pub fn holds_textures(&self) -> bool {
        match self {
            Self::Texture(_) => true,
            Self::Array(element, _) => element.holds_textures(),
            Self::Struct(definition) => definition.members.iter().any(|member| member.ty.holds_textures()),
            Self::Void | Self::Numeric(_) => false,
        }
    }

    /// Each texture in it, with the indices that lead there.
    pub fn textures(&self) -> Vec<(Vec<usize>, TextureType)> {
        let count = match self {
            Self::Texture(texture) => return vec![(Vec::new(), *texture)],
            Self::Array(element, length) if element.holds_textures() => *length,
            Self::Struct(definition) => definition.members.len(),
            _ => 0,
        };

        let within = |index: usize| {
            let inner = self.part(index).textures().into_iter();
            inner.map(move |(path, texture)| ([vec![index], path].concat(), texture))
        };
        (0..count).flat_map(within).collect()
    }
}
