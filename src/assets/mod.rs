//! Meshes and images, from disk or built in.

mod clip;
mod complete;
mod dds;
mod decode;
mod encoding;
mod error;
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
pub mod stand_in;
mod stl;
mod tangents;
mod teapot;
mod texels;
mod unfold;
mod vertex;

pub use self::image::{Image, Layout};
pub use load::load_mesh;
pub use mesh::{Mesh, Part};
pub use texels::Texels;
pub use vertex::Vertex;
