//! Meshes, images, video and sound, from files or built in.
//!
//! Each decoder that is heavy to build is one module behind a Cargo feature. Without the feature, a module of the same
//! name stands in for it and gives `MissingFeature`, so the code that calls it is the same in every build.

mod error;
pub mod ffmpeg;
pub mod image;
mod model;
pub mod sound;
pub mod stand_in;
#[cfg(test)]
mod tests;
pub mod video;

pub use self::error::{ImageError, MediaError, MeshError, MissingFeature};
pub use self::image::{Image, Layout, Texels};
pub use self::model::{Mesh, Part, Vertex, load_mesh, material};
