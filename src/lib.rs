pub mod assets;
pub mod base;
pub mod preset;
pub mod shader;
