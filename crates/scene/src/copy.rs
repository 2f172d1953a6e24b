//! Plans an editable copy of a document.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::{FileSystem, Files, embedded, paths, words};
use shaderkiln_shader::dialect::shadertoy_export::Export;

use super::{DebugOptions, Loader};
use crate::packed;
use crate::preset::Preset;

/// Every file that a preset needs, in any of its passes and variants, apart from the `kiln` library.
pub fn needed_files(files: &mut Files, preset: &Preset) -> Vec<PathBuf> {
    let mut loader = Loader::default();
    let variants = preset.variants.names().filter_map(|name| preset.with_variant(name).ok());
    // Held so that the loader can reuse their parts. One that fails has still noted the files that it got to.
    let _scenes: Vec<_> = std::iter::once(preset.clone())
        .chain(variants)
        .map(|mut preset| {
            preset.passes.iter_mut().for_each(|pass| pass.enabled = true);
            loader.build(files, &Arc::new(preset), &DebugOptions::default())
        })
        .collect();

    // A built-in file that only a hint names stays where it is, since the hint goes on naming it.
    let on_disk = files.stamps.iter().filter(|(_, stamp)| stamp.is_some()).map(|(path, _)| path.clone());
    let mut needed: Vec<PathBuf> = on_disk.chain(preset.paths()).collect();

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
