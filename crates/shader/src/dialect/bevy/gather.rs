//! Reads a Bevy shader with the same linker as any WGSL, and gives that what only Bevy knows.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::directives;
use super::modules::{self, ModuleFinder};
use crate::dialect::translation::Translation;
use crate::source::map::Edit;
use crate::source::{self, Define, Defines, Engine, Linked, ReadOptions, UsedDefines};
use crate::syntax::lexer::Tokens;

/// What the engine defines for a material on an ordinary mesh.
const ENGINE_FLAGS: [&str; 4] = ["VERTEX_POSITIONS", "VERTEX_NORMALS", "VERTEX_UVS", "VERTEX_UVS_A"];
const MATERIAL_BIND_GROUP: i64 = 2;

pub fn is_written_for_bevy(file: &SourceFile) -> bool {
    if !file.text.contains('#') && !file.text.contains("bevy_") {
        return false;
    }

    // `#define` and `#include` are no sign, since other tools have them too.
    let tokens = Tokens::new(file.text.clone());
    (0..tokens.len()).any(|at| match (tokens.word(at), tokens.word(at + 1)) {
        ("#", "import" | "define_import_path" | "ifdef" | "ifndef" | "if" | "{") => true,
        ("import", package) => modules::has_stand_ins(package),
        _ => false,
    })
}

struct Bevy {
    finder: ModuleFinder,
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
        self.finder.find(path)
    }
}

pub fn gather(files: &mut Files, roots: &[&Path], options: ReadOptions<'_>) -> Result<Linked, Diagnostic> {
    let mut defines = engine_defines();
    defines.extend(options.defines.clone());

    // What the root `#define`s holds in its imports too.
    let given = defines.clone();
    directives::edits(&files.text(roots[0])?, &mut defines, &mut UsedDefines::default())?;

    let engine = Bevy { finder: ModuleFinder::new(files.shared_system(), roots[0]) };
    let mut linked = source::link(files, roots, ReadOptions { defines: &defines, engine: Some(&engine), ..options })?;

    // A flag that the engine or the file has settled is no checkbox, though a preset may name it.
    let used = &mut linked.used_defines;
    for name in defines.keys().filter(|&name| engine_defines().contains_key(name) || !given.contains_key(name)) {
        used.constants.extend(used.flags.take(name));
    }
    Ok(linked)
}

fn engine_defines() -> Defines {
    let flags = ENGINE_FLAGS.map(|name| (name.to_owned(), Define::Flag(true)));
    flags.into_iter().chain([("MATERIAL_BIND_GROUP".to_owned(), Define::Integer(MATERIAL_BIND_GROUP))]).collect()
}

/// `wgsl` is the linked text, translated as any WGSL is.
pub fn translate(mut wgsl: Translation) -> Translation {
    wgsl.defaults.fills_screen = wgsl.code.file(&modules::output_of_2d_mesh()).is_some();
    wgsl
}
