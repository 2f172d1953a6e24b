//! Tokens of GLSL. Unlike WGSL's, its comments do not nest, its names are ASCII, and a backslash joins two lines.

use std::sync::Arc;

use crate::syntax::lexer::{self, Kind, Token, Tokens};

/// Longest first.
const LONG_SIGNS: &str = "<<= >>= << >> <= >= ++ -- && || ^^ == != += -= *= /= %= &= |= ^= ##";

/// A text with its tokens. Directives are tokens like any other.
pub fn tokens(text: Arc<str>) -> Tokens {
    let (comments, code) = scan(&text).partition(|token| token.kind == Kind::Comment);
    Tokens { text, code, comments }
}

/// All tokens in order, comments included.
pub fn scan(text: &str) -> impl Iterator<Item = Token> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = past_blanks(&text[at..]);
        let (kind, length) = first_token(rest)?;

        let start = text.len() - rest.len();
        at = start + length;
        Some(Token { kind, bytes: start..at })
    })
}

fn past_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        match text.strip_prefix("\\\n") {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

fn first_token(text: &str) -> Option<(Kind, usize)> {
    let is_word_char = |c: char| c == '_' || c.is_ascii_alphanumeric();

    Some(match text.chars().next()? {
        '/' if text.starts_with("//") => (Kind::Comment, line_length(text)),
        '/' if text.starts_with("/*") => (Kind::Comment, block_comment_length(text)),
        '"' => {
            let line = text.lines().next().unwrap_or(text);
            (Kind::Quoted, line[1..].find('"').map_or(line.len(), |end| end + 2))
        }
        '0'..='9' => (Kind::Number, lexer::number_length(text)),
        '.' if text[1..].starts_with(|c: char| c.is_ascii_digit()) => (Kind::Number, lexer::number_length(text)),
        c if is_word_char(c) => (Kind::Word, text.find(|c| !is_word_char(c)).unwrap_or(text.len())),
        c if "(){}[],;.".contains(c) => (Kind::Sign, 1),
        c => (Kind::Sign, LONG_SIGNS.split(' ').find(|sign| text.starts_with(sign)).map_or(c.len_utf8(), str::len)),
    })
}

/// The length of the `/* */` comment that `text` starts with. An open one runs to the end.
pub fn block_comment_length(text: &str) -> usize {
    text[2..].find("*/").map_or(text.len(), |end| end + 4)
}

/// Up to the first line break that no backslash stands before.
pub fn line_length(text: &str) -> usize {
    text.match_indices('\n').map(|(at, _)| at).find(|&at| !text[..at].ends_with('\\')).unwrap_or(text.len())
}

pub fn type_of_number(number: &str) -> &'static str {
    let is_hex = number.starts_with("0x") || number.starts_with("0X");
    match number {
        _ if number.ends_with(['u', 'U']) => "uint",
        _ if !is_hex && number.contains(['.', 'e', 'E', 'f', 'F']) => "float",
        _ => "int",
    }
}
