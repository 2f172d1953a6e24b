//! Colours for one line of WGSL, GLSL or TOML.

use egui::text::LayoutJob;
use egui::{FontId, TextFormat, Ui};

use crate::shader::syntax::language;
use crate::shader::syntax::lexer::{self, Kind};
use crate::ui::theme;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Plain,
    Comment,
    Keyword,
    Type,
    Call,
    Number,
    Attribute,
    Text,
}

/// Where each stretch ends, and its style. The first `commented` bytes are inside a comment.
pub fn styles(line: &str, commented: usize, is_toml: bool) -> Vec<(usize, Style)> {
    let (mut found, rest) = (vec![(commented, Style::Comment)], &line[commented..]);
    let mut after_at = false;
    for token in lexer::scan(rest) {
        let (word, after) = (&rest[token.bytes.clone()], rest[token.bytes.end..].trim_start());
        let style = match token.kind {
            Kind::Quoted => Style::Text,
            _ if is_toml && word == "#" => {
                found.push((line.len(), Style::Comment));
                break;
            }
            Kind::Number => Style::Number,
            _ if is_toml && line.starts_with('[') => Style::Keyword,
            Kind::Word if is_toml => {
                if matches!(word, "true" | "false") {
                    Style::Number
                } else {
                    Style::Call
                }
            }
            Kind::Comment if !is_toml => {
                for (at, _) in word.match_indices('@') {
                    let (start, end) = (
                        commented + token.bytes.start + at,
                        word[at + 1..].find(|c| !lexer::is_word_char(c)).unwrap_or(word.len() - at - 1),
                    );
                    found.extend([(start, Style::Comment), (start + 1 + end, Style::Attribute)]);
                }
                Style::Comment
            }
            _ if word == "@" || after_at => Style::Attribute,
            Kind::Word if language::KEYWORDS.contains(&word) => Style::Keyword,
            Kind::Word if language::is_type(word) || matches!(word, "float" | "int" | "void") => Style::Type,
            Kind::Word if after.starts_with('(') => Style::Call,
            _ => Style::Plain,
        };
        after_at = word == "@";
        found.push((commented + token.bytes.end, style));
    }
    found.push((line.len(), Style::Plain));
    found
}

pub fn job(ui: &Ui, line: &str, commented: usize, is_toml: bool, font: &FontId) -> LayoutJob {
    let (mut job, mut start) = (LayoutJob::default(), 0);
    for (end, style) in styles(line, commented.min(line.len()), is_toml) {
        let colors = match style {
            Style::Plain => [0xd7dae0, 0x24292f],
            Style::Comment => [0x7f8794, 0x6a727d],
            Style::Keyword => [0xc99bf0, 0x8339c9],
            Style::Type => [0x62c7c0, 0x0a7570],
            Style::Call => [0x82b4f5, 0x1659b8],
            Style::Number => [0xf0a46c, 0xb34d00],
            Style::Attribute => [0xcdb56e, 0x8a6a00],
            Style::Text => [0x9fcf85, 0x2c7a1e],
        };
        if end > start || line.is_empty() {
            job.append(&line[start..end], 0.0, TextFormat::simple(font.clone(), theme::pick(ui, colors)));
            start = end;
        }
    }
    job
}
