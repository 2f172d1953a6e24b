//! WGSL's uniformity analysis, which browsers enforce and naga does not.
//!
//! A derivative or a barrier needs all its neighbours to get there together. So no branch on the way to it may depend
//! on a value that can differ between them. As in the specification, each function becomes a graph of what depends on
//! what, and callers see only a summary of that.

mod analysis;
mod flow;
mod graph;
mod report;
mod summary;
mod values;

pub use report::violations;
pub use summary::Rule;
