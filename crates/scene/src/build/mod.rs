//! Builds a scene from a preset, in phases. Each takes what the ones before it gave, and none goes back.

mod bindings;
mod draws;
mod feedback;
mod feeds;
mod loader;
mod output;
mod phases;
mod request;
mod shaders;
mod stages;
mod states;
mod storage;
mod targets;
mod textures;
mod views;

pub use loader::Loader;
pub use request::ShaderRequest;
