//! The shaders, presets and assets inside the binary. Their paths begin with `kiln:/`.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

pub const ROOT: &str = "kiln:";
/// The folder of the WGSL package `kiln`.
pub const LIBRARY: &str = "kiln:/shaders/kiln";

/// What other tools give their shaders, as we supply it.
pub const DIALECTS: &str = "kiln:/shaders/dialects";

static FOLDERS: [(&str, Dir<'static>); 3] = [
    ("shaders", include_dir!("$SHADERKILN_SOURCE/shaders")),
    ("presets", include_dir!("$SHADERKILN_SOURCE/presets")),
    ("assets", include_dir!("$SHADERKILN_SOURCE/assets")),
];

pub fn contains(path: &Path) -> bool {
    path.starts_with(ROOT)
}

fn split(path: &Path) -> Option<(&'static Dir<'static>, &Path)> {
    let path = path.strip_prefix(ROOT).ok()?;
    FOLDERS.iter().find_map(|(name, folder)| Some((folder, path.strip_prefix(name).ok()?)))
}

pub fn read(path: &Path) -> Option<&'static [u8]> {
    let (folder, rest) = split(path)?;
    Some(folder.get_file(rest)?.contents())
}

/// The files directly inside an embedded folder, sorted.
pub fn list(path: &Path) -> Vec<PathBuf> {
    let folder = split(path).and_then(|(top, rest)| if rest == Path::new("") { Some(top) } else { top.get_dir(rest) });
    let names = folder.into_iter().flat_map(Dir::files).filter_map(|file| file.path().file_name());
    let mut files: Vec<PathBuf> = names.map(|name| path.join(name)).collect();
    files.sort();
    files
}

pub fn preset_names() -> Vec<String> {
    let files = list(Path::new("kiln:/presets"));
    files.iter().filter_map(|path| path.file_stem()).map(|stem| stem.to_string_lossy().into_owned()).collect()
}

pub fn preset_path(name: &str) -> PathBuf {
    PathBuf::from(format!("kiln:/presets/{name}.toml"))
}
