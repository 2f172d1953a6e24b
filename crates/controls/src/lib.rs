//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It holds the egui widgets for a scene's controls. [`Controls`] shows all of them as one widget: it is given a scene
//! and a preset, edits the preset, and returns a [`Request`] for anything else that the user asks for.
//!
//! - It knows nothing of the editor, and needs no window, GPU, clock or device. The time comes in as a number.
//! - Every value lives in the preset. A widget remembers only how it is being viewed, such as the text of its filter.
//! - Showing the controls changes nothing: the preset is edited only when the user acts.
//! - Each widget has an accessible name, by which screen readers and tests find it.

mod control;
mod drive;
mod groups;
pub mod keys;
mod panel;
#[cfg(test)]
mod tests;
pub mod widgets;

pub use drive::Request;
pub use panel::{Controls, ControlsContext};
