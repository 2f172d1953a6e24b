//! Has a shader write down what it does for one pixel.
//!
//! `record.rs` adds the writes to a whole module, and `entry.rs` then wraps the one entry point that a stage runs.

mod entry;
mod faults;
mod log;
mod record;
mod site;
mod tracing;
mod values;

pub use entry::{TraceOptions, pass_instance_on, wrap};
pub use log::{LogHeader, TraceSlot};
pub use site::{Event, Site, Variable};
pub use tracing::Tracing;
pub use values::TracedValue;
