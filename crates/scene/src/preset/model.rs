//! The preset: one value that holds the whole document.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::words::keywords;
use shaderkiln_base::{Diagnostic, Files, embedded, paths, words};
use shaderkiln_shader::FileKind;
use shaderkiln_shader::source::Defines;

use super::field::{self, Field, Problem, keyword_fields, record};
use super::{
    Buffer, Camera, Compare, Drive, DriveOwner, Drives, Input, Kind, LessonStep, MeshSource, Node, Origin, Output,
    OutputFormat, Parts, Pass, Target, Texture, Values, Variants,
};

/// The newest format that this build reads, and the one that it writes.
pub const VERSION: u32 = 1;

record! {
    Preset {
        name: String = String::new(),
        about: String = String::new(),
        /// Loop steps that one invocation may take; 0 turns the guard off.
        loop_limit: Option<u32> = None,
        /// In seconds. The clock starts again there.
        duration: Option<f64> = None; Preset::DURATIONS[0]..=Preset::DURATIONS[1],
        audio: Option<Audio> = None,
        output: Output = Output::default(),
        camera: Camera = Camera::default(),
        defines: Defines = Defines::new(),
        values: Values = Values::default(),
        drives as "drive": Drives = Drives::default(),
        sources: Values = Values::default(),
        textures: BTreeMap<String, Texture> = BTreeMap::new(),
        targets as "target": BTreeMap<String, Target> = BTreeMap::new(),
        buffers as "buffer": BTreeMap<String, Buffer> = BTreeMap::new(),
        passes as "pass": Vec<Pass> = Vec::new(),
        variants as "variant": Variants = Variants::default(),
        lesson: Vec<LessonStep> = Vec::new(),
    }
    extra { origin: Origin }
}

impl Preset {
    /// The shortest and the longest loop, in seconds.
    pub const DURATIONS: [f64; 2] = [0.01, 1e6];

    /// The document that a bare shader stands for.
    pub fn for_shader(shader: &Path) -> Self {
        let mut preset = Self { passes: vec![Pass::new(shader)], ..Self::default() };
        preset.output.format = preset.usual_format();

        // The depth buffer starts at 1, so `less` would hide a sky that is drawn at depth 1. Ours draw none.
        if !embedded::contains(shader) {
            preset.passes[0].state.depth_test = Compare::LessEqual;
        }
        preset
    }

    /// The output's format unless one is set. It is not sRGB if all that draws there gives its colours as they are shown.
    pub(super) fn usual_format(&self) -> OutputFormat {
        let mut shown = self.passes.iter().filter(|pass| pass.drawn_targets().is_empty()).peekable();
        let is_plain = shown.peek().is_some() && shown.all(|pass| !pass.defaults().output_is_srgb);
        if is_plain { OutputFormat::Unorm } else { OutputFormat::default() }
    }

    /// The document for a shader, or for a mesh, an image, a video or a sound that is opened by itself.
    pub fn for_file(files: &Files, path: &Path) -> Self {
        match FileKind::of(path) {
            FileKind::Mesh => Self::for_model(files, path),
            FileKind::Sound => Self {
                audio: Some(Audio::File(path.to_owned())),
                textures: [("sound".into(), Texture::from_input(Input::Audio))].into(),
                ..Self::for_shader(Path::new("kiln:/shaders/templates/sound.wgsl"))
            },
            FileKind::Image | FileKind::Video => {
                let mut preset = Self::for_shader(Path::new("kiln:/shaders/templates/image.wgsl"));
                preset.textures.insert("image".into(), Texture::from_file(path));
                preset
            }
            _ => Self::for_shader(path),
        }
    }

    /// The built-in preset for materials, with the model in place of what that shows.
    fn for_model(files: &Files, path: &Path) -> Self {
        let mut preset = Self::parse(&files.built_in(embedded::preset_path("pbr"))).unwrap_or_default();

        // The passes that tell parts apart are the model's, and the sky has no mesh.
        preset.passes.retain(|pass| pass.parts != Parts::All || pass.mesh.is_none());
        for pass in &mut preset.passes {
            pass.origin = Origin::default();
            if pass.mesh.is_some() {
                pass.mesh = Some(MeshSource::File(path.to_owned()));
                pass.objects = Pass::default().objects;
            }
        }

        // A model that has no materials is plain grey, and not the teapot's copper.
        preset.values.retain(|name| !matches!(name, "tint" | "metallic" | "roughness"));

        let Self { name, about, camera, variants, lesson, origin, .. } = Self::default();
        Self { name, about, camera, variants, lesson, origin, ..preset }
    }

    /// A copy with the default camera, as the key of a cache whose answers do not depend on the camera.
    pub fn without_camera(&self) -> Self {
        Self { camera: Camera::default(), ..self.clone() }
    }

    /// A model with only its base colour, under Blinn's highlight.
    pub fn for_lit_mesh(path: &Path) -> Self {
        let mut preset = Self::for_shader(Path::new("kiln:/shaders/templates/lit-mesh.wgsl"));
        preset.passes[0].mesh = Some(MeshSource::File(path.to_owned()));
        preset
    }

    /// The index of the first pass of this name.
    pub fn find_pass(&self, name: &str) -> Result<usize, Diagnostic> {
        let labels = || self.passes.iter().map(Pass::label);
        let unknown = || Diagnostic::error(format!("no pass is named `{name}`{}", words::suggest(name, labels())));
        labels().position(|label| label == name).ok_or_else(unknown)
    }

    /// The settings for a texture variable: the pass's, or else the preset's.
    pub fn texture<'a>(&'a self, pass: &'a Pass, name: &str) -> Option<&'a Texture> {
        pass.textures.get(name).or_else(|| self.textures.get(name))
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

    /// The time that shaders see when the clock has run for this long.
    pub fn looped(&self, seconds: f64) -> f64 {
        self.duration.map_or(seconds, |duration| seconds.rem_euclid(duration))
    }

    /// Has the clock loop at this time, or as near to it as a `duration` can be.
    pub fn loop_at(&mut self, seconds: f64) {
        self.duration = Some(words::rounded(seconds, 7).clamp(Self::DURATIONS[0], Self::DURATIONS[1]));
    }

    /// The preset's own drives, and then those of its passes.
    pub fn all_drives(&self) -> impl Iterator<Item = (DriveOwner, &str, &Drive)> {
        let of_passes = self.passes.iter().enumerate().map(|(index, pass)| (Some(index), &pass.drives));
        let tables = std::iter::once((None, &self.drives)).chain(of_passes);
        tables.flat_map(|(owner, drives)| drives.iter().map(move |(name, drive)| (owner, name, drive)))
    }

    pub fn drives_mut(&mut self, owner: DriveOwner) -> Option<&mut Drives> {
        match owner {
            None => Some(&mut self.drives),
            Some(pass) => self.passes.get_mut(pass).map(|pass| &mut pass.drives),
        }
    }

    pub fn key_times(&self) -> impl Iterator<Item = f64> {
        self.all_drives().filter_map(|(.., drive)| drive.keys()).flat_map(|keys| keys.list()).map(|key| key.seconds)
    }

    pub fn has_moving_controls(&self) -> bool {
        self.all_drives().any(|(_, _, drive)| drive.follows_clock())
    }

    /// Whether a timeline would have anything to show.
    pub fn has_timeline(&self) -> bool {
        self.duration.is_some() || self.audio.is_some() || self.has_moving_controls()
    }

    /// The preset's defines, with the pass's own over them.
    pub fn defines_for(&self, pass: &Pass) -> Defines {
        self.defines.iter().chain(&pass.defines).map(|(name, define)| (name.clone(), define.clone())).collect()
    }
}

/// Where a preset's sound comes from.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Audio {
    File(PathBuf),
    #[default]
    Microphone,
}

keywords! {
    SoundInput, "sound input" {
        #[default]
        Microphone = "microphone",
    }
}

keyword_fields!(SoundInput);

impl Field for Audio {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        *self = match (&node.kind, node.entries()) {
            (Kind::Text(_) | Kind::Path(_), _) => Self::File(field::read_new(node, folder)?),
            (_, [(key, file)]) if key == "file" => Self::File(field::read_new(file, folder)?),
            (_, [(key, input)]) if key == "input" => {
                field::read_keyword::<SoundInput>(input).map(|_| Self::Microphone)?
            }
            _ => return field::expected("a sound file's path, or { input = \"microphone\" }", node),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        match self {
            Self::File(path) => path.write(),
            Self::Microphone => Some(Node::table([("input".to_owned(), SoundInput::Microphone.write()?)])),
        }
    }
}
