//! Pictures, code and web pages, for use outside Shaderkiln.

pub mod code;
pub mod media;
pub mod page;
pub mod web;
