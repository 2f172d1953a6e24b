//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It writes pictures, video, code and web pages, for use outside Shaderkiln.
//!
//! - Text of the user's that goes into code or a page stays text.

pub mod code;
pub mod media;
pub mod page;
pub mod web;
