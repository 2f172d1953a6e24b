//! The front end. A dialect turns files into a naga module, a source map and preset defaults, and nothing after it
//! knows which one it was.
//!
//! To add a host, write its preludes under `shaders/dialects`, a file here with its `Definition`, and its word in
//! `table.rs`. What its own program does unasked goes into its `PresetDefaults`.

mod bevy;
pub mod compute_toys;
mod definition;
mod front_end;
pub mod glsl;
pub mod isf;
mod json;
mod language;
mod opengl;
mod pair;
pub mod shadertoy;
pub mod shadertoy_export;
mod table;
mod translation;
mod wgsl;

pub use front_end::{Gathered, Root, Setting};
pub use language::{Binding, Function, Language, Syntax};
pub use opengl::buffers_of_viewer;
pub use table::Dialect;
pub use translation::{AddedToFunction, Additions, PresetDefaults, Translation};
pub use wgsl::parse_translated;
