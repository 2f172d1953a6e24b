//! Meshes, images, video and sound, from disk or built in.

mod clip;
mod complete;
mod dds;
mod decode;
mod encoding;
mod error;
pub mod ffmpeg;
mod font_sheet;
mod gltf;
mod grid;
pub mod image;
mod ktx;
mod load;
pub mod material;
mod mesh;
mod mipmaps;
mod mtl;
mod obj;
mod patterns;
mod picture;
mod ply;
mod polygon;
mod rig;
mod shapes;
pub mod sound;
pub mod stand_in;
mod stl;
mod tangents;
mod teapot;
mod texels;
mod unfold;
mod vertex;
pub mod video;

pub use error::MediaError;
pub use load::load_mesh;
pub use mesh::{Mesh, Part};
pub use texels::Texels;
pub use vertex::Vertex;

pub use self::image::{Image, Layout};
