//! Reads a Bevy shader with the same linker as any WGSL, and finds the file that a module's path means in its project.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::file_system::EntryKind;
use shaderkiln_base::{Diagnostic, FileSystem, SourceFile, paths};

use super::directives;
use crate::dialect::definition::{Definition, Request, Text};
use crate::dialect::translation::PresetDefaults;
use crate::source::map::Edit;
use crate::source::{self, Define, Defines, Engine, ReadOptions, UsedDefines};
use crate::syntax::lexer::Tokens;

pub const DEFINITION: Definition = Definition {
    recognises,
    gather,
    defaults: PresetDefaults::WEBGPU,
    screen_modules: &["kiln:/shaders/dialects/bevy/bevy_sprite/mesh2d_vertex_output.wgsl"],
};

/// What the engine defines for a material on an ordinary mesh.
const ENGINE_FLAGS: [&str; 4] = ["VERTEX_POSITIONS", "VERTEX_NORMALS", "VERTEX_UVS", "VERTEX_UVS_A"];
const MATERIAL_BIND_GROUP: i64 = 2;

const STAND_INS: &str = "kiln:/shaders/dialects/bevy";

/// Crates and modules that Bevy has renamed, each with the name that its stand-in has.
const OTHER_NAMES: [(&str, &str); 2] = [("bevy_sprite_render", "bevy_sprite"), ("mesh_vertex_output", "forward_io")];

/// The search for a project's modules ends after this many files and folders, the nearest first.
const MAX_ENTRIES_SEARCHED: usize = 5000;
const FOLDERS_NOT_SEARCHED: [&str; 2] = ["target", "node_modules"];

fn recognises(file: &SourceFile) -> bool {
    if !file.text.contains('#') && !file.text.contains("bevy_") {
        return false;
    }

    // `#define` and `#include` are no sign, since other tools have them too.
    let tokens = Tokens::new(file.text.clone());
    (0..tokens.len()).any(|at| match (tokens.word(at), tokens.word(at + 1)) {
        ("#", "import" | "define_import_path" | "ifdef" | "ifndef" | "if" | "{") => true,
        ("import", package) => has_stand_ins(package),
        _ => false,
    })
}

fn gather(request: &mut Request<'_>) -> Result<Text, Diagnostic> {
    let mut defines = engine_defines();
    defines.extend(request.options.defines.clone());

    // What the root `#define`s holds in its imports too.
    let given = defines.clone();
    directives::edits(&request.root, &mut defines, &mut UsedDefines::default())?;

    let engine = Bevy {
        system: request.files.shared_system(),
        shader: request.root.path.to_path_buf(),
        declared: OnceCell::new(),
    };
    let options = ReadOptions { defines: &defines, engine: Some(&engine), ..request.options };
    let mut linked = source::link(request.files, request.paths, options)?;

    // A flag that the engine or the file has settled is no checkbox, though a preset may name it.
    let used = &mut linked.used_defines;
    for name in defines.keys().filter(|&name| engine_defines().contains_key(name) || !given.contains_key(name)) {
        used.constants.extend(used.flags.take(name));
    }
    Ok(Text::Wgsl(linked))
}

fn engine_defines() -> Defines {
    let flags = ENGINE_FLAGS.map(|name| (name.to_owned(), Define::Flag(true)));
    flags.into_iter().chain([("MATERIAL_BIND_GROUP".to_owned(), Define::Integer(MATERIAL_BIND_GROUP))]).collect()
}

fn has_stand_ins(crate_name: &str) -> bool {
    ["bevy_render", "bevy_pbr", "bevy_sprite", "bevy_core_pipeline"].contains(&usual_name(crate_name))
}

fn usual_name(name: &str) -> &str {
    OTHER_NAMES.iter().find(|(other, _)| *other == name).map_or(name, |(_, usual)| usual)
}

struct Bevy {
    system: Arc<dyn FileSystem>,
    shader: PathBuf,
    /// The project's files, by their `#define_import_path`. Most shaders never need them.
    declared: OnceCell<HashMap<String, PathBuf>>,
}

impl Engine for Bevy {
    fn preprocess(
        &self,
        file: &SourceFile,
        defines: &Defines,
        used: &mut UsedDefines,
    ) -> Result<Vec<Edit>, Diagnostic> {
        directives::edits(file, &mut defines.clone(), used)
    }

    fn find_module(&self, path: &[String]) -> Result<Option<(PathBuf, usize)>, Diagnostic> {
        if let Some(name) = path[0].strip_prefix('"') {
            return self.asset(name.trim_end_matches('"')).map(|file| Some((file, 1)));
        }
        if matches!(path[0].as_str(), "package" | "super" | "kiln" | "constants") {
            return Ok(None);
        }
        if let Some(file) = stand_in(path)
            && self.system.is_file(&file)
        {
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
}

impl Bevy {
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

/// Where the stand-in for a module would be.
fn stand_in(path: &[String]) -> Option<PathBuf> {
    let [crate_name, module, ..] = path else { return None };
    Some(Path::new(STAND_INS).join(usual_name(crate_name)).join(usual_name(module)).with_extension("wgsl"))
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
                if is_searched {
                    waiting.push_back(path);
                }
            } else if let Some(module) = declared_path(system, &path) {
                modules.entry(module).or_insert(path);
            }
        }
    }
    modules
}

fn declared_path(system: &dyn FileSystem, file: &Path) -> Option<String> {
    if paths::extension(file) != "wgsl" {
        return None;
    }
    let text = system.text(file).ok()?.text;
    let rest = text.lines().find_map(|line| line.trim_start().strip_prefix("#define_import_path"))?;
    Some(rest.split_whitespace().next()?.trim_end_matches(';').to_owned())
}
