//! compute.toys: WGSL compute shaders with a prelude and a few directives.

mod detect;
mod directives;
mod prelude;
mod read;
mod sidecar;

pub use detect::is_written_for_it;
pub use read::{SCREEN_SIZE, Toy, read};
