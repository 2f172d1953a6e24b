//! Reads one file, with the files that its `#include` lines name pasted in.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::map::{Edit, MappedText, TextBuilder};
use crate::base::{Diagnostic, Files, SourceFile, limits, paths};
use crate::shader::syntax::lexer::Tokens;

/// Edits to make in one file as it is read. Messages still point at the file as the user has it.
pub struct Patch {
    pub path: PathBuf,
    pub edits: Vec<Edit>,
}

/// A file is pasted the first time that it is named, and left out after that.
pub fn read(files: &mut Files, path: &Path, patch: Option<&Patch>) -> Result<MappedText, Diagnostic> {
    let file = files.text(path)?;
    let mut includer = Includer { files, patch, seen: HashSet::from([path.to_owned()]), out: TextBuilder::default() };
    includer.paste(&file, 0)?;
    Ok(includer.out.finish())
}

struct Includer<'a> {
    files: &'a mut Files,
    patch: Option<&'a Patch>,
    seen: HashSet<PathBuf>,
    out: TextBuilder,
}

impl Includer<'_> {
    fn paste(&mut self, file: &SourceFile, depth: usize) -> Result<(), Diagnostic> {
        let size_check = limits::SHADER_BYTES.check(self.out.len() + file.text.len());
        size_check.map_err(|error| Diagnostic::error(error).at(file.location(0..0)))?;

        let mut code = MappedText::whole(file);
        if let Some(patch) = self.patch.filter(|patch| *patch.path == *file.path) {
            code = code.edited(patch.edits.clone());
        }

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
