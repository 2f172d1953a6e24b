//! Reads the SPIR-V that glslang writes. With no optimiser, that has the shape of the GLSL and all of its names.

mod module;
mod read;
mod tidy;
mod types;
mod usage;

pub use module::{Block, Function, Id, Instruction, Module, Passing};
pub use read::read;
pub use types::{Struct, TextureType, Type};
pub use usage::{Effects, Usage, effects_of_functions};
