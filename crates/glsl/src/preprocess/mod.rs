//! GLSL's preprocessor.
//!
//! glslang has one too. Ours runs first so that our limits see the expanded text, includes are watched, each token
//! keeps its place in the user's files, and a preset's defines can be told from a file's own.

mod directives;
mod macros;
mod piece;

pub use directives::Preprocessor;
