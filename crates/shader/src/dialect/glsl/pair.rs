//! Finds the other stage of a shader that is kept in two files.

use std::path::{Path, PathBuf};

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Files, SourceFile, paths};

use super::glslang::StageKind;
use crate::syntax::glsl::lexer;

/// The words in the names of vertex, fragment and geometry files that go together.
const NAMINGS: [[&str; 3]; 5] = [
    ["vert", "frag", "geom"],
    ["vs", "fs", "gs"],
    ["vsh", "fsh", "gsh"],
    ["vertex", "fragment", "geometry"],
    ["vert", "fs", "gs"],
];

/// Of the stages that WebGPU lacks.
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

/// By its ending, or if that is only `.glsl`, by what it writes.
pub fn stage_of(file: &SourceFile) -> StageKind {
    let ending = paths::extension(&file.path);
    let has_ending = |stage: usize| NAMINGS.iter().any(|naming| naming[stage] == ending);
    let sets_position = || lexer::scan(&file.text).any(|token| &file.text[token.bytes] == "gl_Position");
    if has_ending(0) || !has_ending(1) && sets_position() { StageKind::Vertex } else { StageKind::Fragment }
}

/// The file beside this one that holds the other stage.
pub fn partner(files: &mut Files, path: &Path, kind: StageKind) -> Option<PathBuf> {
    let (own, other) = if kind == StageKind::Vertex { (0, 1) } else { (1, 0) };
    NAMINGS.iter().filter_map(|naming| renamed(path, naming[own], naming[other])).find(|path| files.exists(path))
}

pub fn vertex_beside(files: &mut Files, fragment: &SourceFile) -> Result<Option<SourceFile>, ReadError> {
    partner(files, &fragment.path, StageKind::Fragment).map(|path| files.text(&path)).transpose()
}

/// A file beside this vertex stage that holds a stage which cannot run here, and what that kind is called.
pub fn unusable_stage(files: &mut Files, vertex: &Path) -> Option<(PathBuf, &'static str)> {
    let word = NAMINGS.iter().map(|naming| naming[0]).find(|word| renamed(vertex, word, word).is_some())?;
    let candidates = OTHER_STAGES.iter().filter_map(|&(ending, kind)| Some((renamed(vertex, word, ending)?, kind)));
    candidates.into_iter().find(|(path, _)| files.exists(path))
}
