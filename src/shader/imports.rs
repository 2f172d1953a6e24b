//! One file's `#include` lines and `import` statements.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::lexer::{Kind, Tokens};
use super::mapped::{Builder, MappedText};
use crate::base::{Diagnostic, Files, SourceFile, limits, paths};

/// The file with each `#include` replaced by that file's text, the first time that it is named.
pub fn with_includes(files: &mut Files, path: &Path) -> Result<MappedText, Diagnostic> {
    let file = files.text(path)?;
    let mut builder = Builder::default();
    include(files, &file, &mut HashSet::from([path.to_owned()]), 0, &mut builder)?;
    Ok(builder.finish())
}

fn include(
    files: &mut Files,
    file: &SourceFile,
    seen: &mut HashSet<PathBuf>,
    depth: usize,
    out: &mut Builder,
) -> Result<(), Diagnostic> {
    let whole = MappedText::whole(file);
    let fail = |bytes: Range<usize>, error: String| Diagnostic::error(error).at(file.location(bytes));
    limits::SHADER_BYTES.check(out.len() + file.text.len()).map_err(|error| fail(0..0, error.into()))?;
    let mut copied = 0;
    if file.text.contains('#') {
        let tokens = Tokens::new(file.text.clone());
        for at in (0..tokens.len()).filter(|&at| tokens.word(at) == "#" && tokens.word(at + 1) == "include") {
            let bytes = tokens.span(at..at + 3);
            let name = tokens.word(at + 2).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let name = name.ok_or_else(|| fail(bytes.clone(), "expected a file name in double quotes".into()))?;
            out.copy(&whole, copied..bytes.start);
            copied = bytes.end;
            let path = paths::resolve(paths::folder(&file.path), name);
            if seen.insert(path.clone()) {
                let included =
                    limits::IMPORT_DEPTH.check(depth + 1).map_err(String::from).and_then(|()| Ok(files.text(&path)?));
                include(files, &included.map_err(|error| fail(bytes, error))?, seen, depth + 1, out)?;
                out.push("\n");
            }
        }
    }
    out.copy(&whole, copied..file.text.len());
    Ok(())
}

/// One name that an `import` statement brings in.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// Ends in `*` for all the items of a file.
    pub path: Vec<String>,
    pub name: String,
    /// The token to blame.
    pub token: usize,
}

/// Parses the statement whose `import` keyword is at `keyword`. An error holds the token at fault.
pub fn parse(tokens: &Tokens, keyword: usize) -> Result<Vec<Import>, (usize, String)> {
    let mut imports = Vec::new();
    let end = parse_tree(tokens, keyword + 1, Vec::new(), &mut imports)?;
    if tokens.word(end) == ";" { Ok(imports) } else { Err((end - 1, "expected `;` after this import".into())) }
}

fn parse_tree(
    tokens: &Tokens,
    mut at: usize,
    mut path: Vec<String>,
    imports: &mut Vec<Import>,
) -> Result<usize, (usize, String)> {
    while tokens.word(at) != "{" {
        if !tokens.is(at, Kind::Word) && tokens.word(at) != "*" {
            return Err((at, "expected a path such as `package::lighting::phong`".into()));
        }
        limits::IMPORT_DEPTH.check(path.len()).map_err(|error| (at, error.into()))?;
        path.push(tokens.word(at).to_owned());
        if tokens.word(at + 1) != "::" {
            let last = if tokens.word(at + 1) == "as" && tokens.is(at + 2, Kind::Word) { at + 2 } else { at };
            imports.push(Import { path, name: tokens.word(last).to_owned(), token: at });
            return Ok(last + 1);
        }
        at += 2;
    }
    at += 1;
    while tokens.word(at) != "}" {
        at = parse_tree(tokens, at, path.clone(), imports)?;
        match tokens.word(at) {
            "," => at += 1,
            "}" => {}
            _ => return Err((at, "expected `,` or `}`".into())),
        }
    }
    Ok(at + 1)
}
