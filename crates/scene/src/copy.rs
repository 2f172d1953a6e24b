//! The files that go along with a document, into an editable copy or an export.
//!
//! A preset may read any file that its user can. So whatever takes files along first names those that lie outside the
//! preset's folder, going by what the build has read and not by what the preset seems to say.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, FileSystem, Files, embedded, paths, words};
use shaderkiln_shader::dialect::shadertoy_export::Export;

use super::{DebugOptions, Loader};
use crate::packed;
use crate::preset::Preset;

/// A file that a document uses from outside its own folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutsideFile {
    /// Absolute, and with every symbolic link followed.
    pub path: PathBuf,
    /// What the document calls it, if that seems to lie inside the folder.
    pub link: Option<PathBuf>,
}

impl OutsideFile {
    /// `product` is what is being made, such as "the page".
    pub fn warning(&self, product: &str) -> Diagnostic {
        Diagnostic::warning(format!("{product} is made with a file from outside the preset's folder: {self}"))
    }
}

impl fmt::Display for OutsideFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Windows starts a resolved path with this.
        write!(out, "{}", self.path.to_string_lossy().trim_start_matches(r"\\?\"))?;
        match &self.link {
            Some(link) => write!(out, ", through the link {}", link.display()),
            None => Ok(()),
        }
    }
}

/// Those of the `used` files that are neither built in nor inside the document's folder, each once.
///
/// A built-in document has no folder, so for that it is every file on disk.
pub fn outside_files<'a>(document: &Path, used: impl IntoIterator<Item = &'a PathBuf>) -> Vec<OutsideFile> {
    let document = packed::export_holding(document).unwrap_or(document);
    let folder = paths::absolute(paths::folder(document));
    let real_folder = real_path(&folder);
    let mut found = Vec::new();

    for named in used.into_iter().filter(|path| !embedded::contains(path)) {
        let named = paths::absolute(packed::export_holding(named).unwrap_or(named));
        let path = real_path(&named);
        if !path.starts_with(&real_folder) {
            found.push(OutsideFile { path, link: named.strip_prefix(&folder).ok().map(Path::to_owned) });
        }
    }

    found.sort_by(|a, b| a.path.cmp(&b.path));
    found.dedup_by(|a, b| a.path == b.path);
    found
}

/// With every symbolic link followed, as far as the path exists.
fn real_path(path: &Path) -> PathBuf {
    match (path.canonicalize(), path.parent(), path.file_name()) {
        (Ok(real), ..) => real,
        (Err(_), Some(folder), Some(name)) if !embedded::contains(path) => real_path(folder).join(name),
        _ => path.to_owned(),
    }
}

/// Every file that the builds so far have read.
pub fn files_read(files: &Files) -> Vec<PathBuf> {
    on_disk(files).chain(texts_read(files)).collect()
}

/// Only the shaders and presets among them, which are all that exported code is made from.
pub fn texts_read(files: &Files) -> Vec<PathBuf> {
    files.texts.iter().map(|(path, _)| path.clone()).collect()
}

fn on_disk(files: &Files) -> impl Iterator<Item = PathBuf> {
    files.stamps.iter().filter(|(_, stamp)| stamp.is_some()).map(|(path, _)| path.clone())
}

/// Every file that a preset needs, in any of its passes, variants and lesson's steps, apart from the `kiln` library.
pub fn needed_files(files: &mut Files, preset: &Preset) -> Vec<PathBuf> {
    let variants = preset.variants.names().filter_map(|name| preset.with_variant(name).ok());
    let steps = preset.lesson.iter().filter_map(|step| preset.with_step(step).ok());

    // The scenes are held so that the loader can reuse their parts.
    let mut loader = Loader::default();
    let mut scenes = Vec::new();
    for mut preset in std::iter::once(preset.clone()).chain(variants).chain(steps) {
        preset.passes.iter_mut().for_each(|pass| pass.enabled = true);
        // A build that fails has still noted the files that it got to.
        scenes.push(loader.build(files, &Arc::new(preset), &DebugOptions::default()));
    }

    // A built-in file that only a hint names stays where it is, since the hint goes on naming it.
    let mut needed: Vec<PathBuf> = on_disk(files).chain(preset.paths()).collect();

    // An export is copied either whole or as its tabs.
    let tabs = tabs_to_unpack(files.system(), preset);
    needed.retain(|path| packed::export_holding(path).is_none() && tabs.iter().all(|tab| paths::folder(tab) != path));
    needed.extend(tabs);

    needed.sort();
    needed.dedup();
    needed
}

/// All the tabs of each export that the preset names a tab of.
pub fn tabs_to_unpack(system: &dyn FileSystem, preset: &Preset) -> Vec<PathBuf> {
    let exports: BTreeSet<&Path> =
        preset.passes.iter().filter_map(|pass| packed::export_holding(&pass.shader)).collect();
    let tabs_of = |path: &Path| {
        let export = system.text(path).ok().and_then(|file| Export::parse(&file.text).ok()).unwrap_or_default();
        export.tabs.iter().map(|tab| path.join(tab.kind.file_name())).collect::<Vec<_>>()
    };
    exports.into_iter().flat_map(tabs_of).collect()
}

/// Where each file goes inside `folder`. Files from disk keep their layout, so that their imports still work.
///
/// `may_take` says whether a file can be written to a destination; a built-in file gets another name if not.
pub fn destinations(
    needed: &[PathBuf],
    folder: &Path,
    may_take: impl Fn(&Path, &Path) -> bool,
) -> BTreeMap<PathBuf, PathBuf> {
    let (built_in, on_disk): (Vec<&PathBuf>, Vec<&PathBuf>) = needed.iter().partition(|path| packed::is_packed(path));
    let (built_in, tabs): (Vec<&PathBuf>, Vec<&PathBuf>) =
        built_in.into_iter().partition(|path| embedded::contains(path));
    let first = on_disk.first().map(|path| paths::absolute(path)).unwrap_or_default();
    let holds_all = |ancestor: &&Path| on_disk.iter().all(|path| paths::absolute(path).starts_with(ancestor));
    let root = first.ancestors().skip(1).find(holds_all).unwrap_or(Path::new(""));

    let mut plan = BTreeMap::new();
    for path in &on_disk {
        let inside =
            paths::absolute(path).strip_prefix(root).ok().filter(|rest| rest.is_relative()).map(Path::to_owned);
        plan.insert((*path).clone(), folder.join(inside.unwrap_or_else(|| paths::file_name(path).into())));
    }

    // Tabs find each other by the start that their names share.
    for tabs in tabs.chunk_by(|a, b| a.parent() == b.parent()) {
        let named =
            |start: &str, tab: &Path| folder.join(format!("{start}-{}", paths::file_name(tab).replace(' ', "")));
        let is_taken = |start: &str| {
            tabs.iter()
                .any(|tab| !may_take(tab, &named(start, tab)) || plan.values().any(|other| *other == named(start, tab)))
        };
        let start = words::unused_name(&paths::stem(paths::folder(tabs[0])), '-', is_taken);
        plan.extend(tabs.iter().map(|&tab| (tab.clone(), named(&start, tab))));
    }

    for path in built_in {
        let named = |stem: &str| folder.join(stem).with_added_extension(paths::extension(path));
        let is_taken = |stem: &str| plan.values().any(|other| *other == named(stem)) || !may_take(path, &named(stem));
        let destination = named(&words::unused_name(&paths::stem(path), '-', is_taken));
        plan.insert(path.clone(), destination);
    }
    plan
}
