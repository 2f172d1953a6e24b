//! The open document: its preset, the text of its files, what of it is unsaved, and how it got that way.

mod buffer;
mod disk;
mod edits;
mod history;
mod hold;
mod journal;
mod model;
mod recovery;
mod saving;
#[cfg(test)]
mod tests;

pub use disk::{BuildOutcome, Check, Resolution};
pub use history::Gesture;
pub use hold::{Activity, Hold};
pub use journal::{Journal, RecoveredJournal, UnsavedWork};
pub use model::Document;
pub use saving::SavePlace;
