//! Tests of the real binary. `scripts/test quick` leaves out the modules `needs_display` and `needs_browser`.
#![allow(clippy::unwrap_used)]

mod architecture;
mod bad_input;
mod bevy;
#[cfg(target_os = "linux")]
mod browser;
mod commands;
mod compute_toys;
#[cfg(target_os = "linux")]
mod desk;
mod docs;
#[cfg(target_os = "linux")]
mod driver_faults;
mod drivers;
mod exports;
mod glsl;
mod glsl_programs;
mod gltf;
mod isf;
mod keys;
mod library;
mod meshes;
mod model;
mod names;
#[cfg(target_os = "linux")]
mod needs_browser;
#[cfg(target_os = "linux")]
mod needs_display;
mod obj_and_ply;
mod opengl;
#[cfg(target_os = "linux")]
mod other_drivers;
mod pipeline;
mod runaways;
mod shaders;
mod shadertoy;
mod slices;
mod sound;
mod support;
mod targets;
mod techniques;
mod textures;
mod traces;
mod values;
mod video;
mod web;
mod wesl;
mod workspace;
