//! One stage as glslang gets it: plain GLSL 4.60 with no directives, and about one token on each line.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;

use shaderkiln_base::{Diagnostic, SourceLocation};
use shaderkiln_shader::dialect::glsl::StageKind;
use shaderkiln_shader::source::map::MappedText;
use shaderkiln_shader::syntax::glsl::lexer;
use shaderkiln_shader::syntax::glsl::outline::{self, Declaration};
use shaderkiln_shader::syntax::lexer::Tokens;

/// Goes before a name that glslang would refuse or mistake.
pub const ESCAPE: &str = "kiln0_";

/// What glslang calls the variable that it copies an argument to, and the one that it copies an array to in order to
/// index it. The user's own variables of these names are escaped.
pub const ARGUMENT_COPY: &str = "param";
pub const COMPILER_VARIABLES: [&str; 2] = [ARGUMENT_COPY, "indexable"];

pub fn unescaped(name: &str) -> &str {
    name.strip_prefix(ESCAPE).unwrap_or(name)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    In,
    Out,
}

/// An input or an output of the stage. The text has it as a plain global variable.
#[derive(Clone, Debug)]
pub struct Interface {
    pub name: String,
    /// What the other stage knows it by. For a block, that is the name of its type.
    pub link_name: String,
    pub direction: Direction,
    pub location: Option<u32>,
    /// The arguments of WGSL's `@interpolate`, unless they are the usual ones.
    pub interpolation: Option<&'static str>,
}

/// The tokens of a declaration, and the one among them that is a name.
#[derive(Clone, Debug)]
pub struct Declared {
    pub tokens: Range<usize>,
    pub name: usize,
}

pub struct Lowered {
    pub kind: StageKind,
    pub code: MappedText,
    pub tokens: Tokens,
    pub interface: Vec<Interface>,
    pub declarations: Vec<Declaration>,
    /// By `name` or `Struct.member`.
    declared: HashMap<String, Declared>,
    line_starts: Vec<usize>,
}

impl Lowered {
    pub fn new(kind: StageKind, code: MappedText, interface: Vec<Interface>) -> Self {
        let tokens = lexer::tokens(code.text.clone());
        let declarations = outline::declarations(&tokens);
        let line_starts = std::iter::once(0).chain(code.text.match_indices('\n').map(|(at, _)| at + 1)).collect();

        let mut declared = HashMap::new();
        for declaration in &declarations {
            let mut note = |prefix: &str, declaration: &Declaration| {
                for name in declaration.names(&tokens) {
                    let found = Declared { tokens: declaration.tokens.clone(), name };
                    declared.insert(format!("{prefix}{}", tokens.word(name)), found);
                }
            };
            note("", declaration);

            let owner = declaration.type_name(&tokens).map_or("", |name| tokens.word(name));
            declaration.members(&tokens).iter().for_each(|member| note(&format!("{owner}."), member));
        }
        Self { kind, code, tokens, interface, declarations, declared, line_starts }
    }

    pub fn declared(&self, key: &str) -> Option<&Declared> {
        self.declared.get(key)
    }

    /// The first token on a line. Lines count from 1.
    pub fn token_on(&self, line: usize) -> usize {
        let start = self.line_starts.get(line.saturating_sub(1)).copied().unwrap_or(self.code.text.len());
        self.tokens.index_at(start).min(self.tokens.len().saturating_sub(1))
    }

    pub fn declaration_at(&self, token: usize) -> Option<&Declaration> {
        self.declarations.get(self.declarations.partition_point(|declaration| declaration.tokens.end <= token))
    }

    /// The simple statement that a token is part of, or the head of the compound one.
    pub fn statement_at(&self, token: usize) -> Range<usize> {
        let is_end = |at: &usize| matches!(self.tokens.word(*at), ";" | "{" | "}");
        let start = (0..token).rfind(is_end).map_or(0, |end| end + 1);
        start..(token..self.tokens.len()).find(is_end).map_or(self.tokens.len(), |end| end + 1)
    }

    pub fn location(&self, token: usize) -> Option<SourceLocation> {
        self.code.location(self.tokens.bytes(token))
    }

    pub fn error_on(&self, line: usize, message: impl Display) -> Diagnostic {
        Diagnostic::error(message).at(self.location(self.token_on(line)))
    }

    /// An error at a top-level declaration.
    pub fn error_about(&self, name: &str, message: impl Display) -> Diagnostic {
        Diagnostic::error(message).at(self.location(self.declared(name).map_or(0, |declared| declared.name)))
    }
}
