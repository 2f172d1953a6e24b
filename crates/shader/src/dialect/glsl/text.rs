//! All the text of a GLSL shader, preprocessed.

use std::collections::BTreeSet;

use shaderkiln_base::{Diagnostic, Files, SourceFile, embedded};

use super::glslang::StageKind;
use super::preprocess::Preprocessor;
use crate::source::map::MappedText;
use crate::source::{ReadOptions, UsedDefines};

/// What a dialect's own program puts around the user's text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Host {
    /// Declarations that go before it. Only those that it uses, and does not have itself, are taken.
    pub preludes: Vec<SourceFile>,
    /// The names among them that are taken whether it uses them or not.
    pub kept: Vec<String>,
    /// A `main` that goes after it, if it has `mainImage` and no `main`.
    pub main: Option<SourceFile>,
}

pub struct StageFiles {
    pub kind: StageKind,
    /// They are read one after another, as one text.
    pub files: Vec<SourceFile>,
    pub host: Host,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StageText {
    pub kind: StageKind,
    /// One token on each line.
    pub code: MappedText,
    pub host: Host,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GlslText {
    /// The file that the user opened.
    pub root: SourceFile,
    /// The vertex stage comes first.
    pub stages: Vec<StageText>,
    /// Shadertoy's channels that are known to be volumes. The code alone does not tell those from cubes.
    pub volumes: BTreeSet<String>,
    pub used_defines: UsedDefines,
    pub warnings: Vec<Diagnostic>,
}

impl GlslText {
    pub fn read(
        files: &mut Files,
        root: SourceFile,
        stages: Vec<StageFiles>,
        options: ReadOptions<'_>,
    ) -> Result<Self, Diagnostic> {
        let mut text = Self {
            root: options.patched(&root),
            stages: Vec::new(),
            volumes: BTreeSet::new(),
            used_defines: UsedDefines::default(),
            warnings: Vec::new(),
        };

        for StageFiles { kind, files: parts, host } in stages {
            let mut preprocessor = Preprocessor::new(files, options);
            parts.iter().try_for_each(|file| preprocessor.add(file))?;

            let preprocessed = preprocessor.finish()?;
            text.used_defines.flags.extend(preprocessed.used_defines.flags);
            text.used_defines.constants.extend(preprocessed.used_defines.constants);
            text.stages.push(StageText { kind, code: preprocessed.code, host });
        }
        Ok(text)
    }
}

/// One of the files that dialects are made of, such as `glsl/common.glsl`.
pub fn built_in(files: &Files, name: &str) -> SourceFile {
    files.built_in(format!("{}/{name}", embedded::DIALECTS))
}

impl Host {
    /// What OpenGL itself has.
    pub fn opengl(files: &Files, kind: StageKind) -> Self {
        let own = if kind == StageKind::Vertex { "glsl/vertex.glsl" } else { "glsl/fragment.glsl" };
        Self {
            preludes: vec![
                built_in(files, "glsl/common.glsl"),
                built_in(files, own),
                built_in(files, "glsl/watch.glsl"),
            ],
            ..Self::default()
        }
    }
}
