//! The front end. A dialect turns files into a naga module, a source map and preset defaults, and nothing after it
//! knows which one it was.

mod bevy;
mod front_end;
mod shadertoy;
mod translation;
mod wgsl;

pub use front_end::{Dialect, Gathered};
pub use translation::{LiteralSite, LiveLiteral, PresetDefaults, Translation};
