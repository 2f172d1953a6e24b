//! What `FILE` on the command line means.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, FileSystem, Files, embedded, paths, words};
use shaderkiln_shader::FileKind;

use super::runs;
pub use super::runs::is_image_tab;
use crate::preset::Preset;

/// A file if there is one, or else the built-in preset of that name.
pub fn locate(system: &dyn FileSystem, given: &Path) -> Result<PathBuf, Diagnostic> {
    let name = given.to_string_lossy();
    if system.is_file(given) {
        return Ok(paths::tidy(given));
    }

    let names = embedded::preset_names(system);
    if let Some(name) =
        names.iter().find(|known| !name.contains(['.', '/', '\\']) && words::squash(known) == words::squash(&name))
    {
        return Ok(embedded::preset_path(name));
    }

    if let Some(image) = image_tab_in(system, given) {
        return Ok(image);
    }

    if given.exists() || name.contains(['.', '/', '\\']) {
        let error = system.text(given).err().map(|error| error.to_string()).unwrap_or_default();
        return Err(Diagnostic::error(error));
    }
    let advice = words::suggest(&name, names);
    Err(Diagnostic::error(format!("`{name}` is neither a file nor a built-in preset{advice}")))
}

/// A folder of Shadertoy's tabs is opened by the one that draws the picture.
pub fn image_tab_in(system: &dyn FileSystem, folder: &Path) -> Option<PathBuf> {
    system.files_in(folder).into_iter().filter(|path| is_image_tab(path)).min().map(|path| paths::tidy(&path))
}

pub fn preset(files: &mut Files, path: &Path) -> Result<Preset, Diagnostic> {
    match FileKind::of(path) {
        FileKind::Preset => Preset::parse(&files.text(path)?),
        _ => Ok(runs::implied_preset(files, path)?.unwrap_or_else(|| Preset::for_file(files, path))),
    }
}

/// The built-in presets by name, in the order in which they are best learnt.
pub fn builtin_presets(files: &mut Files) -> Vec<(String, Preset)> {
    let order = files.built_in("kiln:/assets/gallery.txt").text;
    let mut names = embedded::preset_names(files.system());
    names.sort_by_key(|name| order.lines().position(|line| line == name).unwrap_or(usize::MAX));

    let read = |name: String| preset(files, &embedded::preset_path(&name)).ok().map(|preset| (name, preset));
    names.into_iter().filter_map(read).collect()
}
