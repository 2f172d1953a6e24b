//! How a picture's numbers become colours on the screen.

use shaderkiln_scene::preset::{Format, OutputFormat};
use shaderkiln_scene::{Scene, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tone {
    Color,
    /// Numbers within a range, with NaN and infinity marked.
    Values,
    /// The same, where alpha says whether the watched line was reached.
    ReachedValues,
    Depth,
    Heat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    pub tone: Tone,
    /// Whether the numbers still need the sRGB curve.
    pub is_linear: bool,
}

impl Look {
    pub fn of_output(scene: &Scene) -> Self {
        let is_linear = scene.preset.output.format != OutputFormat::Unorm;

        match scene.debug.view {
            View::Shaded | View::Wireframe | View::Normals => Self::of_format(scene.output.format),
            View::Depth => Self { tone: Tone::Depth, is_linear: false },
            View::Overdraw => Self { tone: Tone::Heat, is_linear: false },
            View::Value(..) if scene.watched().is_some_and(|shape| shape.rows == 4) => {
                Self { tone: Tone::Values, is_linear }
            }
            View::Value(..) => Self { tone: Tone::ReachedValues, is_linear },
        }
    }

    pub fn of_format(format: Format) -> Self {
        Self { tone: Tone::Color, is_linear: !matches!(format, Format::Rgba8 | Format::Rgba8Srgb) }
    }
}

/// What a picture's alpha means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Alpha {
    /// Nothing: the picture is shown opaque.
    Ignored,
    /// The colours are premultiplied by it. They are shown straight, with that alpha.
    Premultiplied,
}
