//! Makes a step's shader modules, layout and pipelines.

mod cache;
pub mod convert;
mod description;
pub mod layout;
mod lowering;

pub use cache::{Pipeline, PipelineCache, Pipelines};
pub use description::{StepDescription, device_caps, loop_budget, output_format};
pub use lowering::{Form, LoweredStep, Lowerer};
