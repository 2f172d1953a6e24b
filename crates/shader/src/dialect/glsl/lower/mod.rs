//! Turns GLSL of any version into the plain GLSL 4.60 that glslang takes. Each step gives edits to the text.

mod interface;
mod locals;
mod names;
mod steps;
mod unsupported;

pub use steps::lower;
