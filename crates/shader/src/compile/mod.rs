//! Checks on a shader: our limits, naga's validation, and what it will cost a driver to compile.

pub mod cost;
pub mod probe;
pub mod text_limits;
mod validate;
pub mod value_type;

pub use validate::validate;
