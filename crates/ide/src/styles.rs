//! The kinds of word in a shader that get a colour of their own.

use shaderkiln_base::words::keywords;
use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::syntax::lexer::{self, Kind};

keywords! {
    Style, "style" {
        #[default]
        Plain = "plain",
        Comment = "comment",
        Keyword = "keyword",
        Type = "type",
        Call = "call",
        Number = "number",
        Attribute = "attribute",
        Text = "text",
    }
}

/// Where each stretch of a text ends, and its style.
pub type Stretches = Vec<(usize, Style)>;

/// The first `commented` bytes of `text` are inside a comment that began before it.
pub fn of_shader(text: &str, commented: usize, language: Language) -> Stretches {
    let mut stretches = vec![(commented, Style::Comment)];
    let mut follows_at_or_hash = false;

    for token in language.scan(&text[commented..]) {
        let start = commented + token.bytes.start;
        let end = commented + token.bytes.end;
        let word = &text[start..end];

        let style = match token.kind {
            Kind::Quoted => Style::Text,
            Kind::Number => Style::Number,
            Kind::Comment => {
                stretches.extend(hint_stretches(word, start));
                Style::Comment
            }
            _ if matches!(word, "@" | "#") || follows_at_or_hash => Style::Attribute,
            Kind::Word if language.is_keyword(word) => Style::Keyword,
            Kind::Word if language.is_type(word) => Style::Type,
            Kind::Word if text[end..].trim_start().starts_with('(') => Style::Call,
            _ => Style::Plain,
        };
        follows_at_or_hash = matches!(word, "@" | "#");
        stretches.push((end, style));
    }
    stretches
}

/// The hints in a comment that begins at `start` stand out from the rest of it.
fn hint_stretches(comment: &str, start: usize) -> impl Iterator<Item = (usize, Style)> {
    comment.match_indices('@').flat_map(move |(at, _)| {
        let end = comment.len() - comment[at + 1..].trim_start_matches(lexer::is_word_char).len();
        [(start + at, Style::Comment), (start + end, Style::Attribute)]
    })
}
