//! What every layer needs: diagnostics, limits, and reading and writing files.

pub mod cache;
pub mod color;
pub mod diagnostic;
pub mod embedded;
pub mod files;
pub mod limits;
pub mod paths;
pub mod text;
pub mod threads;
pub mod words;
pub mod write;

pub use diagnostic::{Diagnostic, Place, Severity, SourceFile};
pub use files::Files;
