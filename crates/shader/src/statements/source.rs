//! Says what a statement of the marked text is, in the user's words and at the user's place.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use naga::Span;
use shaderkiln_base::SourceFile;

use super::marks;
use crate::compiled::Shader;
use crate::dialect::{Additions, Language};
use crate::source::map::MappedText;
use crate::syntax::expression::{self, Expression};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline::{self, Declaration};

const ASSIGNMENTS: [&str; 13] = ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "++", "--"];

/// Where a statement is in the user's files. Lines count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub path: Arc<Path>,
    pub line: usize,
    pub last_line: usize,
}

/// Who has declared or set a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VariableKind {
    Authors,
    /// It is the author's, but a translator declares or sets it here, at the start of its function.
    Prologue,
    /// A translator has made it up.
    Temporary,
}

/// The declaration that a mark stands after.
pub struct Mark {
    pub declaration: Range<usize>,
    pub scope: Range<usize>,
    /// As the user wrote it, and as the module has it.
    pub name: String,
    pub linked_name: String,
    pub kind: VariableKind,
    /// The byte at which the mark's own variable is declared.
    pub copy_start: usize,
}

/// The marked text. Positions are token indices.
pub struct Source<'a> {
    pub code: &'a MappedText,
    tokens: Tokens,
    declarations: Vec<Declaration>,
    /// That of the user's files.
    language: Language,
    /// Set if a translator wrote the text.
    additions: Option<&'a Additions>,
    /// For each file, where its lines start.
    line_starts: Vec<Vec<usize>>,
    /// For each token, the `}` of its block.
    block_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    /// `code` is that of `shader`, with marks.
    pub fn new(code: &'a MappedText, shader: &'a Shader) -> Self {
        let tokens = Tokens::new(code.text.clone());
        let starts =
            |file: &SourceFile| [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect();

        let mut open = Vec::new();
        let mut block_ends = vec![tokens.len(); tokens.len()];
        for at in (0..tokens.len()).rev() {
            if tokens.word(at) == "{" {
                open.pop();
            }
            block_ends[at] = open.last().copied().unwrap_or(tokens.len());
            if tokens.word(at) == "}" {
                open.push(at);
            }
        }
        Self {
            line_starts: code.files.iter().map(starts).collect(),
            declarations: outline::declarations(&tokens),
            language: shader.defaults.language,
            additions: shader.additions.as_ref(),
            code,
            tokens,
            block_ends,
        }
    }

    /// Whether the entry points are a translator's, and call the author's own.
    pub fn has_added_entry_points(&self) -> bool {
        self.additions.is_some()
    }

    pub fn tokens_of(&self, span: Span) -> Option<Range<usize>> {
        span.to_range().map(|bytes| self.tokens.index_at(bytes.start)..self.tokens.index_at(bytes.end))
    }

    pub fn word(&self, at: usize) -> &str {
        self.tokens.word(at)
    }

    pub fn statement_around(&self, at: usize) -> Range<usize> {
        expression::statement_around(&self.tokens, at)
    }

    /// If a mark starts at this token.
    pub fn mark_at(&self, at: usize) -> Option<Mark> {
        let linked_name = marks::name_at(&self.tokens, at)?.to_owned();
        let declaration = self.statement_around(at - 2);
        let name = self.tokens.past_template(declaration.start + 1);

        Some(Mark {
            copy_start: self.tokens.bytes(at + 1).start,
            name: self.text(name..name + 1),
            kind: self.kind_of(&linked_name, declaration.start),
            scope: declaration.start..self.block_ends[declaration.start],
            linked_name,
            declaration,
        })
    }

    fn origin(&self, tokens: Range<usize>) -> Option<(&SourceFile, Range<usize>)> {
        self.code.origin(self.tokens.span(tokens)).filter(|(file, bytes)| file.is_own() && !bytes.is_empty())
    }

    pub fn place(&self, tokens: Range<usize>) -> Option<Place> {
        let (file, bytes) = self.origin(tokens)?;
        let starts = &self.line_starts[self.code.files.iter().position(|other| other.path == file.path)?];
        let line = |offset: usize| starts.partition_point(|&start| start <= offset);
        Some(Place { path: file.path.clone(), line: line(bytes.start), last_line: line(bytes.end - 1) })
    }

    /// On one line. A translation maps only whole statements, so its parts are given as they stand in it, without their
    /// pointers.
    pub fn text(&self, tokens: Range<usize>) -> String {
        let text = match self.origin(tokens.clone()) {
            Some((file, bytes)) if self.additions.is_none() => file.text[bytes].to_owned(),
            _ => self.tokens.slice(tokens).trim_start_matches('*').replace("(*", "("),
        };
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Who has declared or set the variable that the statement at this token is about.
    pub fn kind_of(&self, name: &str, at: usize) -> VariableKind {
        let Some(additions) = self.additions else { return VariableKind::Authors };
        let index = self.declarations.partition_point(|declaration| declaration.tokens.end <= at);
        let Some(function) = self.declarations.get(index) else { return VariableKind::Authors };
        let Some(added) = additions.functions.get(function.name(&self.tokens)) else { return VariableKind::Authors };

        let is_first_mention =
            || function.body(&self.tokens).is_some_and(|body| self.tokens.find(body..at, name).is_none());
        if added.temporaries.contains(name) {
            VariableKind::Temporary
        } else if added.prologue.contains(name) && is_first_mention() {
            VariableKind::Prologue
        } else {
            VariableKind::Authors
        }
    }

    /// What the statement that starts here assigns to, if it is an assignment.
    pub fn assigned(&self, at: usize) -> Option<Range<usize>> {
        if !matches!(self.tokens.before(at), ";" | "{" | "}" | "(") {
            return None;
        }
        assigned_at(&self.tokens, at)
    }

    /// The same in the author's words, if this is a translation of a statement that starts by assigning to `variable`.
    pub fn assigned_as_written(&self, at: usize, variable: &str) -> Option<String> {
        self.additions?;
        let (file, bytes) = self.origin(at..at + 1)?;
        let tokens = self.language.tokens(file.text[bytes].into());
        if tokens.word(0) != variable {
            return None;
        }
        Some(tokens.slice(assigned_at(&tokens, 0)?).to_owned())
    }

    /// Whether this assignment and the one before it each take one component of the same temporary vector.
    pub fn goes_on_assigning(&self, target: &Range<usize>) -> bool {
        let taken_from = |end: usize| (self.tokens.word(end + 2) == ".").then(|| self.tokens.word(end + 1));
        let before = expression::statement_around(&self.tokens, target.start.saturating_sub(2));

        taken_from(target.end).is_some_and(|vector| {
            self.kind_of(vector, target.start) == VariableKind::Temporary
                && self.assigned(before.start).and_then(|other| taken_from(other.end)) == Some(vector)
        })
    }

    /// The condition of the `if`, `switch`, `while` or `for` whose test starts here.
    pub fn condition(&self, mut at: usize) -> Option<Range<usize>> {
        while matches!(self.tokens.word(at), "else" | "if" | "switch" | "while") {
            at += 1;
        }

        let mut condition = Expression::read(&self.tokens, at)?;
        while condition.form == expression::Form::Parentheses {
            condition = condition.parts.pop()?;
        }
        Some(condition.tokens)
    }

    /// That of the `break if` that ends the loop which starts here.
    pub fn last_condition(&self, at: usize) -> Option<Range<usize>> {
        let end = self.tokens.past_brackets(self.tokens.find(at..self.tokens.len(), "{")?);
        self.condition((at..end).rfind(|&at| self.tokens.word(at) == "if" && self.tokens.before(at) == "break")?)
    }
}

/// The left side of the assignment that starts at this token, if one does.
fn assigned_at(tokens: &Tokens, at: usize) -> Option<Range<usize>> {
    let target = Expression::read_operand(tokens, at)?.tokens;
    if ASSIGNMENTS.contains(&tokens.word(target.end)) { Some(target) } else { None }
}
