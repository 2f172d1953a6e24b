//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It turns a shader's files into a checked naga module, with its uniforms, hints and diagnostics, and has the passes
//! over that module.
//!
//! - It uses no GPU, no window, no C++ and no child process, and reads files only through the `Files` that it is given.
//!   To compile GLSL it has to be handed the compiler of `shaderkiln-glsl`.
//! - Only `dialect` tells one dialect or language from another. The rest reads the data that it gives: a shader's
//!   `defaults` and `additions`, and the table of its language.
//! - Every text that it writes has a map back to the user's files, so each message has a place there.
//! - All that we add to a shader is a pass over the module, so no name of the user's can clash with it.

mod attribute;
mod builtin;
pub mod compile;
mod compiled;
pub mod dialect;
mod explain;
mod file_kind;
pub mod hints;
pub mod ir;
pub mod passes;
pub mod reflect;
mod shape;
pub mod source;
pub mod statements;
pub mod strictness;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod uniformity;
pub mod watch;

pub use attribute::{Attribute, Semantic};
pub use builtin::Builtin;
pub use compile::cost::HEAVY_COST;
pub use compiled::Shader;
pub use file_kind::FileKind;
pub use hints::Widget;
pub use reflect::{Entry, Resource, ResourceKind, Uniform, UniformStorage, Uniforms};
pub use shape::{Scalar, Shape};
