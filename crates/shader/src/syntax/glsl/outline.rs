//! GLSL's declarations, found from tokens alone. All positions are token indices.

use std::ops::Range;

use super::{language, lexer};
use crate::syntax::lexer::{Kind, Tokens};

/// Variables, a struct, an interface block or a function.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    /// With its closing `;` or `}`.
    pub tokens: Range<usize>,
    /// From the end of the qualifiers to the first name.
    pub ty: Range<usize>,
    /// The opening brace of a struct or a block.
    pub members: Option<usize>,
    /// Each name that it declares, apart from a type's. A function has one.
    pub declarators: Vec<Declarator>,
    /// The opening parenthesis of a function.
    pub parameters: Option<usize>,
    /// The opening brace of a function that is more than a prototype.
    pub body: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Declarator {
    pub name: usize,
    /// The brackets after the name.
    pub dimensions: Range<usize>,
    /// What follows `=`.
    pub initializer: Option<Range<usize>>,
}

pub struct Parameter {
    pub ty: Range<usize>,
    pub name: usize,
}

impl Declaration {
    /// Reads the one that starts at `start`. It always takes at least that token.
    pub fn read(tokens: &Tokens, start: usize) -> Self {
        let type_start = past_qualifiers(tokens, start);
        let mut at = type_start + usize::from(tokens.word(type_start) == "struct");
        at += usize::from(tokens.is(at, Kind::Word));

        let brace_at = |at: usize| if tokens.word(at) == "{" { Some(at) } else { None };
        let members = brace_at(at);
        at = past_dimensions(tokens, members.map_or(at, |brace| tokens.past_brackets(brace)));
        let mut declaration = Self { ty: type_start..at, members, ..Self::default() };

        if tokens.is(at, Kind::Word) && tokens.word(at + 1) == "(" {
            declaration.declarators.push(Declarator { name: at, dimensions: at + 1..at + 1, initializer: None });
            declaration.parameters = Some(at + 1);
            at = tokens.past_brackets(at + 1);
            declaration.body = brace_at(at);
        } else {
            at = declaration.read_declarators(tokens, at);
        }

        let end = match declaration.body {
            Some(body) => tokens.past_brackets(body),
            None => end_of_list_item(tokens, at, &[";"]) + 1,
        };
        Self { tokens: start..end.min(tokens.len()).max(start + 1), ..declaration }
    }

    fn read_declarators(&mut self, tokens: &Tokens, mut at: usize) -> usize {
        while tokens.is(at, Kind::Word) {
            let dimensions = at + 1..past_dimensions(tokens, at + 1);
            let mut end = dimensions.end;
            let mut initializer = None;
            if tokens.word(end) == "=" {
                end = end_of_list_item(tokens, end, &[",", ";"]);
                initializer = Some(dimensions.end + 1..end);
            }
            self.declarators.push(Declarator { name: at, dimensions, initializer });
            if tokens.word(end) != "," {
                return end;
            }
            at = end + 1;
        }
        at
    }

    pub fn qualifiers(&self) -> Range<usize> {
        self.tokens.start..self.ty.start
    }

    /// The token of this qualifier, if it has it.
    pub fn qualifier(&self, tokens: &Tokens, word: &str) -> Option<usize> {
        tokens.find(self.qualifiers(), word)
    }

    /// What follows `key =` in its `layout`.
    pub fn layout_value<'a>(&self, tokens: &'a Tokens, key: &str) -> Option<&'a str> {
        self.qualifier(tokens, key).filter(|&at| tokens.word(at + 1) == "=").map(|at| tokens.word(at + 2))
    }

    pub fn is_block(&self, tokens: &Tokens) -> bool {
        self.members.is_some() && tokens.word(self.ty.start) != "struct"
    }

    /// The name of the struct or the block that it defines.
    pub fn type_name(&self, tokens: &Tokens) -> Option<usize> {
        self.members?.checked_sub(1).filter(|&at| at >= self.ty.start && tokens.word(at) != "struct")
    }

    pub fn members(&self, tokens: &Tokens) -> Vec<Self> {
        self.members.map_or_else(Vec::new, |brace| within(tokens, brace + 1..tokens.past_brackets(brace) - 1))
    }

    /// Every name that it brings into its scope.
    pub fn names(&self, tokens: &Tokens) -> Vec<usize> {
        let mut names: Vec<usize> = self.declarators.iter().map(|declarator| declarator.name).collect();
        if self.is_block(tokens) && names.is_empty() {
            names.extend(self.members(tokens).iter().flat_map(|member| &member.declarators).map(|found| found.name));
        }
        names.extend(self.type_name(tokens));
        names
    }

    /// A function's parameters, apart from any that has no name.
    pub fn named_parameters(&self, tokens: &Tokens) -> Vec<Parameter> {
        let Some(open) = self.parameters else { return Vec::new() };
        let mut found = Vec::new();

        let mut start = open + 1;
        while start < tokens.len() && matches!(tokens.before(start), "(" | ",") {
            let ty = past_qualifiers(tokens, start);
            let name = past_dimensions(tokens, ty + 1);
            if tokens.is(ty, Kind::Word) && tokens.is(name, Kind::Word) {
                found.push(Parameter { ty: ty..name, name });
            }
            start = end_of_list_item(tokens, start, &[","]) + 1;
        }
        found
    }

    /// The declarations in a function's body, however deep.
    pub fn locals(&self, tokens: &Tokens) -> Vec<Self> {
        let mut found = Vec::new();
        let mut at = self.body.unwrap_or(self.tokens.end);

        while at < self.tokens.end {
            if starts_declaration(tokens, at) {
                found.push(Self::read(tokens, at));
            }
            at = found.last().map_or(0, |last| last.tokens.end).max(at + 1);
        }
        found
    }
}

/// The top-level declarations.
pub fn declarations(tokens: &Tokens) -> Vec<Declaration> {
    within(tokens, 0..tokens.len())
}

fn within(tokens: &Tokens, range: Range<usize>) -> Vec<Declaration> {
    let mut found = Vec::new();
    let mut start = range.start;

    while start < range.end {
        if tokens.word(start) == "#" {
            let offset = tokens.bytes(start).start;
            start = tokens.index_at(offset + lexer::line_length(&tokens.text[offset..]));
        } else {
            let declaration = Declaration::read(tokens, start);
            start = declaration.tokens.end;
            found.push(declaration);
        }
    }
    found
}

/// Inside a function, only a declaration has two names in a row.
fn starts_declaration(tokens: &Tokens, at: usize) -> bool {
    let is_name = |at: usize| tokens.is(at, Kind::Word) && !language::STATEMENT_WORDS.contains(&tokens.word(at));
    is_name(at) && tokens.before(at) != "#" && (tokens.word(at) == "struct" || is_name(past_dimensions(tokens, at + 1)))
}

fn past_qualifiers(tokens: &Tokens, mut at: usize) -> usize {
    loop {
        at = match tokens.word(at) {
            "layout" if tokens.word(at + 1) == "(" => tokens.past_brackets(at + 1),
            word if language::QUALIFIERS.contains(&word) => at + 1,
            _ => return at,
        };
    }
}

fn past_dimensions(tokens: &Tokens, mut at: usize) -> usize {
    while tokens.word(at) == "[" {
        at = tokens.past_brackets(at);
    }
    at
}

/// The first of `separators` outside any brackets that open from `at` on, or else the bracket that closes the list.
pub fn end_of_list_item(tokens: &Tokens, mut at: usize, separators: &[&str]) -> usize {
    while at < tokens.len() && !separators.contains(&tokens.word(at)) && !matches!(tokens.word(at), ")" | "]" | "}") {
        at = if tokens.opens_brackets(at) { tokens.past_brackets(at) } else { at + 1 };
    }
    at
}
