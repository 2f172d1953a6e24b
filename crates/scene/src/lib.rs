//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It joins a preset with its shaders and assets, and plans each frame: all that can be settled without a GPU.
//!
//! - `preset`, `assets` and `inputs` each use only those before them, and none uses the rest.
//! - A scene never changes once it is built, apart from answers that it remembers. An edit gives a new scene, or is
//!   one that the old scene can follow.
//! - A build reads through the `FileSystem` of its `Files`. The exception is ffmpeg, which needs a path on disk.
//! - The heavy decoders and GLSL are Cargo features. A file whose feature is off gets an error, and nothing else differs.

pub mod as_wgsl;
pub mod assets;
mod audit;
mod binding;
mod build;
mod camera;
mod control_item;
mod controls;
pub mod copy;
mod feeder;
mod follow;
pub mod inputs;
mod lesson;
mod model;
pub mod open;
pub mod packed;
pub mod plan;
pub mod preset;
pub mod runs;
mod step;
#[cfg(test)]
mod tests;
pub mod values;
mod wiring;

pub use binding::{Binding, Sampling, Source};
pub use build::{Loader, ShaderRequest};
pub use control_item::{ControlItem, Scope};
pub use controls::FlagItem;
pub use feeder::Feeder;
pub use follow::{Constants, follow};
pub use lesson::Pointers;
pub use model::{DebugOptions, Scene, Surface, View};
pub use step::{ColorTarget, Draw, Stage, Step, Work};
pub use wiring::{Input, Wiring};
