//! The readers of mesh files. Each leaves NaN for the attributes that its file lacks.

mod common;
mod gltf;
mod mtl;
mod obj;
mod ply;
mod stl;

use std::path::Path;

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Diagnostic, Files, paths};

use crate::assets::{Mesh, MeshError};

pub fn read(files: &mut Files, path: &Path) -> Result<Mesh, Diagnostic> {
    let bytes = files.bytes(path)?;
    files.progress(path, "Parsing", 0.2);
    let read = match paths::extension(path).as_str() {
        // Its errors name a line.
        "obj" => return obj::read(files, path, &bytes),
        "ply" => ply::read(&bytes),
        "stl" => stl::read(&bytes),
        _ => gltf::read(files, path, &bytes),
    };
    read.map_err(|error| ReadError::<MeshError>::new(path, error).into())
}
