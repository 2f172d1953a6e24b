//! The picture, what floats over it, and the bars above and below it.

mod bars;
mod handles;
mod inspecting;
mod magnifier;
mod navigation;
mod overlays;
mod picture;
mod state;

pub use handles::Handles;
pub use navigation::frame_scene;
pub use picture::show;
pub use state::{Viewport, ViewportContext};
