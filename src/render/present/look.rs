//! How a picture's numbers become colours on the screen.

use crate::preset::Format;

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
