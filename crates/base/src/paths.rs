//! Paths as presets and shaders write them.

use std::path::{Component, Path, PathBuf};

use super::embedded;

/// The file that `written` means when it stands in a file inside `folder`.
pub fn resolve(folder: &Path, written: &str) -> PathBuf {
    let written = PathBuf::from(written.replace('\\', "/"));
    if embedded::contains(&written) { tidy(&written) } else { tidy(&folder.join(written)) }
}

/// Removes `.` and `..`, so that one file has one path.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => {
                // The parent of a link is the parent of what it points to.
                if tidied.is_symlink()
                    && let Ok(real) = tidied.canonicalize()
                {
                    tidied = real;
                }
                tidied.pop();
            }
            part => tidied.push(part),
        }
    }
    tidied
}

/// The folders that hold a file, from its own outwards. They are relative if the path is, as messages should be.
pub fn folders_above(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let depth = if embedded::contains(path) { 0 } else { absolute(path).ancestors().skip(1).count() };
    let first = folder(path).to_owned();
    std::iter::successors(Some(first), |folder| Some(tidy(&folder.join("..")))).take(depth)
}

pub fn absolute(path: &Path) -> PathBuf {
    if embedded::contains(path) {
        return path.to_owned();
    }
    tidy(&std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned()))
}

/// How a file inside `folder` writes `path`: relative, with forward slashes.
pub fn relative(folder: &Path, path: &Path) -> String {
    let folder = absolute(folder);
    let path = absolute(path);
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let ups = std::iter::repeat_n(Component::ParentDir, folder.components().count() - shared);
    let short: PathBuf = ups.chain(path.components().skip(shared)).collect();
    // There is no relative way to another drive, and `..` out of a linked folder leads somewhere else.
    let arrives = shared > 0 && tidy(&folder.join(&short)) == path;
    let written = if arrives { short } else { path };
    written.to_string_lossy().replace('\\', "/")
}

pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The files and folders directly inside a folder on disk.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    entries.map(|entry| folder.join(entry.file_name())).collect()
}
