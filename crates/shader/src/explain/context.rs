//! What every rule has to work with, and what it gives back.

use std::ops::Range;

use shaderkiln_base::{Cure, Diagnostic};

use crate::compile::probe::Prober;
use crate::compile::value_type::{Plain, ValueType};
use crate::source::map::MappedText;
use crate::syntax::expression::Expression;
use crate::syntax::lexer::{Kind, Tokens};

/// A longer piece of the user's code is left out of a message.
const MAX_QUOTED: usize = 32;
const ELLIPSIS: &str = "…";

/// Code in its three forms. The first two differ where the linker has changed a name.
#[derive(Clone, Default)]
pub struct Snippet {
    pub linked: String,
    /// As it goes into the user's file.
    pub own: String,
    /// As it goes into a message.
    pub short: String,
}

impl<T: AsRef<str>> From<T> for Snippet {
    fn from(text: T) -> Self {
        let text = text.as_ref();
        Self { linked: text.into(), own: text.into(), short: text.into() }
    }
}

impl From<&Snippet> for Snippet {
    fn from(snippet: &Snippet) -> Self {
        snippet.clone()
    }
}

impl Snippet {
    pub fn joined(parts: impl IntoIterator<Item = Self>, between: &str) -> Self {
        let parts: Vec<Self> = parts.into_iter().collect();
        let join = |form: fn(&Self) -> &str| parts.iter().map(form).collect::<Vec<_>>().join(between);
        Self { linked: join(|part| &part.linked), own: join(|part| &part.own), short: join(|part| &part.short) }
    }
}

/// Joins texts and snippets into one snippet.
macro_rules! code {
    ($($part:expr),* $(,)?) => {
        $crate::explain::context::Snippet::joined([$($crate::explain::context::Snippet::from($part)),*], "")
    };
}
pub(super) use code;

/// Code to write in place of some tokens.
pub struct Replacement {
    pub tokens: Range<usize>,
    pub new: Snippet,
}

/// What a rule says about a fault. Positions are token indices.
pub struct Explanation {
    place: Range<usize>,
    message: String,
    help: String,
    /// There are none unless the cure is certain.
    edits: Vec<Replacement>,
}

impl Explanation {
    pub fn new(place: Range<usize>, message: impl Into<String>) -> Self {
        Self { place, message: message.into(), help: String::new(), edits: Vec::new() }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub fn edit(mut self, tokens: Range<usize>, new: impl Into<Snippet>) -> Self {
        self.edits.push(Replacement { tokens, new: new.into() });
        self
    }

    /// The usual cure: to write something else in place of these tokens.
    pub fn write(self, tokens: Range<usize>, new: impl Into<Snippet>) -> Self {
        let new = new.into();
        self.help(format!("write `{}`", new.short)).edit(tokens, new)
    }

    /// As `write`, for several parts of an expression.
    pub fn write_all(self, edits: Vec<Replacement>) -> Self {
        let help = format!("write {}", quoted_list(edits.iter().map(|edit| edit.new.short.as_str())));
        Self { help, edits, ..self }
    }

    /// Adds to the help.
    pub fn also(self, more: impl AsRef<str>) -> Self {
        Self { help: format!("{}{}", self.help, more.as_ref()), ..self }
    }
}

/// "a, b and c".
pub fn list(items: &[String]) -> String {
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// As `list`, with each item in backticks.
pub fn quoted_list<'a>(items: impl Iterator<Item = &'a str>) -> String {
    list(&items.map(|item| format!("`{item}`")).collect::<Vec<_>>())
}

pub struct Context<'a> {
    pub code: &'a MappedText,
    pub tokens: &'a Tokens,
    pub prober: Prober<'a>,
}

impl Context<'_> {
    pub fn word(&self, token: usize) -> &str {
        self.tokens.word(token)
    }

    pub fn snippet(&self, tokens: Range<usize>) -> Snippet {
        let linked = self.tokens.slice(tokens.clone());
        let own = self.code.origin(self.tokens.span(tokens)).and_then(|(file, bytes)| file.text.get(bytes));
        let own = own.unwrap_or(linked);
        let short = if own.chars().count() > MAX_QUOTED || own.contains('\n') { ELLIPSIS } else { own };
        Snippet { linked: linked.into(), own: own.into(), short: short.into() }
    }

    pub fn of(&self, expression: &Expression) -> Snippet {
        self.snippet(expression.tokens.clone())
    }

    /// With parentheses if it needs them to be an operand.
    pub fn operand(&self, expression: &Expression) -> Snippet {
        if expression.needs_parentheses() { code!["(", self.of(expression), ")"] } else { self.of(expression) }
    }

    /// A sum or the like that takes the place of these tokens, with parentheses if there are operators around them.
    pub fn in_place_of(&self, tokens: &Range<usize>, new: Snippet) -> Snippet {
        let stands_alone = matches!(self.tokens.before(tokens.start), "(" | "," | "=" | "return" | "if" | "[")
            && matches!(self.word(tokens.end), ")" | "," | ";" | "{" | "]");
        if stands_alone { new } else { code!["(", new, ")"] }
    }

    /// How a message names it: by its code, or as "this".
    pub fn name(&self, expression: &Expression) -> String {
        let short = self.of(expression).short;
        if short == ELLIPSIS { "this".into() } else { format!("`{short}`") }
    }

    /// For the middle of a message: "`x` is an `f32`".
    pub fn name_and_type(&self, expression: &Expression, ty: &ValueType) -> String {
        format!("{} is {}", self.name(expression), ty.with_article())
    }

    pub fn type_of(&self, expression: &Expression) -> Option<ValueType> {
        self.prober.type_of(expression.tokens.start, self.tokens.slice(expression.tokens.clone()))
    }

    pub fn plain_type_of(&self, expression: &Expression) -> Option<Plain> {
        self.type_of(expression)?.plain()
    }

    /// Whether the snippet would be a sound expression at this token.
    pub fn fits(&self, at: usize, snippet: &Snippet) -> bool {
        self.prober.type_of(at, &snippet.linked).is_some()
    }

    /// Whether it is made of numbers with no suffix, which take on the type that is needed.
    pub fn is_abstract(&self, expression: &Expression) -> bool {
        let has_no_type = |at: usize| !self.tokens.is(at, Kind::Word) && !self.word(at).ends_with(['f', 'h', 'i', 'u']);
        expression.tokens.clone().all(has_no_type)
    }

    pub fn diagnostic(&self, explanation: Explanation) -> Diagnostic {
        let cure = self.cure(&explanation.edits).map(Box::new);
        let location = self.code.location(self.tokens.span(explanation.place));
        Diagnostic { cure, ..Diagnostic::error(explanation.message).at(location).help(explanation.help) }
    }

    /// `None` unless all edits are in one file of the user's own.
    fn cure(&self, replacements: &[Replacement]) -> Option<Cure> {
        let origin = |replacement: &Replacement| self.code.origin(self.tokens.span(replacement.tokens.clone()));
        let (file, _) = origin(replacements.first()?)?;

        let mut edits = Vec::new();
        for replacement in replacements {
            let (holder, bytes) = origin(replacement)?;
            if holder.path != file.path || !holder.is_own() {
                return None;
            }
            edits.push((bytes, replacement.new.own.clone()));
        }
        Some(Cure { file: file.clone(), edits })
    }
}
