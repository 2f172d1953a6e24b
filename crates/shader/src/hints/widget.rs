//! The kinds of control.

use crate::shape::Shape;

#[derive(Clone, Debug, PartialEq)]
pub enum Widget {
    Slider,
    Vector,
    Color,
    Toggle,
    Enum(Vec<String>),
    /// Its numbers are degrees everywhere but in the shader.
    Angle,
    Direction,
    Position,
    Matrix,
}

impl Widget {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Slider => "slider",
            Self::Vector => "vector",
            Self::Color => "color",
            Self::Toggle => "toggle",
            Self::Enum(_) => "enum",
            Self::Angle => "angle",
            Self::Direction => "direction",
            Self::Position => "position",
            Self::Matrix => "matrix",
        }
    }

    pub(super) fn fits(&self, shape: Shape) -> bool {
        let floats = shape.scalar.is_float() && shape.columns == 1;
        match self {
            Self::Color | Self::Direction | Self::Position => floats && shape.rows >= 3,
            Self::Angle => floats,
            _ => shape.count() == 1,
        }
    }
}
