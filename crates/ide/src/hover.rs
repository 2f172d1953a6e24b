//! The type of what is under the pointer: `uv: vec2f` on a name, `vec3f` on an operator, and a signature on a call.

use std::ops::Range;
use std::path::Path;

use shaderkiln_shader::Shader;
use shaderkiln_shader::compile::probe::Prober;
use shaderkiln_shader::syntax::expression::{self, Form};
use shaderkiln_shader::syntax::lexer::{Kind, Tokens};
use shaderkiln_shader::syntax::{language, outline};

use super::refactor;

/// The bytes of the file that are meant, and what to say of them. `offset` is in the text that was built.
pub fn describe(shader: &Shader, path: &Path, offset: usize) -> Option<(Range<usize>, String)> {
    if shader.is_translated() { by_declaration(shader, path, offset) } else { by_probing(shader, path, offset) }
}

/// Has naga work out the type of the expression there.
fn by_probing(shader: &Shader, path: &Path, offset: usize) -> Option<(Range<usize>, String)> {
    let tokens = &Tokens::new(shader.code.text.clone());
    let linked = shader.code.offset_of(path, offset)?;
    let at = tokens.holding(linked)?;

    let declarations = outline::declarations(tokens);
    let prober = Prober::new(tokens, &declarations);
    let statement = expression::statement_around(tokens, at);
    let own_bytes = |range: Range<usize>| shader.code.origin(tokens.span(range)).map(|(_, bytes)| bytes);
    let word = tokens.word(at);

    // A name that is being declared is in scope once its statement, or its function's signature, has ended.
    let is_declared = tokens.word(at + 1) == ":" || matches!(tokens.before(at), "let" | "var" | "const" | "override");
    if is_declared && tokens.is(at, Kind::Word) {
        let ty = prober.type_of(statement.end + 1, word)?;
        return Some((own_bytes(at..at + 1)?, format!("{word}: {ty}")));
    }

    let expressions = expression::expressions_in(tokens, statement);
    let part = expressions.iter().find_map(|found| found.at(at))?;
    let ty = prober.type_of(at, tokens.slice(part.tokens.clone()));

    let own_signature = shader.symbols.globals.iter().find(|symbol| symbol.name == word).map(|symbol| &*symbol.detail);
    let signature = own_signature.or_else(|| language::signature(word));
    let text = match (&part.form, ty, signature.filter(|signature| signature.starts_with('('))) {
        (Form::Call(_), Some(ty), Some(signature)) if !signature.ends_with(&ty.to_string()) => {
            format!("{word}{signature}\nhere: {ty}")
        }
        (Form::Call(_), _, Some(signature)) => format!("{word}{signature}"),
        (Form::Atom | Form::Member, Some(ty), _) => format!("{}: {ty}", tokens.word(part.tokens.end - 1)),
        (_, ty, _) => ty?.to_string(),
    };
    Some((own_bytes(part.tokens.clone())?, text))
}

/// Only names, since a translation keeps no place for the author's expressions.
fn by_declaration(shader: &Shader, path: &Path, offset: usize) -> Option<(Range<usize>, String)> {
    let text = &*shader.code.file(path)?.text;
    let language = shader.defaults.language;
    let word = language.scan(text).into_iter().find(|token| token.bytes.contains(&offset))?.bytes;
    let name = &text[word.clone()];

    // A name that is being declared counts once its statement has ended.
    let statement_end = text[word.end..].find([';', '{']).map_or(word.end, |end| word.end + end + 1);
    let locals = language.locals(text, statement_end);
    let owners = refactor::owners_at(text, word.start);
    let symbol = if owners.is_empty() {
        locals.iter().rev().chain(&shader.symbols.globals).find(|symbol| symbol.name == name)
    } else {
        shader.symbols.members_of(&locals, &owners)?.iter().find(|symbol| symbol.name == name)
    };

    let built_in =
        || language.built_in_functions().into_iter().find(|(known, _)| *known == name).map(|(_, signature)| signature);
    let detail = symbol.map(|symbol| &*symbol.detail).or_else(built_in)?;
    Some((word, format!("{name}{}{detail}", if detail.starts_with('(') { "" } else { ": " })))
}
