//! The one place that reads a shader of any dialect.
//!
//! A shader comes in in two steps. Gathering reads its files, which is quick and gives the key for a cache.
//! Translating makes the module.

use std::collections::BTreeSet;
use std::path::Path;

use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::detect::Dialect;
use super::glsl::{GlslText, StageKind, pair};
use super::language::Language;
use super::translation::Translation;
use super::{bevy, compute_toys, isf, opengl, shadertoy, wgsl};
use crate::source::map::MappedText;
use crate::source::{self, Linked, ReadOptions, UsedDefines};

/// What a pass says about its shader that changes the code.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setting {
    /// Unless set, it is found from the file.
    pub dialect: Option<Dialect>,
    /// The textures that are bound to volumes.
    pub volumes: BTreeSet<String>,
    pub surface: shadertoy::Surface,
}

/// All the text of a shader. Two that are equal give the same module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gathered {
    Wgsl { dialect: Dialect, linked: Linked },
    Glsl(GlslText),
}

impl Gathered {
    /// Reads one shader, or several that are to become one, and everything that they import.
    pub fn read(files: &mut Files, roots: &[&Path], options: ReadOptions<'_>) -> Result<Self, Diagnostic> {
        Self::read_for(files, roots, options, &Setting::default())
    }

    pub fn read_for(
        files: &mut Files,
        roots: &[&Path],
        options: ReadOptions<'_>,
        setting: &Setting,
    ) -> Result<Self, Diagnostic> {
        let mut root = files.text(roots[0])?;
        let mut dialect = setting.dialect.unwrap_or_else(|| Dialect::of(&root));

        // A vertex stage that is opened stands for the pair, and the fragment stage tells its dialect.
        let mut vertex = roots.get(1).map(|path| files.text(path)).transpose()?;
        if dialect.language() == Language::Glsl
            && vertex.is_none()
            && let Some(fragment) = fragment_stage_of(files, &root)?
        {
            vertex = Some(std::mem::replace(&mut root, fragment));
            dialect = setting.dialect.unwrap_or_else(|| Dialect::of(&root));
        }

        let linked = match dialect {
            Dialect::Wgsl => source::link(files, roots, options)?,
            Dialect::Bevy => bevy::gather(files, roots, options)?,
            Dialect::ComputeToys => compute_toys::read(files, &root, options)?.linked,
            Dialect::Isf => return isf::gather(files, root, vertex, options).map(Self::Glsl),
            Dialect::Glsl => return opengl::gather(files, root, vertex, options).map(Self::Glsl),
            Dialect::Shadertoy => {
                let text = shadertoy::gather(files, root, vertex, options, setting.surface)?;
                return Ok(Self::Glsl(GlslText { volumes: setting.volumes.clone(), ..text }));
            }
        };
        Ok(Self::Wgsl { dialect, linked })
    }

    /// Whether a vertex stage in this other file becomes part of the same shader, as OpenGL links a program.
    pub fn links_with(shader: &Path, vertex_shader: &Path, setting: &Setting) -> bool {
        let language = setting.dialect.map_or(Language::of(shader), Dialect::language);
        language == Language::Glsl && (Language::of(vertex_shader) == language || Language::of(shader) != language)
    }

    pub fn used_defines(&self) -> &UsedDefines {
        match self {
            Self::Wgsl { linked, .. } => &linked.used_defines,
            Self::Glsl(text) => &text.used_defines,
        }
    }

    /// For plain WGSL that the program wrote itself.
    pub fn generated(file: &SourceFile) -> Self {
        Self::Wgsl { dialect: Dialect::Wgsl, linked: Linked::plain(MappedText::whole(file)) }
    }

    pub fn translate(self) -> Result<Translation, Diagnostic> {
        match self {
            Self::Wgsl { dialect: Dialect::Bevy, linked } => wgsl::translate(linked).map(bevy::translate),
            Self::Wgsl { linked, .. } => wgsl::translate(linked),
            Self::Glsl(text) => text.translate(),
        }
    }
}

/// If this file is the vertex stage of a pair, the other one.
pub fn fragment_stage_of(files: &mut Files, file: &SourceFile) -> Result<Option<SourceFile>, Diagnostic> {
    let is_vertex_stage = Language::of(&file.path) == Language::Glsl && pair::stage_of(file) == StageKind::Vertex;
    let partner = is_vertex_stage.then(|| pair::partner(files, &file.path, StageKind::Vertex)).flatten();
    Ok(partner.map(|path| files.text(&path)).transpose()?)
}
