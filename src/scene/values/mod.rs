//! The values of uniforms: from the preset and from built-ins, down to their bytes.

mod audit;
mod blocks;
mod builtins;
mod force;
mod material;
mod resolve;
mod unknown;

pub use blocks::{Block, write_control};
pub use builtins::Builtins;
pub use resolve::{CONTROL, assign, constants, key_in, node, resolve, sources};
