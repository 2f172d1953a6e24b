//! Meshes, images, video and sound, from files or built in.

mod error;
pub mod ffmpeg;
pub mod image;
mod model;
pub mod sound;
pub mod stand_in;
#[cfg(test)]
mod tests;
pub mod video;

pub use self::error::{ImageError, MediaError, MeshError};
pub use self::image::{Image, Layout, Texels};
pub use self::model::{Mesh, Part, Vertex, load_mesh, material};
