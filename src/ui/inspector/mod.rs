//! The pane on the right, with its tabs: Controls, Pipeline, Scene, and the debugger's.

mod lesson;
mod objects;
mod pane;
mod passes;
mod pipeline;
mod targets;
mod textures;

pub use pane::{Inspector, InspectorContext, Selection, Tab};
pub use textures::places_for_image;
