//! Meshes and images, from disk or built in.

mod complete;
mod gltf;
pub mod image;
mod mesh;
mod mipmaps;
mod obj;
mod ply;
mod polygon;
mod shapes;
pub mod stand_in;
mod stl;
mod teapot;

use std::path::Path;

pub use self::image::{Image, Layout, Texels};
pub use mesh::{Mesh, Vertex};

use crate::base::files::cannot_read;
use crate::base::paths::{self, FileKind};
use crate::base::{Diagnostic, Files};
use crate::preset::MeshSource;

/// Tangents are slow to make, so they are made only for a shader that reads them.
pub fn load_mesh(files: &mut Files, source: &MeshSource, wants_tangents: bool) -> Result<Mesh, Diagnostic> {
    let (mut mesh, path) = match source {
        MeshSource::Builtin(shape) => (shapes::build(*shape), Path::new("")),
        MeshSource::File(path) => (read_mesh(files, path)?, path.as_path()),
    };
    mesh.check().map_err(|error| cannot_read(path, error))?;
    files.progress(path, "Making normals for", 0.5);
    complete::normals_and_uvs(&mut mesh);
    if wants_tangents {
        files.progress(path, "Making tangents for", 0.7);
    }
    complete::tangents(&mut mesh, wants_tangents);
    mesh.measure();
    Ok(mesh)
}

fn read_mesh(files: &mut Files, path: &Path) -> Result<Mesh, Diagnostic> {
    let extension = paths::extension(path);
    if FileKind::of(path) != FileKind::Mesh {
        let known = FileKind::Mesh.extensions().join(", ");
        return Err(
            cannot_read(path, format!("`.{extension}` meshes are not supported; export it as one of {known}")).into()
        );
    }
    let bytes = files.bytes(path)?;
    files.progress(path, "Parsing", 0.2);
    let read = match extension.as_str() {
        "obj" => return obj::read(path, &bytes),
        "ply" => ply::read(&bytes),
        "stl" => stl::read(&bytes),
        _ => gltf::read(files, path, &bytes),
    };
    Ok(read.map_err(|error| cannot_read(path, error))?)
}
