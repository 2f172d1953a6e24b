//! What WebGPU in a browser accepts and needs, and how it spells things.

pub mod descriptors;
pub mod needs;
mod verdict;
pub mod wgsl;

pub use verdict::{check, check_shader, refusals_of_step};
