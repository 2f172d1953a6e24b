//! Colours for one line of WGSL, GLSL or TOML.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{FontId, TextFormat, Ui};
use shaderkiln_ide::styles::{self, Stretches, Style};
use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::syntax::lexer::{self, Kind};

use crate::ui::widgets::theme;

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Shader(Language),
    Toml,
}

/// For the dark theme, and for the light one.
fn colors(style: Style) -> [u32; 2] {
    match style {
        Style::Plain => [0xd7dae0, 0x24292f],
        Style::Comment => [0x7f8794, 0x6a727d],
        Style::Keyword => [0xc99bf0, 0x8339c9],
        Style::Type => [0x62c7c0, 0x0a7570],
        Style::Call => [0x82b4f5, 0x1659b8],
        Style::Number => [0xf0a46c, 0xb34d00],
        Style::Attribute => [0xcdb56e, 0x8a6a00],
        Style::Text => [0x9fcf85, 0x2c7a1e],
    }
}

/// The part of a line that one row draws.
pub struct Part {
    pub bytes: Range<usize>,
    /// So many bytes at the line's start are inside a comment that began on an earlier line.
    pub commented: usize,
    /// The bytes before which to leave room.
    pub gaps: Vec<usize>,
    pub gap_width: f32,
}

pub fn job(ui: &Ui, line: &str, part: &Part, syntax: Syntax, font: &FontId) -> LayoutJob {
    let mut stretches = match syntax {
        Syntax::Shader(language) => styles::of_shader(line, part.commented.min(line.len()), language),
        Syntax::Toml => toml_stretches(line),
    };
    stretches.push((line.len(), Style::Plain));

    let mut job = LayoutJob::default();
    let mut start = part.bytes.start;
    for (end, style) in stretches {
        let end = end.min(part.bytes.end);
        let mut piece_ends: Vec<usize> =
            part.gaps.iter().copied().filter(|gap| (start + 1..end).contains(gap)).collect();

        // An empty line still needs a font, for its height.
        if end > start || line.is_empty() {
            piece_ends.push(end);
        }
        for end in piece_ends {
            let gap = if part.gaps.contains(&start) { part.gap_width } else { 0.0 };
            job.append(&line[start..end], gap, TextFormat::simple(font.clone(), theme::pick(ui, colors(style))));
            start = end;
        }
    }
    job
}

fn toml_stretches(line: &str) -> Stretches {
    let mut stretches = Vec::new();

    for token in lexer::scan(line) {
        let style = match (token.kind, &line[token.bytes.clone()]) {
            (Kind::Quoted, _) => Style::Text,
            (_, "#") => {
                stretches.push((line.len(), Style::Comment));
                break;
            }
            (Kind::Number, _) => Style::Number,
            _ if line.starts_with('[') => Style::Keyword,
            (Kind::Word, "true" | "false") => Style::Number,
            (Kind::Word, _) => Style::Call,
            _ => Style::Plain,
        };
        stretches.push((token.bytes.end, style));
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::Style::{Attribute, Call, Comment, Keyword, Number, Plain, Text, Type};
    use super::*;

    fn styles(stretches: Stretches) -> Vec<Style> {
        let mut styles: Vec<Style> =
            stretches.into_iter().map(|(_, style)| style).filter(|&style| style != Plain).collect();
        styles.dedup();
        styles
    }

    #[test]
    fn each_language_is_coloured_by_its_tokens() {
        assert_eq!(
            styles(styles::of_shader("let */ let a: f32 = sin(1.0); // @log", 6, Language::Wgsl)),
            [Comment, Keyword, Type, Call, Number, Comment, Attribute, Comment]
        );
        assert_eq!(
            styles(styles::of_shader("*/ #define A uniform /* /* */ ivec2 let = mod(1.)", 2, Language::Glsl)),
            [Comment, Attribute, Keyword, Comment, Type, Call, Number]
        );
        assert_eq!(styles(toml_stretches("mesh = \"a#b\" # 1")), [Call, Text, Comment]);
    }
}
