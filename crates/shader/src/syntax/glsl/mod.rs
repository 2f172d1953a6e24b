//! GLSL's tokens, declarations and own words.

pub mod language;
pub mod lexer;
pub mod outline;
pub mod symbols;
