//! GLSL, through glslang.
//!
//! A stage is preprocessed, joined with the parts of its host's prelude that it uses, and lowered to a form that
//! glslang takes whatever its version. The SPIR-V from there is written as WGSL, with a map back to the user's files.

mod assemble;
mod channels;
mod compile;
pub mod glslang;
mod lower;
mod lowered;
pub mod pair;
mod preprocess;
mod spirv;
mod starting_values;
mod text;
mod translate;
mod writer;

pub use glslang::StageKind;
pub use lowered::UNSET;
pub use text::{GlslText, Host, StageFiles, built_in};
