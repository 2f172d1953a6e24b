//! What is bound to a texture variable, and how it is sampled.

use std::path::{Path, PathBuf};

use shaderkiln_base::words::keywords;

use super::field::{self, Field, Problem, keyword_fields, record};
use super::{Kind, Node};

record! {
    @table Texture {
        file: Option<PathBuf> = None,
        /// The faces of a cube (+x, -x, +y, -y, +z, -z), or the layers of an array or a volume.
        files: Vec<PathBuf> = Vec::new(),
        target: Option<String> = None,
        /// Reads the target's depth and not its colour.
        depth: bool = false,
        model: Option<ModelTexture> = None,
        input: Option<Input> = None,
        /// The width of a `spectrum` or a `wave`.
        columns: u32 = 512; 1.0..=2048.0,
        /// What it shows while it has no file, in place of an image that is not at hand.
        stand_in: Option<StandInKind> = None,
        /// Turns the image upside down.
        flip: bool = false,
        /// Unless set: clamped for a target, repeating for anything else.
        wrap: Option<Wrap> = None,
        filter: Filter = Filter::Linear,
        anisotropy: u32 = 1; 1.0..=16.0,
        mipmaps: bool = true,
        /// Unless set: off for a variable that is marked `@data` or named like a normal or height map.
        srgb: Option<bool> = None,
    }
}

keywords! {
    Wrap, "wrap mode" {
        #[default]
        Repeat = "repeat",
        Mirror = "mirror-repeat",
        Clamp = "clamp-to-edge",
    }
}

keywords! {
    Filter, "filter" {
        #[default]
        Linear = "linear",
        Nearest = "nearest",
    }
}

keywords! {
    /// A texture that comes with a model.
    ModelTexture, "model texture" {
        #[default]
        BaseColor = "base-color",
        Normal = "normal",
        MetallicRoughness = "metallic-roughness",
        Occlusion = "occlusion",
        Emissive = "emissive",
    }
}

impl ModelTexture {
    /// The others hold numbers, which have no sRGB curve.
    pub fn is_color(self) -> bool {
        matches!(self, Self::BaseColor | Self::Emissive)
    }
}

keywords! {
    StandInKind, "stand-in" {
        #[default]
        Checker = "checker",
        Picture = "picture",
        Surface = "surface",
        Sky = "sky",
        Noise = "noise",
        SmallNoise = "small-noise",
        LargeNoise = "large-noise",
        GreyNoise = "grey-noise",
        SmallGreyNoise = "small-grey-noise",
        VolumeNoise = "volume-noise",
        Dither = "dither",
        Font = "font",
        Sound = "sound",
        Keyboard = "keyboard",
        Empty = "empty",
    }
}

keywords! {
    /// What fills a texture anew in each frame.
    Input, "input" {
        #[default]
        Audio = "audio",
        Spectrum = "spectrum",
        Wave = "wave",
        Keyboard = "keyboard",
        Camera = "camera",
    }
}

/// The keys that say where a texture's image comes from. It has one at most.
pub(super) const SOURCE_KEYS: [&str; 5] = ["file", "files", "target", "model", "input"];

keyword_fields!(Input, Wrap, Filter, ModelTexture, StandInKind);

impl Texture {
    pub fn from_file(path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..Self::default() }
    }

    pub fn from_target(name: String) -> Self {
        Self { target: Some(name), ..Self::default() }
    }

    pub fn from_input(input: Input) -> Self {
        Self { input: Some(input), ..Self::default() }
    }

    pub fn has_source(&self) -> bool {
        self.file.is_some()
            || !self.files.is_empty()
            || self.target.is_some()
            || self.model.is_some()
            || self.input.is_some()
    }

    /// The stand-ins for sound and for the keyboard give way to the real thing.
    pub fn fed_by(&self) -> Option<Input> {
        match self.stand_in {
            Some(StandInKind::Sound) if !self.has_source() => Some(Input::Audio),
            Some(StandInKind::Keyboard) if !self.has_source() => Some(Input::Keyboard),
            _ => self.input,
        }
    }

    /// As far as can be told with no shader. Six files are taken for a cube.
    pub fn is_volume(&self) -> bool {
        self.stand_in == Some(StandInKind::VolumeNoise) || !matches!(self.files.len(), 0 | 1 | 6)
    }

    /// The same sampling, of nothing in particular.
    pub fn without_source(&self) -> Self {
        Self { file: None, files: Vec::new(), target: None, depth: false, model: None, input: None, ..self.clone() }
    }
}

impl Field for Texture {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        let sources = SOURCE_KEYS.iter().filter(|key| node.get(key).is_some()).count();
        if sources > 1 {
            return field::problem(node, "a texture has one of `file`, `files`, `target`, `model` and `input`");
        }

        if sources == 1 || !node.is_table() {
            *self = self.without_source();
        }

        match node.kind {
            Kind::Table(_) => self.read_table(node, folder),
            Kind::List(_) => self.files.read(node, folder),
            _ => self.file.read(node, folder),
        }
    }

    fn write(&self) -> Option<Node> {
        let mut node = self.to_node();
        if self.files.is_empty() {
            node.put("files", None);
        }
        Some(node)
    }
}
