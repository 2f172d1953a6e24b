//! Assets that are read from memory, with no disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::file_system::{Bytes, EntryKind, ReadCause, Stamp};
use shaderkiln_base::limits::Limit;
use shaderkiln_base::{FileSystem, Files};

use super::image::{self, Layout, Reading};
use super::{load_mesh, sound};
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
#[cfg(feature = "models")]
fn a_model_finds_its_files_through_the_file_system_whatever_their_capitals_and_folders() {
    let mut files = Files::new(Arc::new(Memory(&[
        ("memory/a.obj", "mtllib C:\\Art\\RED.MTL\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3"),
        ("memory/red.mtl", "newmtl red\nKd 1 0 0"),
    ])));

    let mesh = load_mesh(&mut files, &MeshSource::File("memory/a.obj".into()), false).unwrap();
    assert_eq!(mesh.warnings, [""; 0]);
    assert_eq!(mesh.vertices[0].color, [1.0, 0.0, 0.0, 1.0]);
}

/// A triangle whose positions are in a buffer view that meshoptimizer is said to have compressed.
const MESHOPT: &str = r#"{
    "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
    "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
    "bufferViews": [{ "extensions": { "EXT_meshopt_compression": { "byteLength": 3, "count": 3, "byteStride": 12 } } }],
    "buffers": [{ "uri": "data:,AAAA" }]
}"#;

const DRACO: &str = r#"{
    "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "extensions": { "KHR_draco_mesh_compression": {} } }] }],
    "bufferViews": [{ "byteLength": 3 }],
    "buffers": [{ "uri": "data:,AAAA" }]
}"#;

/// Each file is damaged or missing, so it gets either its decoder's error or the one that says that there is no decoder.
#[test]
fn a_file_reaches_its_decoder_or_names_the_feature_that_has_it() {
    let mut files = Files::new(Arc::new(Memory(&[
        ("a.png", ""),
        ("a.dds", "DDS "),
        ("a.stl", ""),
        ("meshopt.gltf", MESHOPT),
        ("draco.gltf", DRACO),
    ])));
    let expect = |error: String, feature: &str, is_on: bool, of_decoder: &str| {
        let of_feature = format!("turn on the Cargo feature `{feature}`");
        assert!(error.contains(if is_on { of_decoder } else { &of_feature }), "{error}");
    };

    let mut of_image =
        |name: &str| image::load(&mut files, &[name.into()], Layout::Flat, Reading::default()).unwrap_err().message;
    expect(of_image("a.png"), "images", cfg!(feature = "images"), "cut short");
    expect(of_image("a.dds"), "compressed-textures", cfg!(feature = "compressed-textures"), "its header is wrong");

    let mut of_mesh = |name: &str| load_mesh(&mut files, &MeshSource::File(name.into()), false).unwrap_err().message;
    expect(of_mesh("a.stl"), "models", cfg!(feature = "models"), "not STL");
    let feature = if cfg!(feature = "models") { "compressed-models" } else { "models" };
    expect(of_mesh("meshopt.gltf"), feature, cfg!(feature = "compressed-models"), "buffer view 0 is damaged");
    expect(of_mesh("draco.gltf"), feature, cfg!(feature = "compressed-models"), "its Draco data is damaged");

    let of_sound = sound::load(&files, Path::new("missing.wav")).unwrap_err().to_string();
    expect(of_sound, "sound", cfg!(feature = "sound"), "no such file");
}
