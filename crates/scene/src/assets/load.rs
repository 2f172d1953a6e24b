//! Reads a mesh in any format, and adds what its file leaves out.

use std::path::Path;

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::paths::{self, FileKind};
use shaderkiln_base::{Diagnostic, Files};

use super::error::MeshError;
use super::{Mesh, complete, gltf, obj, ply, shapes, stl, tangents};
use crate::preset::MeshSource;

/// Tangents are slow to make, so they are made only for a shader that reads them.
pub fn load_mesh(files: &mut Files, source: &MeshSource, wants_tangents: bool) -> Result<Mesh, Diagnostic> {
    let (mut mesh, path) = match source {
        MeshSource::Builtin(shape) => (shapes::build(*shape), Path::new("")),
        MeshSource::File(path) => (read_mesh(files, path)?, path.as_path()),
    };

    mesh.check().map_err(|error| unreadable(path, error))?;

    files.progress(path, "Making normals for", 0.5);
    complete::normals_and_uvs(&mut mesh);
    if wants_tangents {
        files.progress(path, "Making tangents for", 0.7);
    }

    tangents::complete(&mut mesh, wants_tangents);
    mesh.measure();
    Ok(mesh)
}

fn read_mesh(files: &mut Files, path: &Path) -> Result<Mesh, Diagnostic> {
    let extension = paths::extension(path);
    if FileKind::of(path) != FileKind::Mesh {
        return Err(unreadable(path, MeshError::UnknownFormat(extension)));
    }

    let bytes = files.bytes(path)?;
    files.progress(path, "Parsing", 0.2);
    let read = match extension.as_str() {
        "obj" => return obj::read(files, path, &bytes),
        "ply" => ply::read(&bytes),
        "stl" => stl::read(&bytes),
        _ => gltf::read(files, path, &bytes),
    };
    read.map_err(|error| unreadable(path, error))
}

fn unreadable(path: &Path, error: MeshError) -> Diagnostic {
    Diagnostic::error(ReadError::<MeshError>::new(path, error))
}
