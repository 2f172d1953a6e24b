//! Finds what each occurrence of a word in a file stands for.

use std::ops::Range;

use shaderkiln_base::SourceFile;
use shaderkiln_shader::Shader;
use shaderkiln_shader::compile::probe::Prober;
use shaderkiln_shader::compile::value_type::ValueType;
use shaderkiln_shader::dialect::Binding;
use shaderkiln_shader::syntax::expression::{self, Expression};
use shaderkiln_shader::syntax::lexer::Tokens;
use shaderkiln_shader::syntax::outline;
use shaderkiln_shader::syntax::symbols::Symbol;

use super::refactor;

/// What a word in a file stands for.
#[derive(Clone, PartialEq)]
pub enum Meaning {
    /// With the byte at which it is declared.
    Local(usize),
    Global,
    /// With the name of the struct, if that can be told.
    Field(Option<String>),
    /// A word in an attribute, or a swizzle.
    Nothing,
}

pub struct Occurrence {
    pub bytes: Range<usize>,
    pub meaning: Meaning,
}

/// A member of a struct.
struct Field<'a> {
    owner: &'a str,
    symbol: &'a Symbol,
}

/// Each place in the file that has this word.
pub fn occurrences(shader: &Shader, file: &SourceFile, word: &str) -> Vec<Occurrence> {
    let language = shader.defaults.language;
    let tokens = &language.tokens(file.text.clone());
    let could_be_swizzle = word.len() <= 4 && word.chars().all(|letter| "xyzwrgbastpq".contains(letter));

    let mut fields = Vec::new();
    for (owner, members) in &shader.symbols.members {
        fields.extend(members.iter().filter(|symbol| symbol.name == word).map(|symbol| Field { owner, symbol }));
    }

    let meaning = |at: usize| {
        let bytes = tokens.bytes(at);
        if let Some(field) = fields.iter().find(|field| is_declared_at(shader, field.symbol, file, &bytes)) {
            return Meaning::Field(Some(field.owner.to_owned()));
        }
        if tokens.before(at) == "." {
            return match &fields[..] {
                [] => Meaning::Nothing,
                [only] if !could_be_swizzle => Meaning::Field(Some(only.owner.to_owned())),
                _ => field_by_type(shader, file, bytes.start),
            };
        }
        match language.binding(tokens, at) {
            Some(Binding::Local(declared)) => Meaning::Local(declared),
            Some(Binding::Global) => Meaning::Global,
            None => Meaning::Nothing,
        }
    };
    let places = (0..tokens.len()).filter(|&at| tokens.word(at) == word);
    places.map(|at| Occurrence { bytes: tokens.bytes(at), meaning: meaning(at) }).collect()
}

fn is_declared_at(shader: &Shader, symbol: &Symbol, file: &SourceFile, bytes: &Range<usize>) -> bool {
    match &symbol.file {
        Some(holder) => holder.path == file.path && symbol.bytes == *bytes,
        None => shader.code.offset_of(&file.path, bytes.start) == Some(symbol.bytes.start),
    }
}

/// What the word at `offset` means, going by the type of what stands before its `.`.
fn field_by_type(shader: &Shader, file: &SourceFile, offset: usize) -> Meaning {
    // naga can tell the types of the translation only, so those of the author's names are read from their declarations.
    if shader.is_translated() {
        let locals = shader.defaults.language.locals(&file.text, offset);
        let owner = shader.symbols.struct_of(&locals, &refactor::owners_at(&file.text, offset));
        return Meaning::Field(owner.map(str::to_owned));
    }

    match type_before_dot(shader, file, offset) {
        Some(ValueType::Struct { name, .. }) => Meaning::Field(Some(name)),
        Some(ValueType::Plain(_)) => Meaning::Nothing,
        _ => Meaning::Field(None),
    }
}

fn type_before_dot(shader: &Shader, file: &SourceFile, member_offset: usize) -> Option<ValueType> {
    let tokens = &Tokens::new(shader.code.text.clone());
    let dot = tokens.index_at(shader.code.offset_of(&file.path, member_offset)?).checked_sub(1)?;
    let starts_owner = |&at: &usize| {
        tokens.before(at) != "."
            && Expression::read_operand(tokens, at)
                .is_some_and(|found| found.at(dot).is_some_and(|part| part.tokens.start == at))
    };
    let start = (expression::statement_around(tokens, dot).start..dot).find(starts_owner)?;

    let declarations = outline::declarations(tokens);
    Prober::new(tokens, &declarations).type_of(dot, tokens.slice(start..dot))
}
