//! A tab of a Shadertoy shader: a GLSL file with `mainImage`.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile, paths, words};

use super::glsl::{GlslText, Host, StageFiles, StageKind, built_in};
use crate::dialect::shadertoy_export::{self, Export, TabKind};
use crate::source::ReadOptions;

/// What a tab draws into.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Surface {
    #[default]
    Picture,
    Buffer,
}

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
    let is_code = matches!(paths::extension(path).as_str(), "glsl" | "frag" | "fs" | "shadertoy");
    ENDINGS.iter().filter(|_| is_code).find_map(|&(ending, tab)| Some((stem.strip_suffix(ending)?.to_owned(), tab)))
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

pub fn host(files: &Files, surface: Surface) -> Host {
    let mut host = Host::opengl(files, StageKind::Fragment);
    host.preludes.push(built_in(files, "shadertoy/prelude.glsl"));
    host.main = Some(built_in(
        files,
        if surface == Surface::Picture { "shadertoy/image.glsl" } else { "shadertoy/buffer.glsl" },
    ));
    host
}

pub fn gather(
    files: &mut Files,
    root: SourceFile,
    vertex: Option<SourceFile>,
    options: ReadOptions<'_>,
    surface: Surface,
) -> Result<GlslText, Diagnostic> {
    // An export that is read as one shader stands for its picture.
    let root = match paths::extension(&root.path).as_str() {
        "json" => Export::read(&root).and_then(|_| Ok(files.text(&root.path.join(shadertoy_export::IMAGE))?))?,
        _ => root,
    };

    let mut parts = vec![built_in(files, "shadertoy/macros.glsl")];
    if let Some(common) = common_tab(files, &root.path) {
        parts.push(files.text(&common)?);
    }
    parts.push(root.clone());

    let vertex = vertex.map(|file| StageFiles {
        kind: StageKind::Vertex,
        files: vec![file],
        host: Host::opengl(files, StageKind::Vertex),
    });
    let fragment = StageFiles { kind: StageKind::Fragment, files: parts, host: host(files, surface) };
    GlslText::read(files, root, vertex.into_iter().chain([fragment]).collect(), options)
}

fn common_tab(files: &mut Files, path: &Path) -> Option<PathBuf> {
    let listed = tabs_with(files, path).into_iter().find(|(tab, _)| *tab == TabKind::Common).map(|(_, path)| path);
    let is_bare_tab = tab_of(path)?.0.is_empty();
    listed.or_else(|| {
        Some(path.with_file_name(shadertoy_export::COMMON)).filter(|usual| is_bare_tab && files.exists(usual))
    })
}
