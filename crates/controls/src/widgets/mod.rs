//! The pieces that the controls and the editor's panels are made of. Each has its row's label as its accessible name.

mod color;
pub mod icons;
mod numbers;
mod pointing;
mod rows;
pub mod theme;

pub use color::{color, color_popup, paint_swatch, picked_channel, shown_channel, swatch};
pub use icons::icon_button;
pub use numbers::{Track, numbers, slider, whole};
pub use pointing::{Pointing, pointable};
pub use rows::{ROW_HEIGHT, choice, choice_unless, dropdown, heading, note, optional, row, section, toggle, warning};
