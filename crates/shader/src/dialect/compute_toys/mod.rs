//! compute.toys: WGSL compute shaders with a prelude and a few directives.

mod directives;
mod prelude;
mod read;

pub(super) use read::DEFINITION;
pub use read::{SIZE_DEFINES, Toy, USUAL_SIZE, read};
