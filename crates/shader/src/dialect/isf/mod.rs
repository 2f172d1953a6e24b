//! The Interactive Shader Format: GLSL with a JSON comment that lists its inputs and passes.

mod gather;
mod header;

pub(super) use gather::DEFINITION;
pub use gather::PASS_INDEX;
pub use header::{Header, InputKind, Pass};
