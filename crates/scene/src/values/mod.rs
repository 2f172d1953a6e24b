//! The values of uniforms: from the preset and from built-ins, down to their bytes.

mod audit;
mod audit_drives;
mod blocks;
mod builtins;
mod force;
mod material;
mod motion;
mod resolve;
mod unknown;

pub use blocks::{Block, write_control};
pub use builtins::Builtins;
pub use motion::{Course, DriveError, Driven, Motion, describe, drive_of, motions};
pub use resolve::{CONTROL, assign, constants, key_in, node, resolve, sources};
