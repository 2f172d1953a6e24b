//! A scene as source code for an engine.

mod blocks;
mod js;
mod languages;
mod rust;
mod steps;

pub use languages::{Language, export, find_pass};
