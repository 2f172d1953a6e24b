//! The open document: its preset, the text of its files, what of it is unsaved, and how it got that way.
//!
//! One thread owns the [`Document`], and all others see [`Snapshot`]s of it. Every change that a user makes is an
//! [`Edit`].

mod controlled;
mod disk;
mod edits;
mod history;
mod hold;
mod journal;
mod model;
mod recovery;
mod saving;
mod snapshot;
#[cfg(test)]
mod tests;

pub use disk::{Check, FilesRead, News, Resolution, Tabs};
pub use edits::{Edit, EditError};
pub use history::{Gesture, NewName};
pub use hold::{Activity, Hold};
pub use journal::{Journal, RecoveredJournal, UnsavedWork};
pub use model::Document;
pub use saving::SavePlace;
pub use snapshot::{Buffer, Snapshot};
