//! The optional features that a preset can ask for.

use shaderkiln_base::words::keywords;
use wgpu::Features;

keywords! {
    /// Something that not every adapter has. `SHADERKILN_WITHOUT` takes these words, to try a lesser one.
    Ability, "ability" {
        #[default]
        LineMode = "line-mode",
        PointMode = "point-mode",
        DualSource = "dual-source-blending",
        Timestamps = "timestamps",
    }
}

impl Ability {
    pub(super) fn feature(self) -> Features {
        match self {
            Self::LineMode => Features::POLYGON_MODE_LINE,
            Self::PointMode => Features::POLYGON_MODE_POINT,
            Self::DualSource => Features::DUAL_SOURCE_BLENDING,
            Self::Timestamps => Features::TIMESTAMP_QUERY,
        }
    }
}
