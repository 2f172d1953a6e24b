//! Has glslang, the reference compiler, check one stage and turn it into SPIR-V.

mod child;
mod library;
mod log;

pub use child::{COMMAND, compile, serve};
pub use log::Complaint;
