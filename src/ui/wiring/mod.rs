//! The strip of passes: each with its picture, and a wire from each target to each texture that reads it.

mod card;
mod layout;
mod strip;
mod wires;

pub use card::WiringContext;
pub use strip::show;
