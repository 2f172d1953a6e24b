//! What the dialects of GLSL hand to the compiler, which is in a crate of its own since it needs C++.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Debug;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};
use shaderkiln_base::{Diagnostic, Files, SourceFile, embedded};

use super::translation::Translation;
use crate::source::map::MappedText;
use crate::source::{ReadOptions, UsedDefines};
use crate::syntax::glsl::{lexer, symbols};
use crate::syntax::symbols::Symbols;

/// Starts the name of a variable that is never set. A uniform with such a name is left out of the translation.
pub const UNSET: &str = "kiln_unset_";

pub trait GlslCompiler: Debug + Sync {
    /// Reads `parts` one after another as one text, and gives that with one token on each line.
    fn preprocess(
        &self,
        files: &mut Files,
        parts: &[SourceFile],
        options: ReadOptions<'_>,
        used_defines: &mut UsedDefines,
    ) -> Result<MappedText, Diagnostic>;

    fn translate(&self, text: &GlslText) -> Result<Translation, Diagnostic>;
}

// A program has one compiler, so that plays no part in telling two texts apart.
impl PartialEq for dyn GlslCompiler {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for dyn GlslCompiler {}

impl Hash for dyn GlslCompiler {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum StageKind {
    Vertex,
    Fragment,
}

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

impl Host {
    /// What OpenGL itself has.
    pub(super) fn opengl(files: &Files, kind: StageKind) -> Self {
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

pub(super) struct StageFiles {
    pub kind: StageKind,
    /// They are read one after another, as one text.
    pub parts: Vec<SourceFile>,
    pub host: Host,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StageText {
    pub kind: StageKind,
    /// One token on each line.
    pub code: MappedText,
    pub host: Host,
}

/// All the text of a GLSL shader, preprocessed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GlslText {
    /// The file that the user opened.
    pub root: SourceFile,
    /// The vertex stage comes first.
    pub stages: Vec<StageText>,
    /// Shadertoy's channels that are known to be volumes. The code alone does not tell those from cubes.
    pub volumes: BTreeSet<String>,
    pub(super) used_defines: UsedDefines,
    /// One for each stage that is left out.
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) compiler: &'static dyn GlslCompiler,
}

impl GlslText {
    pub(super) fn translate(&self) -> Result<Translation, Diagnostic> {
        let translation = self.compiler.translate(self)?;
        Ok(Translation { symbols: self.symbols(), warnings: self.warnings.clone(), ..translation })
    }

    /// Says which stage was left out, if one was. That is the likely cause of a fault in linking the others.
    pub fn stage_left_out(&self) -> Option<&str> {
        self.warnings.first().map(|warning| warning.message.as_str())
    }

    /// They are read from the files as they are, since the WGSL has other types and lacks what is not used.
    fn symbols(&self) -> Symbols {
        let mut all = Symbols::default();
        let files = self.stages.iter().rev().flat_map(|stage| stage.code.files.iter().chain(&stage.host.preludes));

        for file in files {
            let Symbols { globals, members } = symbols::globals(file);
            all.globals.extend(globals.into_iter().filter(|symbol| !symbol.name.starts_with("kiln")));
            all.members.extend(members);
        }

        let mut seen = HashSet::new();
        all.globals.retain(|symbol| seen.insert(symbol.name.clone()));
        all
    }
}

/// One of the files that dialects are made of, such as `glsl/common.glsl`.
pub(super) fn built_in(files: &Files, name: &str) -> SourceFile {
    files.built_in(format!("{}/{name}", embedded::DIALECTS))
}

/// Whether the file has this token outside its comments.
pub(super) fn has_token(file: &SourceFile, word: &str) -> bool {
    file.text.contains(word) && lexer::scan(&file.text).any(|token| file.text[token.bytes] == *word)
}
