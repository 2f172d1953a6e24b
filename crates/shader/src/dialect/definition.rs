//! What the front end has to know of a dialect.

use std::collections::BTreeSet;
use std::path::Path;

use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::glsl::{GlslCompiler, GlslText, StageFiles, StageText};
use super::translation::PresetDefaults;
use crate::source::{Linked, ReadOptions, UsedDefines};

pub struct Definition {
    /// Whether a file in its language shows signs of it. A language's plain dialect gets the files that show none.
    pub recognises: fn(&SourceFile) -> bool,
    pub gather: fn(&mut Request<'_>) -> Result<Text, Diagnostic>,
    pub defaults: PresetDefaults,
    /// The built-in modules that only a shader which covers the screen imports.
    pub screen_modules: &'static [&'static str],
}

/// All the text of a shader, ready for a compiler.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    Wgsl(Linked),
    Glsl(GlslText),
}

/// One shader to gather.
pub struct Request<'a> {
    pub files: &'a mut Files,
    /// The files that the pass names.
    pub paths: &'a [&'a Path],
    /// The first of those, or its fragment stage if that is the vertex stage of a pair.
    pub root: SourceFile,
    pub vertex: Option<SourceFile>,
    pub options: ReadOptions<'a>,
    /// The textures that are bound to volumes.
    pub volumes: &'a BTreeSet<String>,
    pub draws_to_target: bool,
    pub compiler: Option<&'static dyn GlslCompiler>,
}

impl Request<'_> {
    /// Preprocesses the stages of a shader in GLSL.
    pub fn preprocess(&mut self, stages: Vec<StageFiles>) -> Result<GlslText, Diagnostic> {
        let Some(compiler) = self.compiler else {
            return Err(Diagnostic::error("this file is GLSL, and the program was built without its `glsl` feature")
                .at(self.root.location(0..0))
                .help("turn that feature on, or translate the file with `shaderkiln new DIR --from FILE --wgsl`"));
        };

        let mut text = GlslText {
            root: self.options.patched(&self.root),
            stages: Vec::new(),
            volumes: BTreeSet::new(),
            used_defines: UsedDefines::default(),
            warnings: Vec::new(),
            compiler,
        };
        for StageFiles { kind, parts, host } in stages {
            let code = compiler.preprocess(self.files, &parts, self.options, &mut text.used_defines)?;
            text.stages.push(StageText { kind, code, host });
        }
        Ok(text)
    }
}
