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

/// Each place in the file that has this word.
pub fn occurrences(shader: &Shader, file: &SourceFile, word: &str) -> Vec<(Range<usize>, Meaning)> {
    let tokens = &shader.defaults.language.tokens(file.text.clone());
    let fields =
        shader.symbols.members.iter().flat_map(|(owner, members)| members.iter().map(move |member| (owner, member)));
    let fields: Vec<_> = fields.filter(|(_, member)| member.name == word).collect();

    let declared_in = |at: usize| {
        let is_here = |symbol: &Symbol| match &symbol.file {
            Some(holder) => holder.path == file.path && symbol.bytes == tokens.bytes(at),
            None => shader.code.offset_of(&file.path, tokens.bytes(at).start) == Some(symbol.bytes.start),
        };
        fields.iter().find(|(_, member)| is_here(member)).map(|(owner, _)| (*owner).clone())
    };
    let could_be_swizzle = word.len() <= 4 && word.chars().all(|letter| "xyzwrgbastpq".contains(letter));

    let meaning = |at: usize| match (declared_in(at), &fields[..]) {
        (Some(owner), _) => Meaning::Field(Some(owner)),
        (None, []) if tokens.before(at) == "." => Meaning::Nothing,
        (None, [(owner, _)]) if tokens.before(at) == "." && !could_be_swizzle => Meaning::Field(Some((*owner).clone())),
        _ if tokens.before(at) == "." => field_by_type(shader, file, tokens.bytes(at).start),
        _ => match shader.defaults.language.binding(tokens, at) {
            Some(Binding::Local(declared)) => Meaning::Local(declared),
            Some(Binding::Global) => Meaning::Global,
            None => Meaning::Nothing,
        },
    };
    (0..tokens.len()).filter(|&at| tokens.word(at) == word).map(|at| (tokens.bytes(at), meaning(at))).collect()
}

fn field_by_type(shader: &Shader, file: &SourceFile, offset: usize) -> Meaning {
    // naga can tell the types of the translation only, so those of the author's names are read from their declarations.
    if shader.is_translated() {
        let owners = refactor::owners_at(&file.text, offset);
        let members = shader.symbols.members_of(&shader.defaults.language.locals(&file.text, offset), &owners);
        let owner = shader
            .symbols
            .members
            .iter()
            .find(|(_, own)| members.is_some_and(|members| std::ptr::eq(members, own.as_slice())));
        return Meaning::Field(owner.map(|(name, _)| name.clone()));
    }

    let tokens = &Tokens::new(shader.code.text.clone());
    let declarations = outline::declarations(tokens);
    let owner_type = shader.code.offset_of(&file.path, offset).and_then(|linked| {
        let dot = tokens.index_at(linked).checked_sub(1)?;
        let start = expression::statement_around(tokens, dot).start;
        let reaches_dot = |&at: &usize| {
            tokens.before(at) != "."
                && Expression::read_operand(tokens, at)
                    .is_some_and(|found| found.at(dot).is_some_and(|part| part.tokens.start == at))
        };
        Prober::new(tokens, &declarations).type_of(dot, tokens.slice((start..dot).find(reaches_dot)?..dot))
    });
    match owner_type {
        Some(ValueType::Struct { name, .. }) => Meaning::Field(Some(name)),
        Some(ValueType::Plain(_)) => Meaning::Nothing,
        _ => Meaning::Field(None),
    }
}
