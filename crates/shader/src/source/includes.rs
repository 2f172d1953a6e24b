//! Reads one file, with its conditions settled and the files that its `#include` lines name pasted in.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile, limits, paths};

use super::conditions;
use super::defines::{Defines, UsedDefines};
use super::map::{self, Edit, MappedText, TextBuilder};
use crate::syntax::lexer::Tokens;

/// Edits to make in one file as it is read. Messages still point at the file as the user has it.
pub struct Patch {
    pub path: PathBuf,
    pub edits: Vec<Edit>,
}

/// What a game engine adds to WGSL: directives of its own, and its own way to find modules.
pub trait Engine {
    /// The edits that turn one file into WESL.
    fn preprocess(&self, file: &SourceFile, defines: &Defines, used: &mut UsedDefines)
    -> Result<Vec<Edit>, Diagnostic>;

    /// The file of the module that `path` starts with, and how many of its parts name that. `None` leaves it to WESL.
    fn find_module(&self, path: &[String]) -> Result<Option<(PathBuf, usize)>, Diagnostic>;
}

/// What decides a shader's text, apart from its files.
#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub defines: &'a Defines,
    pub patch: Option<&'a Patch>,
    pub engine: Option<&'a dyn Engine>,
}

impl<'a> ReadOptions<'a> {
    pub fn with(defines: &'a Defines) -> Self {
        Self { defines, patch: None, engine: None }
    }

    /// The edits that the patch makes in this file.
    pub fn patch_of(&self, file: &SourceFile) -> Vec<Edit> {
        match self.patch {
            Some(patch) if *patch.path == *file.path => patch.edits.clone(),
            _ => Vec::new(),
        }
    }

    /// The file with the patch made in it, for a reader that has no use for the way back.
    pub fn patched(&self, file: &SourceFile) -> SourceFile {
        let edits = self.patch_of(file);
        if edits.is_empty() { file.clone() } else { SourceFile::new(&file.path, map::apply(&file.text, edits)) }
    }
}

impl Default for ReadOptions<'_> {
    fn default() -> Self {
        static NO_DEFINES: Defines = Defines::new();
        Self::with(&NO_DEFINES)
    }
}

/// A file is pasted the first time that it is named, and left out after that. The defines that it asks about go into `used`.
pub fn read(
    files: &mut Files,
    path: &Path,
    options: ReadOptions<'_>,
    used: &mut UsedDefines,
) -> Result<MappedText, Diagnostic> {
    let file = files.text(path)?;
    let mut includer =
        Includer { files, options, used, seen: HashSet::from([path.to_owned()]), out: TextBuilder::default() };
    includer.paste(&file, 0)?;
    Ok(includer.out.finish())
}

struct Includer<'a> {
    files: &'a mut Files,
    options: ReadOptions<'a>,
    used: &'a mut UsedDefines,
    seen: HashSet<PathBuf>,
    out: TextBuilder,
}

impl Includer<'_> {
    fn paste(&mut self, file: &SourceFile, depth: usize) -> Result<(), Diagnostic> {
        let size_check = limits::SHADER_BYTES.check(self.out.len() + file.text.len());
        size_check.map_err(|error| Diagnostic::error(error).at(file.location(0..0)))?;

        let code = self.edited(file)?;
        let mut copied = 0;
        if code.text.contains('#') {
            let tokens = Tokens::new(code.text.clone());
            for at in (0..tokens.len()).filter(|&at| tokens.word(at) == "#" && tokens.word(at + 1) == "include") {
                let line = tokens.span(at..at + 3);
                self.out.copy(&code, copied..line.start);
                copied = line.end;
                self.include(file, tokens.word(at + 2), depth + 1).map_err(|error| error.at(code.location(line)))?;
            }
        }
        self.out.copy(&code, copied..code.text.len());
        Ok(())
    }

    /// The patch, the directives and the conditions all count bytes of the file as it is, so their edits are made together.
    fn edited(&mut self, file: &SourceFile) -> Result<MappedText, Diagnostic> {
        let mut edits = self.options.patch_of(file);
        if let Some(engine) = self.options.engine {
            edits.extend(engine.preprocess(file, self.options.defines, self.used)?);
        }
        if conditions::may_be_in(&file.text) {
            let tokens = Tokens::new(file.text.clone());
            let found = conditions::edits(&tokens, self.options.defines, &mut self.used.flags);
            edits.extend(found.map_err(|(at, error)| Diagnostic::error(error).at(file.location(tokens.bytes(at))))?);
        }

        let code = MappedText::whole(file);
        Ok(if edits.is_empty() { code } else { code.edited(edits) })
    }

    fn include(&mut self, from: &SourceFile, quoted_name: &str, depth: usize) -> Result<(), Diagnostic> {
        let name = quoted_name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let name = name.ok_or_else(|| Diagnostic::error("expected a file name in double quotes"))?;
        let path = paths::resolve(paths::folder(&from.path), name);

        if self.seen.insert(path.clone()) {
            limits::IMPORT_DEPTH.check(depth)?;
            let file = self.files.text(&path)?;
            self.paste(&file, depth)?;
            self.out.push("\n");
        }
        Ok(())
    }
}
