//! WGSL, with WESL's imports.

mod bisect;
mod host_forms;
mod parse;

pub use parse::translate;
