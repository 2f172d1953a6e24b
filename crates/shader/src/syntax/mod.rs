//! WGSL's tokens and declarations, read from the text alone. All of it also works on half-written code.

pub mod expression;
pub mod glsl;
pub mod language;
pub mod lexer;
pub mod outline;
pub mod symbols;
