//! Joins a shader's files into one text, and keeps the way back to each of them.

pub mod conditional;
mod conditions;
mod defines;
pub mod imports;
mod includes;
mod link;
pub mod map;
mod modules;
mod naming;
mod packages;
mod reach;
pub mod scope;

pub use defines::{Define, Defines, UsedDefines};
pub use includes::{Engine, Patch, ReadOptions};
pub use link::{Linked, link};
