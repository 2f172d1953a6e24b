//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It holds what every other crate needs: diagnostics, limits, text, and reading and writing files.
//!
//! - It parses no file format. It only tells files apart by their endings, and puts a JSON parser's error at its place.
//! - The content of every file that a build reads comes through [`FileSystem`], unless ffmpeg reads it. `paths` looks
//!   at the disk by itself, but only to follow links and to find a name in other capitals.
//! - A [`write::Draft`] replaces a file whole, or leaves it as it was.

pub mod arithmetic;
pub mod cache;
pub mod children;
pub mod color;
pub mod desktop;
pub mod diagnostic;
pub mod embedded;
pub mod file_system;
pub mod files;
pub mod limits;
pub mod paths;
pub mod text;
pub mod threads;
pub mod words;
pub mod write;

pub use diagnostic::{Cure, Diagnostic, SourceFile, SourceLocation};
pub use file_system::FileSystem;
pub use files::Files;
