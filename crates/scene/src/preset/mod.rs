//! The document: what it holds, and its TOML form.

mod blend;
mod camera;
mod drive;
mod edit;
mod field;
mod geometry;
mod model;
mod node;
mod output;
mod overrides;
mod pass;
mod patch;
mod state;
#[cfg(test)]
mod tests;
mod texture;
mod toml;
mod values;
mod variants;

pub use blend::{Blend, BlendEquation, BlendOp, BlendPreset, Factor};
pub use camera::{Camera, CameraPart, Eye};
pub use drive::{Band, Drive, DriveOwner, Drives, Ease, Ends, Keys};
pub use edit::Plane;
pub use geometry::{Animation, BuiltinMesh, MeshSource, Object, Order, Parts};
pub use model::{Audio, Preset};
pub use node::{Kind, Node, Origin};
pub use output::{Buffer, Color, Format, Output, OutputFormat, Samples, SizeFormula, Target};
pub use pass::Pass;
pub use state::{Compare, Cull, DepthBias, FrontFace, Polygon, State, Stencil, StencilOp, Topology};
pub use texture::{Filter, Input, ModelTexture, StandInKind, Texture, Wrap};
pub use toml::{parse_value, rewrite};
pub use values::{Shared, Values, read_define};
pub use variants::{LessonStep, LessonView, Setting, Variants};
