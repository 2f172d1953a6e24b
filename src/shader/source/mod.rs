//! Joins a shader's files into one text, and keeps the way back to each of them.

mod imports;
mod includes;
mod link;
pub mod map;
mod modules;
mod naming;
mod reach;
pub mod scope;

pub use includes::Patch;
pub use link::{Linked, link};
