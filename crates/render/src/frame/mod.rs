//! Runs a frame plan on the GPU, and says whether the result can be trusted.

mod canvas;
mod dispatches;
mod draws;
mod learning;
mod peeling;
mod recording;
mod render_pass;
mod runaway;
mod runner;
mod slices;
mod submit;

pub use canvas::{Canvas, Drawn};
pub use recording::Recording;
pub use submit::Proceed;
