//! What the name of a vertex input or a varying says that it holds.

use shaderkiln_base::words;

use super::shape::Shape;

/// In the order of their usual locations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    Position,
    Normal,
    Uv,
    Tangent,
    Color,
    /// Found only by its name.
    UvSets,
}

impl Attribute {
    /// Those that have a usual location, which is their index here.
    pub const ALL: [Self; 5] = [Self::Position, Self::Normal, Self::Uv, Self::Tangent, Self::Color];

    pub fn named(name: &str) -> Option<Self> {
        match bare_name(name).as_str() {
            "position" | "pos" | "xyz" | "xy" | "vertex" | "point" | "localposition" | "objectposition" => {
                Some(Self::Position)
            }
            "normal" | "norm" | "nrm" | "nor" | "n" => Some(Self::Normal),
            "uv" | "st" | "texcoord" | "texturecoord" | "texturecoordinate" | "texuv" | "tex" | "tc" => Some(Self::Uv),
            "uvset" => Some(Self::UvSets),
            "tangent" | "tan" | "tang" => Some(Self::Tangent),
            "color" | "colour" | "col" | "rgb" | "rgba" => Some(Self::Color),
            _ => None,
        }
    }
}

/// A name without the prefixes, plural and set number that people put on it: `a_texCoords0` is `texcoord`.
fn bare_name(name: &str) -> String {
    const PREFIXES: [&str; 11] = ["a", "i", "v", "f", "in", "attr", "vs", "vert", "vertex", "frag", "out"];

    let mut parts = words::split(name);
    if parts.len() > 1 && PREFIXES.contains(&parts[0].as_str()) {
        parts.remove(0);
    }
    let joined = parts.concat();
    let unnumbered = joined.trim_end_matches(|c: char| c.is_ascii_digit());
    let singular = if unnumbered.ends_with("pos") { unnumbered } else { unnumbered.trim_end_matches('s') };
    singular.to_owned()
}

/// What a fragment input asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Semantic {
    Uv,
    Coord,
    ObjectPosition,
    WorldPosition,
    Normal,
    Tangent,
    Color,
    UvSets,
    Unknown,
}

impl Semantic {
    pub fn of(name: &str, shape: Shape) -> Self {
        match (bare_name(name).as_str(), Attribute::named(name)) {
            _ if !shape.scalar.is_float() => Self::Unknown,
            ("coord" | "ndc", _) => Self::Coord,
            ("objectposition" | "objectpos" | "localposition" | "localpos" | "modelposition", _) => {
                Self::ObjectPosition
            }
            ("worldposition" | "worldpos", _) => Self::WorldPosition,
            ("worldnormal", _) | (_, Some(Attribute::Normal)) => Self::Normal,
            ("worldtangent", _) | (_, Some(Attribute::Tangent)) => Self::Tangent,
            (_, Some(Attribute::Position)) if shape.rows > 2 => Self::WorldPosition,
            (_, Some(Attribute::Color)) => Self::Color,
            (_, Some(Attribute::UvSets)) => Self::UvSets,
            (_, Some(Attribute::Uv)) => Self::Uv,
            _ if shape.rows == 2 => Self::Uv,
            _ => Self::Unknown,
        }
    }
}
