//! The pane on the right, with its tabs: Controls, Pipeline, Scene, and the debugger's.

mod controls;
mod driving;
mod flags;
mod lesson;
mod objects;
mod pane;
mod pass_details;
mod passes;
mod pipeline;
mod selection;
mod targets;
mod textures;

pub use pane::{Inspector, InspectorContext};
pub use selection::{Selection, Tab};
pub use textures::places_for_image;
