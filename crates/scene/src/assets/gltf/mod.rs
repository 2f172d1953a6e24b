//! glTF 2 and GLB: the default scene in its rest pose, with its materials and its animations.
//!
//! The `gltf` crate unpacks a GLB. Its document types refuse valid files that use extensions, so the JSON is read here.

mod accessor;
mod clips;
mod container;
mod draco;
mod extensions;
mod gloss;
mod material;
mod meshopt;
mod primitive;
mod scene;
mod schema;

pub use scene::read;
