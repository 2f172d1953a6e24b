//! The Interactive Shader Format: GLSL with a JSON comment that lists its inputs and passes.

mod declarations;
mod gather;
mod header;

pub use gather::{PASS_INDEX, gather};
pub use header::{Header, InputKind, Pass, has_header};
