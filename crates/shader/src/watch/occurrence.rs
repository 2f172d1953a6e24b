//! Finds an expression on a line of the user's file, and the places near it where a statement could go.

use std::cmp::Reverse;
use std::ops::Range;

use crate::dialect::{Function, Language};
use crate::syntax::lexer::{self, Kind, Tokens};

/// What an expression is to the statement that it stands in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The name that a statement declares, or a parameter.
    Declared,
    /// The whole left side of an assignment.
    Assigned,
    /// The start of a left side, as `color` is in `color.r = 1.0`.
    PartlyAssigned,
    /// A variable or a part of one that is read, such as `x`, `light.color` or `*p`.
    Variable,
    /// Any other expression: a call, a sum, a comparison.
    Computed,
}

/// One line of a file, and the functions that it is part of.
pub struct Line<'a> {
    tokens: &'a Tokens,
    /// The tokens that start on it.
    range: Range<usize>,
    functions: Vec<Function>,
}

/// A token that a statement can follow.
struct Boundary {
    token: usize,
    /// How many braces are open there.
    depth: i32,
    /// False just after a `return` and the like, and before an `else`.
    is_reachable: bool,
}

impl<'a> Line<'a> {
    pub fn new(tokens: &'a Tokens, start: usize, language: Language) -> Self {
        let range = tokens.index_at(start)..tokens.index_at(tokens.line_end(start));
        let functions = language.functions_at(tokens, &range);
        Self { tokens, range, functions }
    }

    /// The tokens of the first occurrence of `wanted` that starts at the byte `from` or later. Spacing does not count.
    pub fn find(&self, wanted: &Tokens, from: usize) -> Option<Range<usize>> {
        let matches_at = |&start: &usize| {
            !matches!(self.tokens.before(start), "." | "@" | "::")
                && self.functions.iter().any(|function| function.tokens.contains(&start))
                && (0..wanted.len()).all(|at| self.tokens.word(start + at) == wanted.word(at))
        };
        let start = (self.tokens.index_at(from).max(self.range.start)..self.range.end).find(matches_at)?;
        Some(start..start + wanted.len())
    }

    pub fn role(&self, occurrence: &Range<usize>) -> Role {
        let tokens = self.tokens;
        if self.functions.iter().any(|function| function.locals.contains(&occurrence.start)) {
            return Role::Declared;
        }

        let variable_end = self.end_of_variable(occurrence.start);
        let is_assignment = |at: usize| lexer::is_assignment(tokens.word(at)) || matches!(tokens.word(at), "++" | "--");
        let is_called = tokens.word(occurrence.end) == "(" || tokens.is(occurrence.end, Kind::TemplateStart);

        match variable_end.filter(|&end| occurrence.end <= end && !is_called) {
            Some(end) if is_assignment(end) && end == occurrence.end => Role::Assigned,
            Some(end) if is_assignment(end) => Role::PartlyAssigned,
            Some(_) => Role::Variable,
            None => Role::Computed,
        }
    }

    /// The end of the variable that starts at this token, with its members and indices.
    fn end_of_variable(&self, start: usize) -> Option<usize> {
        let tokens = self.tokens;
        let name = start + usize::from(tokens.word(start) == "*");
        let mut end = match tokens.word(name) {
            "(" if tokens.word(name + 1) == "*" && tokens.word(name + 3) == ")" => name + 4,
            _ if tokens.is(name, Kind::Word) => name + 1,
            _ => return None,
        };

        loop {
            end = match tokens.word(end) {
                "." | "::" => end + 2,
                "[" => tokens.past_brackets(end),
                _ => return Some(end),
            };
        }
    }

    /// The byte just before the statement that holds this token.
    pub fn before_statement(&self, token: usize) -> Option<usize> {
        let boundaries = self.functions.iter().flat_map(|function| self.boundaries(function));
        let last =
            boundaries.take_while(|boundary| boundary.token < token).filter(|boundary| boundary.is_reachable).last();
        last.map(|boundary| self.tokens.bytes(boundary.token).end)
    }

    /// The byte just after the statement that holds this token, or at the start of the block that it heads.
    pub fn after_statement(&self, token: usize) -> Option<usize> {
        let mut boundaries = self.functions.iter().flat_map(|function| self.boundaries(function));
        boundaries.find(|boundary| boundary.token > token).map(|boundary| self.tokens.bytes(boundary.token).end)
    }

    /// The bytes where a statement could go to see this line's work done: outermost first, and then latest first.
    pub fn places_for_a_statement(&self) -> Vec<usize> {
        let tokens = self.tokens;
        let Range { start: first, end: past } = self.range;

        // After an `if` on one line its body may have returned, so the ends of such blocks come last.
        let may_have_left = |at: usize| {
            tokens.word(at) == "}" && (first..at).any(|between| matches!(tokens.word(between), "return" | "discard"))
        };

        let mut places = Vec::new();
        for function in &self.functions {
            let all = self.boundaries(function);
            let from = all.partition_point(|boundary| boundary.token < first).saturating_sub(1);
            let to = all.partition_point(|boundary| boundary.token + 1 < past).max(from);

            let mut near: Vec<&Boundary> =
                all.iter().take(to + 1).skip(from).filter(|near| near.is_reachable).collect();
            near.sort_by_key(|near| (may_have_left(near.token), near.depth, Reverse(near.token)));
            places.extend(near.into_iter().map(|near| tokens.bytes(near.token).end));
        }
        places
    }

    fn boundaries(&self, function: &Function) -> Vec<Boundary> {
        let tokens = self.tokens;
        let Some(body) = function.body else { return Vec::new() };

        let mut boundaries = Vec::new();
        let mut depth = 0;
        let mut parentheses = 0;
        let mut statement_start = body;
        for token in body..function.tokens.end {
            let word = tokens.word(token);
            depth += i32::from(word == "{") - i32::from(word == "}");
            parentheses += i32::from(word == "(") - i32::from(word == ")");

            if matches!(word, "{" | "}" | ";") && parentheses == 0 && depth > 0 {
                let jumps =
                    word == ";" && matches!(tokens.word(statement_start), "return" | "break" | "continue" | "discard");
                boundaries.push(Boundary { token, depth, is_reachable: !jumps && tokens.word(token + 1) != "else" });
                statement_start = token + 1;
            }
        }
        boundaries
    }
}
