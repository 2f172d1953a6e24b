//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It holds what an editor needs to know of a shader: types, colours, renaming and other rewrites of the user's text.
//!
//! - Offsets go in and plain data comes out. It knows no editor.

pub mod colors;
pub mod hover;
mod meaning;
pub mod refactor;
pub mod rename;
pub mod styles;
