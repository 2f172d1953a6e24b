//! KTX2 and DDS, the containers that hold mipmaps, layers and compressed blocks.

mod dds;
mod encoding;
mod ktx;

pub use self::dds::read as read_dds;
pub use self::ktx::read as read_ktx;
