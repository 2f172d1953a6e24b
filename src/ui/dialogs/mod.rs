//! The questions that stop the window until they are answered. An answer becomes an `Action`.

mod dialog;
mod difference;
mod doctor;
mod export;
mod palette;
mod picker;
mod prompt;

pub use dialog::{Dialog, DialogContext};
pub use difference::Difference;
pub use doctor::Doctor;
pub use export::Confirmation;
pub use palette::Palette;
pub use picker::Picker;
pub use prompt::{Prompt, Question};
