//! A scene as source code for an engine.

mod blocks;
mod js;
mod languages;
mod quoting;
mod rust;
mod shading;
mod steps;

pub use languages::{Language, export};
