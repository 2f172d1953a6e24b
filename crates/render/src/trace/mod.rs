//! What happened at one pixel: each fragment there, each step of its shader, and what became of it.

mod blending;
mod fragment;
mod history;
mod pixel;
mod recording;
#[cfg(test)]
mod tests;
mod walk;

pub use fragment::Fragment;
pub use history::Outcome;
pub use pixel::{PixelTrace, surface_size};
pub use walk::Stride;
