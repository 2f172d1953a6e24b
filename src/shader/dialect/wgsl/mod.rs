//! WGSL, with WESL's imports.

mod bisect;
mod host_forms;
pub mod live_literal;
mod parse;

pub use parse::translate;
