//! The pieces that every panel is made of. Each carries its row's label as its accessible name.

mod choices;
pub mod icons;
mod numbers;
mod picture;
mod rows;
pub mod theme;

pub use choices::{choice, choice_unless, dropdown, optional, toggle};
pub use icons::icon_button;
pub use numbers::{Track, color, numbers, slider, whole};
pub use picture::{PictureSlot, picture};
pub use rows::{ROW_HEIGHT, bar_frame, buttons, heading, note, row, section, warning};
