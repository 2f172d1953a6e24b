//! Finds the other stage of a GLSL shader that is kept in two files.

use std::path::{Path, PathBuf};

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Files, SourceFile, paths};

use super::glsl::{StageKind, has_token};
use super::language::Language;

/// The words in the names of a vertex and a fragment file that go together.
struct Naming {
    vertex: &'static str,
    fragment: &'static str,
}

const NAMINGS: [Naming; 5] = [
    Naming { vertex: "vert", fragment: "frag" },
    Naming { vertex: "vs", fragment: "fs" },
    Naming { vertex: "vsh", fragment: "fsh" },
    Naming { vertex: "vertex", fragment: "fragment" },
    Naming { vertex: "vert", fragment: "fs" },
];

/// The word in the name of a stage that WebGPU lacks, and what that kind of stage is called.
const OTHER_STAGES: [(&str, &str); 6] = [
    ("geom", "geometry"),
    ("gs", "geometry"),
    ("tcs", "tessellation"),
    ("tes", "tessellation"),
    ("tesc", "tessellation"),
    ("tese", "tessellation"),
];

/// A file's name, cut before and after each `.`, `_` and `-`.
fn parts(path: &Path) -> Vec<String> {
    let name = paths::file_name(path);
    let pieces = name.split_inclusive(['.', '_', '-']).flat_map(|piece| {
        let word = piece.trim_end_matches(['.', '_', '-']);
        [word.to_owned(), piece[word.len()..].to_owned()]
    });
    pieces.collect()
}

/// The same path with `to` for the last part of its name that is `from`.
fn renamed(path: &Path, from: &str, to: &str) -> Option<PathBuf> {
    let mut parts = parts(path);
    *parts.iter_mut().rfind(|part| part.eq_ignore_ascii_case(from))? = to.to_owned();
    Some(path.with_file_name(parts.concat()))
}

/// Goes by the file's ending, or if that is only `.glsl`, by what it writes.
pub fn stage_of(file: &SourceFile) -> StageKind {
    let ending = paths::extension(&file.path);
    let is_vertex = NAMINGS.iter().any(|naming| naming.vertex == ending);
    let is_fragment = NAMINGS.iter().any(|naming| naming.fragment == ending);
    if is_vertex || !is_fragment && has_token(file, "gl_Position") { StageKind::Vertex } else { StageKind::Fragment }
}

pub fn vertex_beside(files: &mut Files, fragment: &SourceFile) -> Result<Option<SourceFile>, ReadError> {
    read_first(files, NAMINGS.iter().filter_map(|naming| renamed(&fragment.path, naming.fragment, naming.vertex)))
}

/// If this file is the vertex stage of a pair, the other one.
pub fn fragment_beside(files: &mut Files, file: &SourceFile) -> Result<Option<SourceFile>, ReadError> {
    if Language::of(&file.path) != Language::Glsl || stage_of(file) != StageKind::Vertex {
        return Ok(None);
    }
    read_first(files, NAMINGS.iter().filter_map(|naming| renamed(&file.path, naming.vertex, naming.fragment)))
}

fn read_first(files: &mut Files, mut paths: impl Iterator<Item = PathBuf>) -> Result<Option<SourceFile>, ReadError> {
    paths.find(|path| files.exists(path)).map(|path| files.text(&path)).transpose()
}

/// A file beside this vertex stage that holds a stage which cannot run here, and what that kind is called.
pub fn unusable_stage(files: &mut Files, vertex: &Path) -> Option<(PathBuf, &'static str)> {
    let word = NAMINGS.iter().map(|naming| naming.vertex).find(|word| renamed(vertex, word, word).is_some())?;
    let mut candidates = OTHER_STAGES.iter().filter_map(|&(ending, kind)| Some((renamed(vertex, word, ending)?, kind)));
    candidates.find(|(path, _)| files.exists(path))
}
