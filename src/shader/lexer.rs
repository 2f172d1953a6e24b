//! Tokens of WGSL. Never fails: it also runs on half-written code.

use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// Quoted, as after `#include`.
    Quoted,
    /// One character, or `::`.
    Sign,
    Comment,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

pub fn is_word_char(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

/// All tokens in order, comments included.
pub fn scan(text: &str) -> impl Iterator<Item = Token> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let start = text.len() - rest.len();
        let first = rest.chars().next()?;
        let line_length = || rest.find('\n').unwrap_or(rest.len());
        let (kind, length) = match first {
            '/' if rest.starts_with("//") => (Kind::Comment, line_length()),
            '/' if rest.starts_with("/*") => (Kind::Comment, 2 + close_comment(&rest[2..], 1).0),
            '"' => (Kind::Quoted, rest[1..line_length()].find('"').map_or_else(line_length, |end| end + 2)),
            ':' if rest.starts_with("::") => (Kind::Sign, 2),
            '0'..='9' => (Kind::Number, number_length(rest)),
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => (Kind::Number, number_length(rest)),
            c if is_word_char(c) => (Kind::Word, rest.find(|c| !is_word_char(c)).unwrap_or(rest.len())),
            c => (Kind::Sign, c.len_utf8()),
        };
        at = start + length;
        Some(Token { kind, bytes: start..at })
    })
}

/// Reads on from inside `depth` nested block comments: the length read, and how many are still open.
pub fn close_comment(text: &str, mut depth: usize) -> (usize, usize) {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() && depth > 0 {
        match bytes.get(at..at + 2) {
            Some(b"/*") => (depth, at) = (depth + 1, at + 2),
            Some(b"*/") => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (at, depth)
}

fn number_length(text: &str) -> usize {
    let exponent: &[u8] = if text.starts_with("0x") || text.starts_with("0X") { b"pP" } else { b"eE" };
    let bytes = text.as_bytes();
    let continues = |&at: &usize| match bytes[at] {
        b'+' | b'-' => exponent.contains(&bytes[at - 1]),
        byte => byte == b'.' || byte.is_ascii_alphanumeric(),
    };
    1 + (1..bytes.len()).take_while(continues).count()
}

/// A text with its code tokens, addressed by index.
#[derive(Debug)]
pub struct Tokens {
    pub text: Arc<str>,
    pub code: Vec<Token>,
    pub comments: Vec<Token>,
}

impl Tokens {
    pub fn new(text: Arc<str>) -> Self {
        let (comments, code) = scan(&text).partition(|token| token.kind == Kind::Comment);
        Self { text, code, comments }
    }

    pub fn len(&self) -> usize {
        self.code.len()
    }

    /// Empty, at the end of the text, past the last token.
    pub fn bytes(&self, index: usize) -> Range<usize> {
        self.code.get(index).map_or(self.text.len()..self.text.len(), |token| token.bytes.clone())
    }

    pub fn word(&self, index: usize) -> &str {
        &self.text[self.bytes(index)]
    }

    pub fn before(&self, index: usize) -> &str {
        index.checked_sub(1).map_or("", |previous| self.word(previous))
    }

    pub fn is(&self, index: usize, kind: Kind) -> bool {
        self.code.get(index).is_some_and(|token| token.kind == kind)
    }

    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let start = self.bytes(tokens.start).start;
        start..if tokens.is_empty() { start } else { self.bytes(tokens.end - 1).end }
    }

    pub fn slice(&self, tokens: Range<usize>) -> &str {
        &self.text[self.span(tokens)]
    }

    /// The first token that ends after `offset`.
    pub fn index_at(&self, offset: usize) -> usize {
        self.code.partition_point(|token| token.bytes.end <= offset)
    }

    pub fn find(&self, mut within: Range<usize>, word: &str) -> Option<usize> {
        within.find(|&index| self.word(index) == word)
    }

    /// The index just past the bracket that closes the one at `open`.
    pub fn past_brackets(&self, open: usize) -> usize {
        let angled = self.word(open) == "<";
        let mut depth = 0;
        for index in open..self.len() {
            depth += match self.word(index) {
                "(" | "[" | "{" => 1,
                ")" | "]" | "}" => -1,
                "<" if angled => 1,
                ">" if angled => -1,
                _ => 0,
            };
            if depth <= 0 {
                return index + 1;
            }
        }
        self.len()
    }

    /// The index just past the attribute whose `@` is at `index`.
    pub fn past_attribute(&self, index: usize) -> usize {
        if self.word(index + 2) == "(" { self.past_brackets(index + 2) } else { (index + 2).min(self.len()) }
    }

    pub fn past_attributes(&self, mut index: usize) -> usize {
        while self.word(index) == "@" {
            index = self.past_attribute(index);
        }
        index
    }

    /// Whether this word could name a variable, function or type, and not a member or an attribute.
    pub fn is_free_name(&self, index: usize) -> bool {
        let in_attribute = || {
            let open = (index.saturating_sub(4)..index).rev().find(|&at| matches!(self.word(at), "(" | ")"));
            open.is_some_and(|at| self.word(at) == "(" && matches!(self.before(at), "builtin" | "interpolate"))
        };
        self.is(index, Kind::Word) && !matches!(self.before(index), "." | "@" | "::") && !in_attribute()
    }

    pub fn line_end(&self, offset: usize) -> usize {
        self.text[offset..].find('\n').map_or(self.text.len(), |at| offset + at)
    }
}
