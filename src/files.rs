//! The files that the program can read: the disk, the tabs of exports on it, and those that are built in.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use include_dir::{Dir, DirEntry, include_dir};
use shaderkiln_base::file_system::{Bytes, Disk, EntryKind, ReadCause, Stamp, Stream};
use shaderkiln_base::limits::{self, Limit};
use shaderkiln_base::{FileSystem, Files, embedded};
use shaderkiln_scene::open;
use shaderkiln_scene::packed::ExportTabs;
use shaderkiln_scene::preset::Preset;

static FOLDERS: [(&str, Dir<'static>); 3] = [
    ("shaders", include_dir!("$CARGO_MANIFEST_DIR/shaders")),
    ("presets", include_dir!("$CARGO_MANIFEST_DIR/presets")),
    ("assets", include_dir!("$CARGO_MANIFEST_DIR/assets")),
];

static SYSTEM: LazyLock<Arc<dyn FileSystem>> = LazyLock::new(|| Arc::new(ExportTabs(BuiltInAndDisk)));

pub fn system() -> &'static dyn FileSystem {
    &**SYSTEM
}

/// For one build.
pub fn reader() -> Files {
    Files::new(SYSTEM.clone())
}

pub fn built_in(path: &Path) -> Option<&'static [u8]> {
    let (top, rest) = split(path)?;
    Some(top.get_file(rest)?.contents())
}

/// The built-in presets by name, in the order in which they are best learnt.
pub fn builtin_presets() -> &'static [(String, Preset)] {
    static PRESETS: LazyLock<Vec<(String, Preset)>> = LazyLock::new(|| open::builtin_presets(&mut reader()));
    &PRESETS
}

/// The embedded folder that a path starts with, and the rest of the path.
fn split(path: &Path) -> Option<(&'static Dir<'static>, &Path)> {
    let path = path.strip_prefix(embedded::ROOT).ok()?;
    FOLDERS.iter().find_map(|(name, top)| Some((top, path.strip_prefix(name).ok()?)))
}

fn built_in_folder(path: &Path) -> Option<&'static Dir<'static>> {
    let (top, rest) = split(path)?;
    if rest == Path::new("") { Some(top) } else { top.get_dir(rest) }
}

struct BuiltInAndDisk;

impl FileSystem for BuiltInAndDisk {
    fn read(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadCause> {
        if !embedded::contains(path) {
            return Disk.read(path, limit);
        }
        built_in(path).map(Cow::Borrowed).ok_or(ReadCause::NotBuiltIn)
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        if !embedded::contains(path) {
            return Disk.kind(path);
        }
        built_in(path).map(|_| EntryKind::File).or_else(|| built_in_folder(path).map(|_| EntryKind::Folder))
    }

    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a> {
        if !embedded::contains(folder) {
            return Disk.entries(folder);
        }

        let described = |entry: &DirEntry<'_>| {
            let kind = if entry.as_dir().is_some() { EntryKind::Folder } else { EntryKind::File };
            Some((folder.join(entry.path().file_name()?), kind))
        };
        Box::new(built_in_folder(folder).into_iter().flat_map(Dir::entries).filter_map(described))
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        if embedded::contains(path) { None } else { Disk.stamp(path) }
    }

    fn stream(&self, path: &Path) -> Result<Stream, ReadCause> {
        if !embedded::contains(path) {
            return Disk.stream(path);
        }
        self.read(path, limits::ASSET_BYTES).map(Stream::of_bytes)
    }
}
