//! Runs a frame plan on the GPU, and says whether the result can be trusted.

mod attachments;
mod canvas;
mod cost_model;
mod draws;
mod runaway;
mod runner;
mod slices;
mod submit;

pub use canvas::{Canvas, Drawn};
pub use submit::Proceed;
