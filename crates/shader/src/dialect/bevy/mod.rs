//! Bevy's WGSL: the directives of its preprocessor, and small modules of our own in place of the engine's.

mod directives;
mod gather;
mod import_line;
mod modules;

pub use gather::{gather, is_written_for_bevy, translate};
