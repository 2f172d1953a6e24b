//! The document: what it holds, and its TOML form.

mod blend;
mod camera;
mod edit;
mod field;
mod node;
mod pass;
mod patch;
mod state;
#[cfg(test)]
mod tests;
mod texture;
mod toml;
mod values;
mod variant;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use blend::{Blend, BlendEquation, BlendOp, BlendPreset, Factor};
pub use camera::{Camera, Eye};
pub use node::{Kind, Node};
pub use pass::{BuiltinMesh, MeshSource, Object, Order, Pass};
pub use state::{Compare, Cull, FrontFace, Polygon, State, StencilOp, Topology};
pub use texture::{Filter, ModelTexture, Texture, Wrap};
pub use toml::{parse_value, rewrite};
pub use values::Values;
pub use variant::Variants;

use crate::base::paths::{self, FileKind};
use crate::base::words::keywords;
use crate::base::{SourceFile, SourceLocation, limits};
use crate::shader::Scalar;
use field::{keyword_fields, record};

/// The newest format that this build reads, and the one that it writes.
pub const VERSION: u32 = 1;

record! {
    Preset {
        name: String = String::new(),
        about: String = String::new(),
        /// Loop steps that one invocation may take; 0 turns the guard off.
        loop_limit: Option<u32> = None,
        output: Output = Output::default(),
        camera: Camera = Camera::default(),
        values: Values = Values::default(),
        sources: Values = Values::default(),
        textures: BTreeMap<String, Texture> = BTreeMap::new(),
        targets as "target": BTreeMap<String, Target> = BTreeMap::new(),
        buffers as "buffer": BTreeMap<String, Buffer> = BTreeMap::new(),
        passes as "pass": Vec<Pass> = Vec::new(),
        variants as "variant": Variants = Variants::default(),
    }
    extra { origin: Origin }
}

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
        clear: Option<Color> = None,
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

/// 1 or 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Samples(pub u32);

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

/// Where the keys of a preset or pass stood in its file. It takes no part in comparisons.
#[derive(Clone, Debug, Default)]
pub struct Origin(Option<std::sync::Arc<(SourceFile, Node)>>);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Origin {
    pub fn is_of(&self, path: &Path) -> bool {
        self.0.as_ref().is_some_and(|origin| &*origin.0.path == path)
    }
    /// The place of the value under `keys`, or of as much of that path as the file has.
    pub fn location(&self, keys: &[&str]) -> Option<SourceLocation> {
        let (file, root) = &**self.0.as_ref()?;
        let node = keys.iter().try_fold(root, |node, key| node.get(key).ok_or(node)).unwrap_or_else(|deepest| deepest);
        Some(file.location(node.bytes.clone()))
    }

    /// The place of a value that was read from the file.
    pub fn location_of(&self, node: &Node) -> Option<SourceLocation> {
        self.0.as_ref().filter(|_| !node.bytes.is_empty()).map(|origin| origin.0.location(node.bytes.clone()))
    }
}

impl Preset {
    /// The document that a bare shader stands for.
    pub fn for_shader(shader: &Path) -> Self {
        let mut preset = Self { passes: vec![Pass::new(shader)], ..Self::default() };
        if FileKind::of(shader) == FileKind::Glsl {
            // Shadertoy shows the numbers that a shader writes as they are.
            preset.output.format = OutputFormat::Unorm;
        }
        preset
    }

    /// The document for a shader, or for a mesh or image that is opened by itself.
    pub fn for_file(path: &Path) -> Self {
        match FileKind::of(path) {
            FileKind::Mesh => {
                let mut preset = Self::for_shader(Path::new("kiln:/shaders/templates/lit-mesh.wgsl"));
                preset.passes[0].mesh = Some(MeshSource::File(path.to_owned()));
                preset
            }
            FileKind::Image => {
                let mut preset = Self::for_shader(Path::new("kiln:/shaders/templates/image.wgsl"));
                preset.textures.insert("image".into(), Texture::from_file(path));
                preset
            }
            _ => Self::for_shader(path),
        }
    }

    /// Every file that the preset names, in its variants too.
    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        self.to_node().visit_paths(&mut |path| paths.push(path.clone()));
        paths
    }

    pub fn with_paths(&self, change: impl Fn(&Path) -> PathBuf) -> Self {
        let mut node = self.to_node();
        node.visit_paths(&mut |path| *path = change(path));
        Self::from_node(&node, Path::new("")).unwrap_or_else(|_| self.clone())
    }

    /// The first sentence of `about`.
    pub fn summary(&self) -> &str {
        self.about.split_inclusive(". ").next().unwrap_or("").trim()
    }

    pub fn title(&self, path: &Path) -> String {
        if self.name.is_empty() { paths::file_name(path) } else { self.name.clone() }
    }
}
