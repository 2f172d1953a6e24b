//! What the editor does with the user's own text: refactorings, and finding a value to show.

pub mod colors;
pub mod hover;
mod meaning;
mod occurrence;
pub mod refactor;
pub mod rename;
pub mod styles;
pub mod watch;
