//! What lives on the GPU besides pipelines: targets, buffers, textures, bind groups and queries.

pub mod checkpoint;
pub mod frame_textures;
pub mod groups;
mod mipmaps;
pub mod queries;
pub mod stores;
pub mod texels;
pub mod upload;
