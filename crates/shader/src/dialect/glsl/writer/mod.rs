//! Writes compiled GLSL as WGSL that a person could have written: the same names, statements and comments.
//!
//! The rest of the program works on that text, and its source map leads back to the GLSL. It keeps OpenGL's
//! conventions, in which y runs upwards in textures and on the screen, and depth starts at -1.

mod body;
mod branches;
mod calls;
mod constants;
mod entry;
mod expression;
mod function;
mod helpers;
mod images;
mod interface;
mod lines;
mod loops;
mod maths;
mod names;
mod operators;
mod places;
mod program;
mod sources;
mod stage;
mod types;
mod uniforms;
mod values;
mod write;

pub use stage::{CompiledStage, Constants};
pub use write::write;
