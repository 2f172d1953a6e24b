//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It turns a scene into pipelines and runs the plan of a frame. The window, the command line and the tests all draw
//! through here.
//!
//! - It knows no window.
//! - Every allowance for a driver is a field of `Quirks`.

mod compiler;
mod failure;
mod fitting;
mod folding;
mod footprint;
mod frame;
mod gpu;
mod overrides;
mod pipeline;
pub mod present;
mod program;
mod resources;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod trial;
mod tuning;

pub use compiler::Compiler;
pub use failure::{Failure, GpuError};
pub use footprint::SharedAsset;
pub use frame::{Canvas, Drawn, Proceed, Recording};
pub use gpu::{Ability, Gpu, Loss, adapter};
pub use pipeline::{convert, layout};
pub use present::Picture;
pub use program::Program;
pub use resources::texels;
