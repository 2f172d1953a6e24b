//! Bevy's WGSL: the directives of its preprocessor, and small modules of our own in place of the engine's.

mod directives;
mod gather;

pub use gather::DEFINITION;
