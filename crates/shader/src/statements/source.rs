//! Says what a statement of the marked text is, in the user's words and at the user's place.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use naga::Span;
use shaderkiln_base::SourceFile;

use super::marks;
use crate::dialect::Language;
use crate::source::map::MappedText;
use crate::syntax::expression::{self, Expression};
use crate::syntax::lexer::Tokens;

const ASSIGNMENTS: [&str; 13] = ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "++", "--"];

/// Where a statement is in the user's files. Lines count from 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub path: Arc<Path>,
    pub line: usize,
    pub last_line: usize,
}

/// The declaration that a mark stands after.
pub struct Mark {
    pub declaration: Range<usize>,
    pub scope: Range<usize>,
    /// As the user wrote it, and as the module has it.
    pub name: String,
    pub linked_name: String,
    pub is_made_up: bool,
    /// The byte at which the mark's own variable is declared.
    pub copy_start: usize,
}

/// The marked text. Positions are token indices.
pub struct Source<'a> {
    pub code: &'a MappedText,
    tokens: Tokens,
    pub language: Language,
    /// For each file, where its lines start.
    line_starts: Vec<Vec<usize>>,
    /// For each token, the `}` of its block.
    block_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(code: &'a MappedText, language: Language) -> Self {
        let tokens = Tokens::new(code.text.clone());
        let starts =
            |file: &SourceFile| [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect();

        let mut open = Vec::new();
        let mut block_ends = vec![tokens.len(); tokens.len()];
        for at in (0..tokens.len()).rev() {
            open.pop_if(|_| tokens.word(at) == "{");
            block_ends[at] = open.last().copied().unwrap_or(tokens.len());
            open.extend((tokens.word(at) == "}").then_some(at));
        }
        Self { line_starts: code.files.iter().map(starts).collect(), code, tokens, language, block_ends }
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
            is_made_up: self.is_made_up(&linked_name, declaration.start),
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

    /// On one line. GLSL maps only whole statements, so its parts are given as translated, without their pointers.
    pub fn text(&self, tokens: Range<usize>) -> String {
        let text = match self.origin(tokens.clone()).filter(|_| self.language == Language::Wgsl) {
            Some((file, bytes)) => file.text[bytes].to_owned(),
            None => self.tokens.slice(tokens).trim_start_matches('*').replace("(*", "("),
        };
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Whether a variable here is one that the translation from GLSL has made up, or sets by itself.
    pub fn is_made_up(&self, name: &str, at: usize) -> bool {
        let Some((file, bytes)) = self.origin(at..at + 1).filter(|_| self.language == Language::Glsl) else {
            return false;
        };
        let statement = &file.text[bytes];
        let is_head = statement.ends_with('{') && !statement.contains(';') && !statement.starts_with("for");
        (name.starts_with("tmp") && !statement.contains(name)) || (is_head && !statement.contains('='))
    }

    /// What the statement that starts here assigns to, if it is an assignment.
    pub fn assigned(&self, at: usize) -> Option<Range<usize>> {
        let starts_statement = matches!(self.tokens.before(at), ";" | "{" | "}" | "(");
        let target = Expression::read_operand(&self.tokens, at).filter(|_| starts_statement)?.tokens;
        ASSIGNMENTS.contains(&self.tokens.word(target.end)).then_some(target)
    }

    /// The same as the GLSL has it, if that statement begins with an assignment to this variable.
    pub fn assigned_in_glsl(&self, at: usize, variable: &str) -> Option<String> {
        let (file, bytes) = self.origin(at..at + 1).filter(|_| self.language == Language::Glsl)?;
        let tokens = Language::Glsl.tokens(file.text[bytes].into());
        let target = Expression::read_operand(&tokens, 0).filter(|_| tokens.word(0) == variable)?.tokens;
        ASSIGNMENTS.contains(&tokens.word(target.end)).then(|| tokens.slice(target).to_owned())
    }

    /// Whether this assignment and the one before it each take one component of the same made-up vector.
    pub fn goes_on_assigning(&self, target: &Range<usize>) -> bool {
        let taken_from = |end: usize| (self.tokens.word(end + 2) == ".").then(|| self.tokens.word(end + 1));
        let before = expression::statement_around(&self.tokens, target.start.saturating_sub(2));

        taken_from(target.end).is_some_and(|vector| {
            self.is_made_up(vector, target.start)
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
