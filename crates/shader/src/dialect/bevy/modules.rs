//! Finds the file that a module's path means in a Bevy project.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::file_system::EntryKind;
use shaderkiln_base::{Diagnostic, FileSystem, paths};

const STAND_INS: &str = "kiln:/shaders/dialects/bevy";

/// Crates and modules that Bevy has renamed, each with the name that its stand-in has.
const OTHER_NAMES: [(&str, &str); 2] = [("bevy_sprite_render", "bevy_sprite"), ("mesh_vertex_output", "forward_io")];

/// The search for a project's modules ends after this many files and folders, the nearest first.
const MAX_ENTRIES_SEARCHED: usize = 5000;
const FOLDERS_NOT_SEARCHED: [&str; 2] = ["target", "node_modules"];

pub fn output_of_2d_mesh() -> PathBuf {
    Path::new(STAND_INS).join("bevy_sprite/mesh2d_vertex_output.wgsl")
}

pub fn has_stand_ins(crate_name: &str) -> bool {
    ["bevy_render", "bevy_pbr", "bevy_sprite", "bevy_core_pipeline"].contains(&usual_name(crate_name))
}

fn usual_name(name: &str) -> &str {
    OTHER_NAMES.iter().find(|(other, _)| *other == name).map_or(name, |(_, usual)| usual)
}

pub struct ModuleFinder {
    system: Arc<dyn FileSystem>,
    shader: PathBuf,
    /// The project's files, by their `#define_import_path`. Most shaders never need them.
    declared: OnceCell<HashMap<String, PathBuf>>,
}

impl ModuleFinder {
    pub fn new(system: Arc<dyn FileSystem>, shader: &Path) -> Self {
        Self { system, shader: shader.to_owned(), declared: OnceCell::new() }
    }

    /// The file of the module that `path` starts with, and how many of its parts name that module.
    pub fn find(&self, path: &[String]) -> Result<Option<(PathBuf, usize)>, Diagnostic> {
        if let Some(name) = path[0].strip_prefix('"') {
            return self.asset(name.trim_end_matches('"')).map(|file| Some((file, 1)));
        }
        if matches!(path[0].as_str(), "package" | "super" | "kiln" | "constants") {
            return Ok(None);
        }
        if let Some(file) = stand_in(&*self.system, path) {
            return Ok(Some((file, 2)));
        }

        let declared = self.declared.get_or_init(|| declared_modules(&*self.system, &self.project_folder()));
        let own =
            (1..=path.len()).rev().find_map(|count| Some((declared.get(&path[..count].join("::"))?.clone(), count)));
        if own.is_none() && has_stand_ins(&path[0]) {
            let module = path[..path.len().min(2)].join("::");
            return Err(Diagnostic::error(format!("there is no stand-in here for Bevy's `{module}`")).help(format!(
                "the stand-ins serve unlit materials and full-screen effects. To supply it, put a file that starts with \
                 `#define_import_path {module}` beside the shader"
            )));
        }
        Ok(own)
    }

    /// Bevy looks in the `assets` folder, which is one of those above the shader.
    fn asset(&self, name: &str) -> Result<PathBuf, Diagnostic> {
        let mut candidates = paths::folders_above(&self.shader).map(|folder| paths::resolve(&folder, name));
        candidates.find(|file| self.system.is_file(file)).ok_or_else(|| {
            Diagnostic::error(format!("cannot import {name}: it is not in the shader's folder, or in any above that"))
        })
    }

    /// The crate that the shader is in, or else its `assets` folder, or else its own.
    fn project_folder(&self) -> PathBuf {
        let above = || paths::folders_above(&self.shader);
        let own_crate = above().find(|folder| self.system.is_file(&folder.join("Cargo.toml")));
        let assets = || above().find(|folder| paths::absolute(folder).ends_with("assets"));
        own_crate.or_else(assets).unwrap_or_else(|| paths::folder(&self.shader).to_owned())
    }
}

fn stand_in(system: &dyn FileSystem, path: &[String]) -> Option<PathBuf> {
    let [crate_name, module, ..] = path else { return None };
    let file = Path::new(STAND_INS).join(usual_name(crate_name)).join(usual_name(module)).with_extension("wgsl");
    system.is_file(&file).then_some(file)
}

fn declared_modules(system: &dyn FileSystem, project: &Path) -> HashMap<String, PathBuf> {
    let mut modules = HashMap::new();
    let mut waiting = VecDeque::from([project.to_owned()]);
    let mut entries_left = MAX_ENTRIES_SEARCHED;

    while let Some(folder) = waiting.pop_front() {
        let mut entries: Vec<(PathBuf, EntryKind)> = system.entries(&folder).take(entries_left).collect();
        entries_left -= entries.len();
        entries.sort();

        for (path, kind) in entries {
            let name = paths::file_name(&path);

            if kind == EntryKind::Folder {
                let is_searched = !name.starts_with('.') && !FOLDERS_NOT_SEARCHED.contains(&name.as_str());
                waiting.extend(is_searched.then_some(path));
            } else if let Some(module) = declared_path(system, &path) {
                modules.entry(module).or_insert(path);
            }
        }
    }
    modules
}

fn declared_path(system: &dyn FileSystem, file: &Path) -> Option<String> {
    let text = (paths::extension(file) == "wgsl").then(|| system.text(file).ok())??.text;
    let rest = text.lines().find_map(|line| line.trim_start().strip_prefix("#define_import_path"))?;
    Some(rest.split_whitespace().next()?.trim_end_matches(';').to_owned())
}
