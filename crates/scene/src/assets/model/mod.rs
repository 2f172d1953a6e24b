//! Models: meshes with their materials and animations, from files or built in.

mod attributes;
#[cfg(feature = "models")]
mod formats;
pub mod material;
mod mesh;
#[cfg_attr(not(feature = "models"), allow(dead_code, reason = "only a glTF file makes a rig"))]
mod rig;
mod shapes;
mod vertex;

use std::path::Path;

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Diagnostic, Files, paths};
use shaderkiln_shader::FileKind;

pub use self::mesh::{Mesh, Part};
pub use self::vertex::Vertex;
use super::error::MeshError;
use crate::preset::MeshSource;

#[cfg(not(feature = "models"))]
mod formats {
    use super::{Diagnostic, Files, Mesh, Path, unreadable};
    use crate::assets::MissingFeature;

    pub fn read(_files: &mut Files, path: &Path) -> Result<Mesh, Diagnostic> {
        Err(unreadable(path, MissingFeature("models")))
    }
}

/// Reads or builds a mesh, and adds what its file leaves out. Tangents are slow to make, so they are made only for a
/// shader that reads them.
pub fn load_mesh(files: &mut Files, source: &MeshSource, wants_tangents: bool) -> Result<Mesh, Diagnostic> {
    let (mut mesh, path) = match source {
        MeshSource::Builtin(shape) => (shapes::build(*shape), Path::new("")),
        MeshSource::File(path) if FileKind::of(path) == FileKind::Mesh => (formats::read(files, path)?, path.as_path()),
        MeshSource::File(path) => return Err(unreadable(path, MeshError::UnknownFormat(paths::extension(path)))),
    };
    mesh.check().map_err(|error| unreadable(path, error))?;

    files.progress(path, "Making normals for", 0.5);
    attributes::add_normals_and_uvs(&mut mesh);
    if wants_tangents {
        files.progress(path, "Making tangents for", 0.7);
        attributes::add_mikktspace_tangents(&mut mesh);
    }
    attributes::add_arbitrary_tangents(&mut mesh);

    mesh.measure();
    Ok(mesh)
}

fn unreadable(path: &Path, error: impl Into<MeshError>) -> Diagnostic {
    Diagnostic::error(ReadError::<MeshError>::new(path, error))
}
