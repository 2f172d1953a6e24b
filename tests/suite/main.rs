//! Tests of the real binary.
#![allow(clippy::unwrap_used)]

mod architecture;
mod bad_input;
mod bevy;
mod commands;
mod docs;
mod drivers;
mod exports;
mod meshes;
mod names;
mod pipeline;
mod runaways;
mod shaders;
mod slices;
mod support;
mod techniques;
mod values;
mod wesl;
#[cfg(target_os = "linux")]
mod window;
