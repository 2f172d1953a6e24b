//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It holds what an editor needs to know of a shader: types, colours, renaming and other rewrites of the user's text.
//!
//! - Offsets go in and plain data comes out. It knows no editor, and reads and writes no file.
//! - An offset counts bytes in the text of one file, and has to be at the start of a character or at the text's end.
//! - A function that takes only text works on any text, however broken. One that takes a `Shader` speaks of the text
//!   that the shader was built from.
//! - `hover` and `rename` have naga compile small pieces of the shader, so they need the stack that
//!   `threads::shielded` gives.

pub mod colors;
pub mod hover;
mod meaning;
pub mod refactor;
pub mod rename;
pub mod styles;
#[cfg(test)]
mod tests;
