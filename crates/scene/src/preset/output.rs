//! What passes write to: the output, off-screen targets and buffers.

use std::path::Path;

use shaderkiln_base::limits;
use shaderkiln_base::words::keywords;
use shaderkiln_shader::Scalar;

use super::field::{Field, Problem, expected, keyword_fields, read_new, record};
use super::{Kind, Node, SizeFormula};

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
    /// In pixels, beside an output of this size.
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

/// 1 or 4.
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

    pub fn is_integer(self) -> bool {
        !self.scalar().is_float()
    }
}
