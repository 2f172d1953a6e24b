//! The values of uniforms: from the preset, from drives and from built-ins, down to their bytes.

mod builtins;
mod motion;
mod resolve;

pub use builtins::Builtins;
pub use motion::{Course, DriveError, Driven, Motion, describe, drive_of, motions};
pub use resolve::{Block, CONTROL, UnknownUniform, assign, constants, key_in, node, resolve, sources, write_control};
pub(super) use resolve::{SourceError, expand, numbers, source};
