//! Pictures and code, for use outside Shaderkiln.

pub mod code;
pub mod media;
