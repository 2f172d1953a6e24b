//! What a pass draws: its mesh, the parts and the animation of that, and the objects with their order.

use std::fmt;
use std::path::{Path, PathBuf};

use glam::{DMat4, DQuat, EulerRot};
use shaderkiln_base::paths;
use shaderkiln_base::words::{Keyword, UnknownWord, keywords};
use shaderkiln_shader::FileKind;

use super::field::{self, Field, Problem, keyword_fields, record};
use super::{Kind, Node, Values};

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

keyword_fields!(Order, Parts);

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

/// Which of a model's animations a pass plays.
#[derive(Clone, Debug, PartialEq)]
pub enum Animation {
    Name(String),
    /// It counts from 0.
    Index(u32),
}

impl Animation {
    /// Its place among clips of these names.
    pub fn find<'a>(&self, mut names: impl ExactSizeIterator<Item = &'a str>) -> Option<usize> {
        match self {
            Self::Name(wanted) => names.position(|name| name == wanted),
            Self::Index(index) => Some(*index as usize).filter(|index| *index < names.len()),
        }
    }
}

impl Default for Animation {
    fn default() -> Self {
        Self::Index(0)
    }
}

impl fmt::Display for Animation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => out.write_str(name),
            Self::Index(index) => write!(out, "{index}"),
        }
    }
}

impl Field for Animation {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        *self = match &node.kind {
            Kind::Text(name) => Self::Name(name.clone()),
            Kind::Number(_) => Self::Index(field::read_new(node, folder)?),
            _ => return field::expected("an animation's name or its index", node),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        match self {
            Self::Name(name) => Some(Node::text(name)),
            Self::Index(index) => index.write(),
        }
    }
}
