//! The frame plan: one frame as a list of commands, with the bytes that they read. Making it needs no GPU.

mod carried;
mod commands;
mod geometry;
mod planner;
mod trace_slots;
mod uniforms;

pub use carried::{Carried, carried_state};
pub use commands::{Clear, Command, Dispatch, DrawCommand, FramePlan, Geometry};
pub use geometry::survives;
pub use planner::{DeviceCaps, plan_frame};
pub use trace_slots::TraceSlots;
pub use uniforms::BlockOffsets;
