//! Parses `import` statements.

use shaderkiln_base::limits::{self, LimitError};

use crate::syntax::lexer::{Kind, Tokens};

#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error(transparent)]
    TooDeep(#[from] LimitError),
}

/// One name that an `import` statement brings in.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// Ends in `*` for all the items of a file.
    pub path: Vec<String>,
    pub name: String,
    /// The token that messages about it point at.
    pub token: usize,
}

/// Parses the statement whose `import` keyword is at `keyword`. An error holds the token at fault.
pub fn parse(tokens: &Tokens, keyword: usize) -> Result<Vec<Import>, (usize, ImportError)> {
    let mut imports = Vec::new();
    let end = parse_tree(tokens, keyword + 1, Vec::new(), &mut imports)?;
    if tokens.word(end) == ";" { Ok(imports) } else { Err((end - 1, ImportError::Expected("`;` after this import"))) }
}

/// Parses the rest of a path that begins with `path`, and returns the token after it.
fn parse_tree(
    tokens: &Tokens,
    mut at: usize,
    mut path: Vec<String>,
    imports: &mut Vec<Import>,
) -> Result<usize, (usize, ImportError)> {
    while tokens.word(at) != "{" {
        let names_a_file = path.is_empty() && tokens.is(at, Kind::Quoted);
        if !tokens.is(at, Kind::Word) && tokens.word(at) != "*" && !names_a_file {
            return Err((at, ImportError::Expected("a path such as `package::lighting::phong`")));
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
            _ => return Err((at, ImportError::Expected("`,` or `}`"))),
        }
    }
    Ok(at + 1)
}
