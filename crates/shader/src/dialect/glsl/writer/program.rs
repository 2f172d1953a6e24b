//! What the stages of one shader share.

use super::expression::Expression;
use super::helpers::Helpers;
use super::names::Names;
use super::sources::Sources;
use super::types::Types;
use crate::dialect::glsl::spirv::Type;

/// A variable that more than one stage can declare.
pub struct Shared {
    pub name: String,
    pub ty: Type,
    pub value: Expression,
}

pub struct Program {
    pub names: Names,
    pub sources: Sources,
    pub types: Types,
    pub helpers: Helpers,
    pub uniforms: Vec<Shared>,
    /// The inputs and outputs. The stages never run together, so one variable serves both.
    pub interface: Vec<Shared>,
    pub member_names: Names,
    /// The finished lines of each part of the text.
    pub uniform_members: String,
    pub textures: String,
    pub globals: String,
    pub functions: Vec<String>,
    pub next_binding: u32,
}

impl Program {
    pub fn new(sources: Sources) -> Self {
        Self {
            sources,
            names: Names::default(),
            types: Types::default(),
            helpers: Helpers::default(),
            uniforms: Vec::new(),
            interface: Vec::new(),
            member_names: Names::default(),
            uniform_members: String::new(),
            textures: String::new(),
            globals: String::new(),
            functions: Vec::new(),
            next_binding: 1,
        }
    }
}
