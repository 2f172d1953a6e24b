//! Pictures and code, for use outside Shaderkiln.

mod blocks;
pub mod code;
mod js;
pub mod pictures;
mod plan;
mod rust;
mod sink;
