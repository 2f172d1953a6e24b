//! Assets that are read from memory, with no disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::file_system::{Bytes, EntryKind, ReadCause, Stamp};
use shaderkiln_base::limits::Limit;
use shaderkiln_base::{FileSystem, Files};

use super::load_mesh;
use crate::preset::MeshSource;

/// One folder, with the paths and the texts of its files.
struct Memory(&'static [(&'static str, &'static str)]);

impl FileSystem for Memory {
    fn read(&self, path: &Path, _: Limit) -> Result<Bytes, ReadCause> {
        let (_, text) = self.0.iter().find(|(name, _)| Path::new(name) == path).ok_or(ReadCause::NotFound)?;
        Ok(text.as_bytes().into())
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        self.0.iter().find(|(name, _)| Path::new(name) == path).map(|_| EntryKind::File)
    }

    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a> {
        let inside =
            self.0.iter().map(|(name, _)| PathBuf::from(name)).filter(move |path| path.parent() == Some(folder));
        Box::new(inside.map(|path| (path, EntryKind::File)))
    }

    fn stamp(&self, _: &Path) -> Option<Stamp> {
        None
    }
}

#[test]
fn a_model_finds_its_files_through_the_file_system_whatever_their_capitals_and_folders() {
    let mut files = Files::new(Arc::new(Memory(&[
        ("memory/a.obj", "mtllib C:\\Art\\RED.MTL\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3"),
        ("memory/red.mtl", "newmtl red\nKd 1 0 0"),
    ])));

    let mesh = load_mesh(&mut files, &MeshSource::File("memory/a.obj".into()), false).unwrap();
    assert_eq!(mesh.warnings, [""; 0]);
    assert_eq!(mesh.vertices[0].color, [1.0, 0.0, 0.0, 1.0]);
}
