//! The document: what it holds, and its TOML form.

mod advice;
mod animation;
mod blend;
mod camera;
mod defines;
mod edit;
mod field;
mod lesson;
mod model;
mod node;
mod origin;
mod output;
mod overrides;
mod pass;
mod patch;
mod renaming;
mod shared;
mod size_formula;
mod state;
#[cfg(test)]
mod tests;
mod texture;
mod toml;
mod values;
mod variant;

pub use animation::Animation;
pub use blend::{Blend, BlendEquation, BlendOp, BlendPreset, Factor};
pub use camera::{Camera, Eye};
pub use defines::read_define;
pub use edit::Plane;
pub use lesson::{BASE, LessonStep, LessonView, Setting};
pub use model::Preset;
pub use node::{Kind, Node};
pub use origin::Origin;
pub use output::{Buffer, Color, Format, Output, OutputFormat, Samples, Target};
pub use pass::{BuiltinMesh, MeshSource, Object, Order, Parts, Pass};
pub use shared::Shared;
pub use size_formula::SizeFormula;
pub use state::{Compare, Cull, DepthBias, FrontFace, Polygon, State, Stencil, StencilOp, Topology};
pub use texture::{Filter, ModelTexture, StandInKind, Texture, Wrap};
pub use toml::{parse_value, rewrite};
pub use values::Values;
pub use variant::Variants;
