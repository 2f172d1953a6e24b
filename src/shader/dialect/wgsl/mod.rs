//! WGSL, with WESL's imports.

mod host_forms;
pub mod live_literal;
mod parse;

pub use parse::{DEFAULTS, translate};
