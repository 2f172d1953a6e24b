//! Reads the SPIR-V that glslang writes. With no optimiser, that has the shape of the GLSL and all of its names.

mod module;
mod read;
mod tidy;
mod usage;

pub use module::{Block, Function, Id, Instruction, Module, Number, Passing, Struct, TextureType, Type, Uniform};
pub use read::read;
pub use usage::{Effects, Usage, effects_of_functions};
