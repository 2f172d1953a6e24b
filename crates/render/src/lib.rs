//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It turns a scene into pipelines, runs the plan of a frame, and traces a pixel. The editor, the command line and the
//! tests all draw through here.
//!
//! - It works on a device that it is lent, with `Gpu::adopt`, and knows no window and no surface. `Gpu::headless` opens
//!   a device for a caller that has none.
//! - A `Program` is built whole or not at all. Whatever the GPU refuses comes back as a `Failure`, never as a panic.
//! - Every drawing of a frame starts from the state that the frame before left, so it can be repeated or given up.
//! - A frame has the same pixels however it is cut into slices.
//! - Every allowance for a driver is a field of `Quirks`, and nothing else asks which driver there is.

mod compiler;
mod failure;
mod fitting;
mod form_choice;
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

pub use compiler::Compiler;
pub use failure::{Failure, GpuError};
pub use frame::{Canvas, Drawn, Proceed};
pub use gpu::{Ability, Gpu, Loss, adapter};
pub use pipeline::{convert, layout};
pub use present::Picture;
pub use program::{Program, SharedAsset};
pub use resources::texels;
