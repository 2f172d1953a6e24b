//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It turns GLSL into WGSL. A stage is preprocessed, joined with the parts of its host's preludes that it uses, and
//! lowered to a form that glslang takes whatever its version. The SPIR-V from there is written as WGSL.
//!
//! - glslang is C++, so the crates that use this one have it as their feature `glsl`.
//!   `shaderkiln-shader` knows the dialects of GLSL, and is handed [`COMPILER`] to compile them with.
//! - Every error and every statement of the WGSL leads back to a place in the user's files.
//! - The limits on size and nesting are checked on the expanded text, before glslang reads it. Where the program allows
//!   child processes, glslang runs in one, so that its crash or its endless loop is only an error.
//! - The WGSL has the names, the comments and the order of side effects of the GLSL, and keeps OpenGL's conventions.

mod assemble;
mod channels;
mod compile;
mod glslang;
mod lower;
mod lowered;
mod preprocess;
mod spirv;
mod starting_values;
#[cfg(test)]
mod tests;
mod writer;

pub use compile::COMPILER;
pub use glslang::{COMMAND, serve};
