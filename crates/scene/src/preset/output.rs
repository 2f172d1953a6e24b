//! What passes write to: the output, off-screen targets and buffers.

use std::path::Path;

use naga::StorageFormat;
use shaderkiln_base::arithmetic::{self, ArithmeticError, Division};
use shaderkiln_base::limits;
use shaderkiln_base::words::keywords;
use shaderkiln_shader::Scalar;

use super::field::{Field, Problem, expected, keyword_fields, problem, read_new, record};
use super::{Kind, Node};

record! {
    Output {
        clear: Color = Color([0.018, 0.02, 0.026, 1.0]),
        format: OutputFormat = OutputFormat::Srgb,
        msaa: Samples = Samples(4),
    }
}

record! {
    /// An off-screen picture.
    Target {
        /// Unless set: that of the storage texture that writes it, or else `rgba16float`.
        format: Option<Format> = None,
        scale: f64 = 1.0; 0.001..=16.0,
        size: Option<[u32; 2]> = None; 1.0..=limits::TEXTURE_SIDE.max as f64,
        /// Each takes the place of that side of `scale`.
        width: Option<SizeFormula> = None,
        height: Option<SizeFormula> = None,
        /// With more than one, it is an array that only compute passes can write.
        layers: u32 = 1; 1.0..=256.0,
        msaa: Samples = Samples(1),
        clear: Option<Color> = None,
        /// Whether a pass that reads and writes it sees what the pass before left, and not the frame before.
        latest: bool = false,
    }
}

impl Target {
    /// Its size in pixels, beside an output of this size.
    pub fn size_beside(&self, output: [u32; 2]) -> [u32; 2] {
        let side = |formula: &Option<SizeFormula>, side: u32| match formula {
            Some(formula) => formula.pixels(output),
            None => ((f64::from(side) * self.scale).round() as u32).max(1),
        };
        self.size.unwrap_or([side(&self.width, output[0]), side(&self.height, output[1])])
    }
}

record! {
    Buffer {
        size: u32 = 0; 1.0..=limits::BUFFER_BYTES.max as f64,
    }
}

/// Red, green, blue and alpha, as a shader would write them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(pub [f64; 4]);

impl Field for Color {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        match read_new::<Vec<f64>>(node, folder).as_deref() {
            Ok(&[r, g, b]) => self.0 = [r, g, b, 1.0],
            Ok(&[r, g, b, a]) => self.0 = [r, g, b, a],
            _ => return expected("a colour such as [0.1, 0.2, 0.3, 1]", node),
        }
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        self.0.write()
    }
}

impl Default for Color {
    fn default() -> Self {
        Self([0.0; 4])
    }
}

/// How many samples each pixel has: 1 or 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Samples(pub u32);

impl Field for Samples {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        match node.kind {
            Kind::Number(count) if count == 1.0 || count == 4.0 => self.0 = count as u32,
            _ => return expected("1 or 4", node),
        }
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Kind::Number(self.0.into()).into())
    }
}

keywords! {
    OutputFormat, "output format" {
        #[default]
        Srgb = "rgba8unorm-srgb",
        Unorm = "rgba8unorm",
        Half = "rgba16float",
    }
}

keywords! {
    Format, "format" {
        Rgba8Srgb = "rgba8unorm-srgb",
        Rgba8 = "rgba8unorm",
        #[default]
        Rgba16Float = "rgba16float",
        Rgba32Float = "rgba32float",
        Rg32Float = "rg32float",
        R32Float = "r32float",
        R32Uint = "r32uint",
        R32Sint = "r32sint",
        Rgba32Uint = "rgba32uint",
    }
}

keyword_fields!(OutputFormat, Format);

impl From<OutputFormat> for Format {
    fn from(format: OutputFormat) -> Self {
        match format {
            OutputFormat::Srgb => Self::Rgba8Srgb,
            OutputFormat::Unorm => Self::Rgba8,
            OutputFormat::Half => Self::Rgba16Float,
        }
    }
}

impl Format {
    /// What a shader reads from it and writes to it.
    pub fn scalar(self) -> Scalar {
        match self {
            Self::R32Sint => Scalar::I32,
            Self::R32Uint | Self::Rgba32Uint => Scalar::U32,
            _ => Scalar::F32,
        }
    }

    pub fn channels(self) -> usize {
        match self {
            Self::R32Float | Self::R32Uint | Self::R32Sint => 1,
            Self::Rg32Float => 2,
            Self::Rgba8Srgb | Self::Rgba8 | Self::Rgba16Float | Self::Rgba32Float | Self::Rgba32Uint => 4,
        }
    }

    /// Whether the samples of a pixel can be averaged, which multisampling needs.
    pub fn can_be_resolved(self) -> bool {
        matches!(self, Self::Rgba8 | Self::Rgba8Srgb | Self::Rgba16Float)
    }

    /// The format of a target that a storage texture of this format writes, if there is one.
    pub fn of_storage(format: StorageFormat) -> Option<Self> {
        Some(match format {
            StorageFormat::Rgba8Unorm => Self::Rgba8,
            StorageFormat::Rgba16Float => Self::Rgba16Float,
            StorageFormat::Rgba32Float => Self::Rgba32Float,
            StorageFormat::Rg32Float => Self::Rg32Float,
            StorageFormat::R32Float => Self::R32Float,
            StorageFormat::R32Uint => Self::R32Uint,
            StorageFormat::R32Sint => Self::R32Sint,
            StorageFormat::Rgba32Uint => Self::Rgba32Uint,
            _ => return None,
        })
    }

    pub fn is_integer(self) -> bool {
        !self.scalar().is_float()
    }
}

/// The width or the height of a target, worked out from the size of the output, such as `floor(width / 3)`.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeFormula(String);

impl SizeFormula {
    pub fn parse(text: &str) -> Result<Self, ArithmeticError> {
        let formula = Self(text.to_owned());
        formula.evaluate([1, 1]).map(|_| formula)
    }

    fn evaluate(&self, [width, height]: [u32; 2]) -> Result<f64, ArithmeticError> {
        let side = |name: &str| match name {
            "width" => Some(width.into()),
            "height" => Some(height.into()),
            _ => None,
        };
        arithmetic::evaluate(&self.0, Division::Exact, &side)
    }

    /// Whether it reads the output's width, and its height.
    pub fn sides_read(&self) -> [bool; 2] {
        ["width", "height"].map(|side| arithmetic::words(&self.0).any(|word| word == side))
    }

    /// Its value beside an output of this size, rounded down, and at least 1.
    pub fn pixels(&self, output: [u32; 2]) -> u32 {
        (self.evaluate(output).unwrap_or(1.0) as u32).max(1)
    }
}

impl Default for SizeFormula {
    fn default() -> Self {
        Self("1".to_owned())
    }
}

impl Field for SizeFormula {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        let text = match &node.kind {
            Kind::Text(text) => text.clone(),
            Kind::Number(number) => number.to_string(),
            _ => return expected("a formula such as \"width / 4\"", node),
        };
        *self = Self::parse(&text).or_else(|error| problem(node, error))?;
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Node::text(&self.0))
    }
}
