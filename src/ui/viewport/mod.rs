//! The picture, what floats over it, and the bars above and below it.

mod bars;
mod handles;
mod inspecting;
mod navigation;
mod overlays;
mod picture;
mod shader_input;
mod state;

pub use handles::Handles;
pub use navigation::frame_scene;
pub use picture::{ask_for_frame, display_settings, picture_area, show};
pub use shader_input::report_keys;
pub use state::{Viewport, ViewportContext};
