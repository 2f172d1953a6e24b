//! One pass: a shader, a mesh, the objects that it draws, and its state.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{DMat4, DQuat, EulerRot};
use shaderkiln_base::limits;
use shaderkiln_base::paths::{self, FileKind};
use shaderkiln_base::words::{Keyword, UnknownWord, keywords};
use shaderkiln_shader::dialect::{Dialect, PresetDefaults};
use shaderkiln_shader::source::Defines;

use super::field::{self, Field, Problem, keyword_fields, record};
use super::{Animation, Drives, Kind, Node, Origin, Shared, State, Texture, Values};

record! {
    Pass {
        name: String = String::new(),
        shader: PathBuf = PathBuf::new(),
        /// Unless set, it is found from the file.
        dialect: Option<Dialect> = None,
        vertex_shader: Option<PathBuf> = None,
        vertex: Option<String> = None,
        fragment: Option<String> = None,
        compute: Option<String> = None,
        mesh: Option<MeshSource> = None,
        parts: Parts = Parts::All,
        animation: Option<Animation> = None,
        /// For a vertex stage with no inputs. Unless set, its code decides.
        vertices: Option<u32> = None; 0.0..=30_000_000.0,
        instances: u32 = 1; 0.0..=10_000_000.0,
        workgroups: Option<Vec<u32>> = None; 1.0..=65_535.0,
        /// Unless `workgroups` is set: the target that gets one invocation for each of its pixels.
        covers: Option<String> = None,
        /// How often it is dispatched in each frame.
        repeat: u32 = 1; 0.0..=limits::REPEATS.max as f64,
        /// Whether it is dispatched only in the first frame.
        once: bool = false,
        target: Option<String> = None,
        /// In place of `target`: one for each of the fragment stage's locations.
        targets: Vec<String> = Vec::new(),
        order: Order = Order::Listed,
        enabled: bool = true,
        objects: Shared<Vec<Object>> = vec![Object::default()].into(),
        defines: Defines = Defines::new(),
        values: Values = Values::default(),
        drives as "drive": Drives = Drives::default(),
        sources: Values = Values::default(),
        textures: BTreeMap<String, Texture> = BTreeMap::new(),
        state: State = State::default(),
    }
    extra { origin: Origin }
}

impl Pass {
    pub fn new(shader: &Path) -> Self {
        Self { shader: shader.to_owned(), ..Self::default() }
    }

    /// The targets that it draws into. With none it draws to the output.
    pub fn drawn_targets(&self) -> &[String] {
        if self.targets.is_empty() { self.target.as_slice() } else { &self.targets }
    }

    /// Those of its dialect, as far as that can be told without reading its shader.
    pub fn defaults(&self) -> PresetDefaults {
        self.dialect.unwrap_or_else(|| Dialect::by_name(&self.shader)).defaults()
    }

    /// Its name, or else its shader's.
    pub fn label(&self) -> String {
        if self.name.is_empty() { paths::stem(&self.shader) } else { self.name.clone() }
    }
}

record! {
    Object {
        position: [f64; 3] = [0.0; 3],
        /// About x, then y, then z.
        rotation_degrees as "rotation": [f64; 3] = [0.0; 3],
        scale: Scale = Scale([1.0; 3]),
        values: Values = Values::default(),
    }
}

impl Object {
    pub fn world_from_object(&self) -> DMat4 {
        let [x, y, z] = self.rotation_degrees.map(f64::to_radians);
        let rotation = DQuat::from_euler(EulerRot::ZYX, z, y, x);
        DMat4::from_scale_rotation_translation(self.scale.0.into(), rotation, self.position.into())
    }
}

/// Written as one number when it is the same along all axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale(pub [f64; 3]);

impl Field for Scale {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        match node.kind {
            Kind::Number(all) => self.0 = [all; 3],
            _ => self.0.read(node, folder)?,
        }
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Node::numbers(if self.0 == [self.0[0]; 3] { &self.0[..1] } else { &self.0 }))
    }
}

keywords! {
    Order, "order" {
        #[default]
        Listed = "listed",
        FarToNear = "far-to-near",
        NearToFar = "near-to-far",
        Independent = "independent",
    }
}

keywords! {
    /// Which parts of a model a pass draws, by their materials.
    Parts, "choice of parts" {
        #[default]
        All = "all",
        Opaque = "opaque",
        Blended = "blended",
    }
}

keyword_fields!(Order, Parts, Dialect);

impl Order {
    /// Whether each pixel is sorted by itself, through depth peeling.
    pub fn is_peeled(self) -> bool {
        self == Self::Independent
    }
}

keywords! {
    BuiltinMesh, "mesh" {
        Screen = "screen",
        Quad = "quad",
        Plane = "plane",
        Cube = "cube",
        #[default]
        Sphere = "sphere",
        Torus = "torus",
        Teapot = "teapot",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MeshSource {
    Builtin(BuiltinMesh),
    File(PathBuf),
}

#[derive(Debug, thiserror::Error)]
#[error("{0} (or a file: {known})", known = FileKind::Mesh.extensions().join(", "))]
pub struct UnknownMesh(UnknownWord);

impl Default for MeshSource {
    fn default() -> Self {
        Self::Builtin(BuiltinMesh::default())
    }
}

impl MeshSource {
    pub const SCREEN: Self = Self::Builtin(BuiltinMesh::Screen);

    pub fn parse(text: &str, folder: &Path) -> Result<Self, UnknownMesh> {
        if text.contains(['.', '/', '\\']) {
            return Ok(Self::File(paths::resolve(folder, text)));
        }
        BuiltinMesh::from_word(text).map(Self::Builtin).map_err(UnknownMesh)
    }

    pub fn label(&self) -> String {
        match self {
            Self::Builtin(mesh) => mesh.word().to_owned(),
            Self::File(path) => paths::file_name(path),
        }
    }
}

impl Field for MeshSource {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        *self = match &node.kind {
            Kind::Text(text) if !text.contains(char::is_control) => {
                Self::parse(text, folder).or_else(|error| field::problem(node, error))?
            }
            _ => Self::File(field::read_new(node, folder)?),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        match self {
            Self::Builtin(mesh) => Some(Node::text(mesh.word())),
            Self::File(path) => path.write(),
        }
    }
}
