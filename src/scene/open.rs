//! What `FILE` on the command line means.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::base::paths::{self, FileKind};
use crate::base::{Diagnostic, Files, embedded, words};
use crate::preset::Preset;

/// A file if there is one, or else the built-in preset of that name.
pub fn locate(given: &Path) -> Result<PathBuf, Diagnostic> {
    let name = given.to_string_lossy();
    if given.is_file() || embedded::read(given).is_some() {
        return Ok(paths::tidy(given));
    }

    let names = embedded::preset_names();
    if let Some(name) =
        names.iter().find(|known| !name.contains(['.', '/', '\\']) && words::squash(known) == words::squash(&name))
    {
        return Ok(embedded::preset_path(name));
    }

    if given.exists() || name.contains(['.', '/', '\\']) {
        let error = crate::base::files::read_text(given).err().map(|error| error.to_string()).unwrap_or_default();
        return Err(Diagnostic::error(error));
    }
    let advice = words::suggest(&name, names);
    Err(Diagnostic::error(format!("`{name}` is neither a file nor a built-in preset{advice}")))
}

pub fn preset(files: &mut Files, path: &Path) -> Result<Preset, Diagnostic> {
    match FileKind::of(path) {
        FileKind::Preset => Preset::parse(&files.text(path)?),
        _ => Ok(Preset::for_file(path)),
    }
}

/// The built-in presets by name, in the order in which they are best learnt.
pub fn builtin_presets() -> &'static [(String, Preset)] {
    static PRESETS: LazyLock<Vec<(String, Preset)>> = LazyLock::new(read_builtin_presets);
    &PRESETS
}

fn read_builtin_presets() -> Vec<(String, Preset)> {
    let order = embedded::read(Path::new("kiln:/assets/gallery.txt")).map(String::from_utf8_lossy).unwrap_or_default();
    let mut names = embedded::preset_names();
    names.sort_by_key(|name| order.lines().position(|line| line == name).unwrap_or(usize::MAX));

    let read =
        |name: String| preset(&mut Files::default(), &embedded::preset_path(&name)).ok().map(|preset| (name, preset));
    names.into_iter().filter_map(read).collect()
}
