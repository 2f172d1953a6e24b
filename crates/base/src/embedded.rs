//! The paths of the shaders, presets and assets inside the program, which begin with `kiln:/`.
//!
//! The files themselves are embedded by the root package, so that editing one rebuilds no other crate.

use std::path::{Path, PathBuf};

use super::FileSystem;

pub const ROOT: &str = "kiln:";
/// The folder of the WGSL package `kiln`.
pub const LIBRARY: &str = "kiln:/shaders/kiln";

/// What other tools give their shaders, as we supply it.
pub const DIALECTS: &str = "kiln:/shaders/dialects";

pub fn contains(path: &Path) -> bool {
    path.starts_with(ROOT)
}

pub fn preset_names(system: &dyn FileSystem) -> Vec<String> {
    let files = system.files_in(Path::new("kiln:/presets"));
    files.iter().filter_map(|path| Some(path.file_stem()?.to_string_lossy().into_owned())).collect()
}

pub fn preset_path(name: &str) -> PathBuf {
    PathBuf::from(format!("kiln:/presets/{name}.toml"))
}
