//! A tab of a Shadertoy shader: a GLSL file with `mainImage`.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile, paths, words};

use super::definition::{Definition, Request, Text};
use super::glsl::{Host, StageFiles, StageKind, built_in, has_token};
use super::shadertoy_export::{self, Export, TabKind};
use super::translation::PresetDefaults;

pub(super) const DEFINITION: Definition =
    Definition { recognises, gather, defaults: PresetDefaults::OPENGL, screen_modules: &[] };

/// The files with the `main` of a tab that draws the picture, and of one that draws a buffer.
pub(super) const MAIN_OF_IMAGE: &str = "shadertoy/image.glsl";
const MAIN_OF_BUFFER: &str = "shadertoy/buffer.glsl";

/// How the name of a tab's file ends, in lower case and with letters only.
const ENDINGS: [(&str, TabKind); 13] = [
    ("common", TabKind::Common),
    ("image", TabKind::Image),
    ("buffera", TabKind::Buffer(0)),
    ("bufferb", TabKind::Buffer(1)),
    ("bufferc", TabKind::Buffer(2)),
    ("bufferd", TabKind::Buffer(3)),
    ("bufa", TabKind::Buffer(0)),
    ("bufb", TabKind::Buffer(1)),
    ("bufc", TabKind::Buffer(2)),
    ("bufd", TabKind::Buffer(3)),
    ("cubea", TabKind::Cube),
    ("cubemapa", TabKind::Cube),
    ("sound", TabKind::Sound),
];

/// The tab that a file's name says, and what stands before that: `sea` and Buffer A for `sea_BufferA.glsl`.
pub fn tab_of(path: &Path) -> Option<(String, TabKind)> {
    let stem = words::squash(&paths::stem(path));
    if !matches!(paths::extension(path).as_str(), "glsl" | "frag" | "fs" | "shadertoy") {
        return None;
    }
    ENDINGS.iter().find_map(|&(ending, tab)| Some((stem.strip_suffix(ending)?.to_owned(), tab)))
}

/// The tabs of the shader that this file is one of, in the order in which they run. Empty if it is not named like one.
pub fn tabs_with(files: &Files, path: &Path) -> Vec<(TabKind, PathBuf)> {
    let Some((prefix, _)) = tab_of(path) else { return Vec::new() };
    let named = |path: PathBuf| tab_of(&path).filter(|found| found.0 == prefix).map(|found| (found.1, path));

    let mut tabs: Vec<(TabKind, PathBuf)> =
        files.system().files_in(paths::folder(path)).into_iter().filter_map(named).collect();
    tabs.sort_by_key(|(tab, other)| (*tab, other != path, other.clone()));
    tabs.dedup_by_key(|(tab, _)| *tab);
    tabs
}

/// Whether the name is that of an export, which holds all the tabs of a shader.
pub fn is_export(path: &Path) -> bool {
    paths::extension(path) == "json"
}

fn recognises(file: &SourceFile) -> bool {
    // A tab can get its `mainImage` from a macro in the Common tab.
    has_token(file, "mainImage") || is_export(&file.path) || tab_of(&file.path).is_some() && !has_token(file, "main")
}

pub(super) fn host(files: &Files, main: &str) -> Host {
    let mut host = Host::opengl(files, StageKind::Fragment);
    host.preludes.push(built_in(files, "shadertoy/prelude.glsl"));
    host.main = Some(built_in(files, main));
    host
}

fn gather(request: &mut Request<'_>) -> Result<Text, Diagnostic> {
    // An export that is read as one shader stands for its picture.
    if is_export(&request.root.path) {
        Export::read(&request.root)?;
        request.root = request.files.text(&request.root.path.join(shadertoy_export::IMAGE))?;
    }

    let files = &mut *request.files;
    let mut parts = vec![built_in(files, "shadertoy/macros.glsl")];
    if let Some(common) = common_tab(files, &request.root.path) {
        parts.push(files.text(&common)?);
    }
    parts.push(request.root.clone());

    let mut stages = Vec::new();
    if let Some(file) = request.vertex.clone() {
        stages.push(StageFiles {
            kind: StageKind::Vertex,
            parts: vec![file],
            host: Host::opengl(files, StageKind::Vertex),
        });
    }
    let main = if request.draws_to_target { MAIN_OF_BUFFER } else { MAIN_OF_IMAGE };
    stages.push(StageFiles { kind: StageKind::Fragment, parts, host: host(files, main) });

    let mut text = request.preprocess(stages)?;
    text.volumes.clone_from(request.volumes);
    Ok(Text::Glsl(text))
}

fn common_tab(files: &mut Files, path: &Path) -> Option<PathBuf> {
    let (prefix, _) = tab_of(path)?;
    if let Some((_, listed)) = tabs_with(files, path).into_iter().find(|(tab, _)| *tab == TabKind::Common) {
        return Some(listed);
    }

    // An export does not list its tabs as a folder does, and looking for one that is not there yet has it watched.
    let usual = path.with_file_name(shadertoy_export::COMMON);
    if prefix.is_empty() && files.exists(&usual) { Some(usual) } else { None }
}
