//! Ways of looking into a scene. Each changes its steps, and none changes the preset.

use serde::{Deserialize, Serialize};
use shaderkiln_shader::watch::Watch;

use super::step::ColorTarget;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum View {
    #[default]
    Shaded,
    Wireframe,
    Normals,
    Depth,
    Overdraw,
    /// With the one pass to watch, or else all that use the file.
    Value(Watch, Option<usize>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DebugOptions {
    pub view: View,
    pub counts_fragments: bool,
    /// Builds only what is needed to trace a pixel of this surface.
    pub trace: Option<ColorTarget>,
    /// Keeps the output premultiplied, over a clear background.
    pub is_transparent: bool,
    /// The size of the picture, for code that has it as a constant.
    pub screen_size: Option<[u32; 2]>,
}
