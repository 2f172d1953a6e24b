//! Writes compiled GLSL as WGSL that a person could have written: the same names, statements and comments.
//!
//! The rest of the program works on that text, and its source map leads back to the GLSL. It keeps OpenGL's
//! conventions, in which y runs upwards in textures and on the screen, and depth starts at -1.
//!
//! `write` goes through the whole shader, and `function` through one function. The state of that is a `Body`, which
//! has a file of methods for each kind of instruction: `control_flow`, `variables`, `operators`, `maths` and `images`.

mod body;
mod control_flow;
mod entry_points;
mod expression;
mod function;
mod images;
mod lines;
mod maths;
mod names;
mod operators;
mod program;
mod sources;
mod types;
mod uniforms;
mod variables;
mod write;

pub use program::{CompiledStage, Constants};
pub use write::write;
