//! Finds the comments and attributes that belong to each declaration and struct member.

use std::collections::HashMap;
use std::ops::Range;

use super::parse::{ATTRIBUTES, HintError, Hints, Spanned};
use crate::syntax::lexer::{Token, Tokens};
use crate::syntax::outline::Declaration;

/// A declaration or a member. Positions are bytes.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub name: Range<usize>,
    pub whole: Range<usize>,
    pub hints: Hints,
    /// What is wrong with its hints. It matters only if the site turns out to be a control.
    pub errors: Vec<Spanned<HintError>>,
}

/// By `name` or `Struct.member`.
pub type Sites = HashMap<String, Site>;

pub fn collect(tokens: &Tokens, declarations: &[Declaration]) -> Sites {
    let mut sites = Sites::new();
    for declaration in declarations {
        let Some(name) = declaration.name else { continue };
        match declaration.kind(tokens) {
            "struct" => {
                for member in declaration.members(tokens) {
                    let key = format!("{}.{}", tokens.word(name), tokens.word(member.name));
                    sites.insert(key, site(tokens, member.tokens, member.name));
                }
            }
            "fn" => {
                sites.insert(tokens.word(name).to_owned(), site(tokens, declaration.tokens.start..name + 1, name));
            }
            _ => {
                sites.insert(tokens.word(name).to_owned(), site(tokens, declaration.tokens.clone(), name));
            }
        }
    }
    sites
}

fn site(tokens: &Tokens, range: Range<usize>, name: usize) -> Site {
    let mut site = Site { name: tokens.bytes(name), whole: tokens.span(range.clone()), ..Site::default() };
    for comment in comments_of(tokens, range) {
        let text = &tokens.text[comment.bytes.clone()];
        // Code that is commented out may bring its own comment along, whose hints are not for this declaration.
        let has_attribute = ATTRIBUTES.iter().any(|name| text.contains(&format!("@{name}(")));
        let has_inner_comment = text.matches("//").count() > 1 && !text.contains("://");
        if has_attribute || has_inner_comment {
            continue;
        }

        let prose = site.hints.read(text, comment.bytes.start, &mut site.errors);
        if let Some(words) = prose.strip_prefix("///") {
            let all: Vec<&str> = site.hints.tooltip.split_whitespace().chain(words.split_whitespace()).collect();
            site.hints.tooltip = all.join(" ");
        }
    }
    site
}

/// The comments just above these tokens, among them, and at the end of their last line.
pub fn comments_of(tokens: &Tokens, range: Range<usize>) -> &[Token] {
    let text = &*tokens.text;
    let bytes = tokens.span(range.clone());
    let first_from = |offset: usize| tokens.comments.partition_point(|comment| comment.bytes.start < offset);
    let newlines = |between: Range<usize>| text[between].matches('\n').count();

    // Walk upwards until a blank line, or a comment that ends the line of the declaration before.
    let previous_end = range.start.checked_sub(1).map(|previous| tokens.bytes(previous).end);
    let mut first = first_from(bytes.start);
    let mut top = bytes.start;
    while first > first_from(previous_end.unwrap_or(0)) {
        let comment = &tokens.comments[first - 1].bytes;
        let ends_the_line_before =
            previous_end.is_some_and(|end| newlines(end..comment.start) == 0 && newlines(comment.end..bytes.start) > 0);
        if ends_the_line_before || newlines(comment.end..top) > 1 {
            break;
        }
        first -= 1;
        top = comment.start;
    }

    // A comment at the end of the line belongs here, unless another declaration stands between.
    let next =
        (range.end..tokens.len()).find(|&at| !matches!(tokens.word(at), "," | ";" | "}")).unwrap_or(tokens.len());
    let end = match text[bytes.end..tokens.bytes(next).start].find('\n') {
        Some(rest_of_line) => bytes.end + rest_of_line,
        None if next == tokens.len() => text.len(),
        None => bytes.end,
    };
    &tokens.comments[first..first_from(end).max(first)]
}
