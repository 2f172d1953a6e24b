//! What a module asks of the outside: resources, uniforms, entry points and vertex inputs.

pub mod default_stages;
mod entries;
mod flatten;
mod resources;
mod uniforms;
mod vertex_count;
pub mod vertex_inputs;

pub use entries::{Entry, entries, is_first_color};
pub use flatten::uniforms;
pub use resources::{Resource, ResourceKind, resources};
pub use uniforms::{Uniform, UniformStorage, Uniforms};
