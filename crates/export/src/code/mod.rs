//! A scene as source code for an engine.

mod blocks;
mod for_browser;
mod js;
mod languages;
mod rust;
mod shading;
mod slots;
mod steps;

pub use languages::{Language, export};
