//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It joins a preset with its shaders and assets, and plans each frame: all that can be settled without a GPU.
//!
//! - `preset`, `assets` and `inputs` each use only those before them, and none uses the rest.
//! - A scene never changes once it is built.

pub mod as_wgsl;
pub mod assets;
mod binding;
mod build;
mod constants;
mod control_drive;
mod control_item;
mod controls;
pub mod copy;
mod debug;
mod feeder;
mod flags;
mod follow;
mod framing;
pub mod inputs;
mod keyed_camera;
mod lesson;
mod media;
mod model;
pub mod open;
pub mod packed;
pub mod plan;
pub mod preset;
mod remote;
pub mod runs;
mod step;
#[cfg(test)]
mod tests;
pub mod values;
mod wiring;

pub use binding::{Binding, Sampling, Source};
pub use build::{Loader, ShaderRequest};
pub use constants::Constants;
pub use control_item::{ControlItem, Scope};
pub use debug::{DebugOptions, View};
pub use feeder::Feeder;
pub use flags::FlagItem;
pub use follow::follow;
pub use lesson::Pointers;
pub use model::{Scene, Surface};
pub use step::{ColorTarget, Draw, Stage, Step, Work};
pub use wiring::{Input, Wiring};
