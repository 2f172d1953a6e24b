//! Passes over naga's IR, which add to a shader what the editor needs on the GPU.
//!
//! They refer to variables and functions by handle, so no name of the user's can get in their way. Nothing made here
//! is ever shown, and only a web page takes any of it along.

mod added;
mod builder;
mod constants;
mod data_flow;
mod depth_peel;
mod dispatch_offset;
mod fragment_output;
mod frame_header;
mod live_numbers;
mod loop_fence;
mod loop_guard;
mod number_sites;
mod pinned_numbers;
mod rebind;
mod report;
mod run;
mod skeleton;
#[cfg(test)]
mod tests;
pub mod trace;
mod uniform_mask;
pub mod value_tap;
mod wrapper;

pub use added::AddedResource;
pub use depth_peel::{Peel, PeelStep};
pub use dispatch_offset::DispatchOffset;
pub use fragment_output::FragmentOutput;
pub use frame_header::FrameHeader;
pub use live_numbers::{GeneralStage, NumberBlock, generalize};
pub use loop_guard::LoopGuard;
pub use rebind::{BufferAccess, Rebinding};
pub use report::{Report, Runaway, StoppedBy};
pub use run::{PassOptions, StageModule, cut_down, run};
