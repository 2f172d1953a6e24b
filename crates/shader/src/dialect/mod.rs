//! The front end. A dialect turns files into a naga module, a source map and preset defaults, and nothing after it
//! knows which one it was.

mod bevy;
pub mod compute_toys;
mod detect;
mod front_end;
mod glsl;
pub mod isf;
mod language;
mod opengl;
pub mod shadertoy;
pub mod shadertoy_export;
#[cfg(test)]
mod tests;
mod translation;
mod wgsl;

pub use detect::Dialect;
pub use front_end::{Gathered, Setting, fragment_stage_of};
pub use glsl::glslang;
pub use language::Language;
pub use opengl::buffers_of_viewer;
pub use translation::{PresetDefaults, Translation};
