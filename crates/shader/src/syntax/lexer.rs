//! Tokens of WGSL, by the rules of its specification, which naga follows too.
//!
//! It never fails, since it also runs on half-written code.

use std::ops::Range;
use std::sync::Arc;

/// The operators of more than one character, longest first. Those that start with `>` are joined later, once it is
/// known that the `>` does not end a template list.
const LONG_SIGNS: [&str; 19] =
    ["<<=", "<<", "<=", "::", "->", "++", "--", "&&", "||", "==", "!=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// Quoted, as after `#include`.
    Quoted,
    /// An operator, a bracket or punctuation.
    Sign,
    /// The `<` and `>` of a list such as `array<f32, 4>`. Only `Tokens` tells these from comparisons.
    TemplateStart,
    TemplateEnd,
    Comment,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

pub fn is_word_start(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

pub fn is_word_char(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

/// Whether the sign is `=`, or an operator such as `+=`.
pub fn is_assignment(sign: &str) -> bool {
    sign.ends_with('=') && !matches!(sign, "==" | "!=" | "<=" | ">=")
}

/// Any of these ends a `//` comment.
fn is_line_break(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_blank(c: char) -> bool {
    is_line_break(c) || matches!(c, ' ' | '\t' | '\u{200e}' | '\u{200f}')
}

/// All tokens in order, comments included.
pub fn scan(text: &str) -> impl Iterator<Item = Token> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches(is_blank);
        let (kind, length) = first_token(rest)?;

        let start = text.len() - rest.len();
        at = start + length;
        Some(Token { kind, bytes: start..at })
    })
}

/// The kind and the length of the token that `text` starts with.
fn first_token(text: &str) -> Option<(Kind, usize)> {
    let line_length = || text.find(is_line_break).unwrap_or(text.len());

    Some(match text.chars().next()? {
        '/' if text.starts_with("//") => (Kind::Comment, line_length()),
        '/' if text.starts_with("/*") => (Kind::Comment, block_comment_length(text)),
        '"' => (Kind::Quoted, text[1..line_length()].find('"').map_or_else(line_length, |end| end + 2)),
        '0'..='9' => (Kind::Number, number_length(text)),
        '.' if text[1..].starts_with(|c: char| c.is_ascii_digit()) => (Kind::Number, number_length(text)),
        c if is_word_start(c) => (Kind::Word, text.find(|c| !is_word_char(c)).unwrap_or(text.len())),
        c => {
            (Kind::Sign, LONG_SIGNS.iter().find(|&sign| text.starts_with(sign)).map_or(c.len_utf8(), |sign| sign.len()))
        }
    })
}

/// The length of the `/* */` comment that `text` starts with. Such comments nest; an open one runs to the end.
pub fn block_comment_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut depth = 1;
    let mut at = 2;

    while at < bytes.len() && depth > 0 {
        let change = match bytes.get(at..at + 2) {
            Some(b"/*") => 1,
            Some(b"*/") => -1,
            _ => 0,
        };
        depth += change;
        at += if change == 0 { 1 } else { 2 };
    }
    at
}

pub fn number_length(text: &str) -> usize {
    let exponent: &[u8] = if text.starts_with("0x") || text.starts_with("0X") { b"pP" } else { b"eE" };
    let bytes = text.as_bytes();
    let continues = |&at: &usize| match bytes[at] {
        b'+' | b'-' => exponent.contains(&bytes[at - 1]),
        byte => byte == b'.' || byte.is_ascii_alphanumeric(),
    };
    1 + (1..bytes.len()).take_while(continues).count()
}

/// A `<` that may yet turn out to start a template list.
struct Candidate {
    token: usize,
    /// How many parentheses and square brackets are open there.
    depth: usize,
}

/// Marks the `<` and `>` of template lists, by the "template list discovery" of the WGSL specification.
fn discover_templates(text: &str, tokens: Vec<Token>) -> Vec<Token> {
    let mut done: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut candidates: Vec<Candidate> = Vec::new();
    let mut depth = 0;
    let mut rest = tokens.into_iter().peekable();

    while let Some(mut token) = rest.next() {
        match &text[token.bytes.clone()] {
            "<" if done.last().is_some_and(|last| last.kind == Kind::Word) => {
                candidates.push(Candidate { token: done.len(), depth })
            }
            ">" => match candidates.pop_if(|candidate| candidate.depth == depth) {
                Some(start) => {
                    done[start.token].kind = Kind::TemplateStart;
                    token.kind = Kind::TemplateEnd;
                }
                // Not the end of a list, so it may begin `>>`, `>=` or `>>=`.
                None => {
                    for sign in [">", "="] {
                        let follows =
                            |next: &Token| next.bytes.start == token.bytes.end && text[next.bytes.clone()] == *sign;
                        if let Some(next) = rest.next_if(follows) {
                            token.bytes.end = next.bytes.end;
                        }
                    }
                }
            },
            "(" | "[" => depth += 1,
            sign @ (")" | "]" | "&&" | "||") => {
                while candidates.pop_if(|candidate| candidate.depth >= depth).is_some() {}
                if matches!(sign, ")" | "]") {
                    depth = depth.saturating_sub(1);
                }
            }
            "=" | ":" | ";" | "{" => {
                candidates.clear();
                depth = 0;
            }
            _ => {}
        }
        done.push(token);
    }
    done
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
        Self { code: discover_templates(&text, code), comments, text }
    }

    pub fn len(&self) -> usize {
        self.code.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Past the last token, this is the empty range at the end of the text.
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

    /// The bytes of a declaration with the comments above it and at the end of its last line.
    pub fn span_with_comments(&self, declaration: Range<usize>) -> Range<usize> {
        // Two declarations part at the end of the first one's line, or of a comment that starts on that line.
        let boundary_before = |next: usize| {
            let Some(previous) = next.checked_sub(1) else { return 0 };
            let gap = self.bytes(previous).end..self.bytes(next).start;
            let line_end = self.text[gap.clone()].find('\n').map_or(gap.end, |at| gap.start + at + 1);

            let last_begun = self.comments.partition_point(|comment| comment.bytes.start < line_end).checked_sub(1);
            last_begun.map_or(line_end, |comment| self.comments[comment].bytes.end.max(line_end))
        };
        boundary_before(declaration.start)..boundary_before(declaration.end)
    }

    pub fn slice(&self, tokens: Range<usize>) -> &str {
        &self.text[self.span(tokens)]
    }

    /// The first token that ends after `offset`.
    pub fn index_at(&self, offset: usize) -> usize {
        self.code.partition_point(|token| token.bytes.end <= offset)
    }

    /// The token that holds the byte at `offset`. There is none in a blank or a comment.
    pub fn holding(&self, offset: usize) -> Option<usize> {
        let index = self.index_at(offset);
        if self.bytes(index).contains(&offset) { Some(index) } else { None }
    }

    pub fn find(&self, mut within: Range<usize>, word: &str) -> Option<usize> {
        within.find(|&index| self.word(index) == word)
    }

    pub fn opens_brackets(&self, index: usize) -> bool {
        matches!(self.word(index), "(" | "[" | "{") || self.is(index, Kind::TemplateStart)
    }

    /// The index just past the bracket that closes the one at `open`.
    pub fn past_brackets(&self, open: usize) -> usize {
        let mut depth = 0;
        for index in open..self.len() {
            let closes = matches!(self.word(index), ")" | "]" | "}") || self.is(index, Kind::TemplateEnd);
            depth += i32::from(self.opens_brackets(index)) - i32::from(closes);
            if depth <= 0 {
                return index + 1;
            }
        }
        self.len()
    }

    /// The index just past the template list that starts at `index`, or `index` itself if none does.
    pub fn past_template(&self, index: usize) -> usize {
        if self.is(index, Kind::TemplateStart) { self.past_brackets(index) } else { index }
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

#[derive(Debug, thiserror::Error)]
pub enum Unbalanced {
    #[error("this `{0}` is never closed")]
    NeverClosed(String),
    #[error("this `{0}` closes nothing")]
    ClosesNothing(String),
}

/// The token of the first bracket that has no partner, and what is wrong with it.
pub fn unbalanced_bracket(tokens: &Tokens) -> Option<(usize, Unbalanced)> {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..tokens.len() {
        let wanted = match tokens.word(index) {
            "(" | "[" | "{" => {
                open.push(index);
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };

        match open.pop() {
            Some(at) if tokens.word(at) == wanted => {}
            Some(at) if tokens.word(at) != "{" => {
                return Some((at, Unbalanced::NeverClosed(tokens.word(at).into())));
            }
            _ => return Some((index, Unbalanced::ClosesNothing(tokens.word(index).into()))),
        }
    }
    open.pop().map(|at| (at, Unbalanced::NeverClosed(tokens.word(at).into())))
}
#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use shaderkiln_testing::seeded;

    use super::*;

    fn naga_accepts(text: &str) -> Option<naga::Module> {
        naga::front::wgsl::parse_str(text).ok()
    }

    /// Any character, with more of those that lexers differ on.
    fn character() -> impl Strategy<Value = char> {
        let blanks = "\u{b}\u{c}\u{85}\u{a0}\u{200e}\u{200f}\u{2028}\u{2029}\u{3000}\u{feff}".chars();
        prop_oneof![
            any::<char>(),
            prop::char::range('\u{900}', '\u{e7f}'),
            prop::sample::select(blanks.collect::<Vec<_>>())
        ]
    }

    proptest! {
        #![proptest_config(seeded(600))]

        #[test]
        fn words_blanks_and_comments_end_where_naga_ends_them(c in character()) {
            let count = |text: &str| Tokens::new(text.into()).len();

            for name in [format!("a{c}b"), format!("{c}b")] {
                let module = naga_accepts(&format!("const {name} = 1f;"));
                let is_name = module.is_some_and(|module| module.constants.iter().any(|(_, it)| it.name.as_ref() == Some(&name)));
                let first = scan(&name).next().unwrap();
                prop_assert_eq!(first.kind == Kind::Word && first.bytes == (0..name.len()), is_name);
            }

            let spaced = format!("const{c}a = 1f;");
            prop_assert_eq!(count(&spaced) == 5, naga_accepts(&spaced).is_some());

            let commented = format!("//{c}const a = 1f;");
            prop_assert_eq!(count(&commented), 5 * naga_accepts(&commented).unwrap().constants.len());
        }
    }

    #[test]
    fn template_lists_are_told_from_comparisons_and_shifts() {
        for (text, marked) in [
            ("array<vec4f, 1 << 1>", "array { vec4f , 1 << 1 }"),
            ("a: array<vec2<f32>>= b", "a : array { vec2 { f32 } } = b"),
            ("array<f32, (8 >> 1)>", "array { f32 , ( 8 >> 1 ) }"),
            ("array<f32, select(1, 2, a > b)>", "array { f32 , select ( 1 , 2 , a > b ) }"),
            ("a < b || c > d", "a < b || c > d"),
            ("f(a < b) >= c; x >>= 1", "f ( a < b ) >= c ; x >>= 1"),
        ] {
            let tokens = Tokens::new(text.into());
            let word = |at: usize| match tokens.code[at].kind {
                Kind::TemplateStart => "{",
                Kind::TemplateEnd => "}",
                _ => tokens.word(at),
            };
            assert_eq!((0..tokens.len()).map(word).collect::<Vec<_>>().join(" "), marked);
        }
    }
}
