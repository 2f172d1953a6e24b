//! Meshes and images, from disk or built in.

mod complete;
mod error;
mod font_sheet;
mod gltf;
mod grid;
pub mod image;
mod load;
mod mesh;
mod mipmaps;
mod obj;
mod patterns;
mod ply;
mod polygon;
mod shapes;
pub mod stand_in;
mod stl;
mod teapot;
mod texels;

pub use self::image::{Image, Layout};
pub use load::load_mesh;
pub use mesh::{Mesh, Vertex};
pub use texels::Texels;
