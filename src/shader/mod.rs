//! From a shader's files to a checked naga module, with its uniforms, hints and diagnostics; and passes over
//! that module.

mod attribute;
mod builtin;
mod compile;
mod compiled;
pub mod dialect;
pub mod editing;
mod explain;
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

pub use attribute::Attribute;
pub use builtin::Builtin;
pub use compile::cost::HEAVY_COST;
pub use compiled::Shader;
pub use hints::Widget;
pub use reflect::{Entry, Resource, ResourceKind, Uniform, UniformStorage, Uniforms};
pub use shape::{Scalar, Shape};
