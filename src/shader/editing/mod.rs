//! What the editor does with the user's own text: refactorings, and finding a value to show.

mod occurrence;
pub mod refactor;
pub mod watch;
