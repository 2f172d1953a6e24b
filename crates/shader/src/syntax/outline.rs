//! The top-level declarations of a file, found from its tokens alone.

use std::ops::Range;

use super::lexer::{Kind, Tokens};

/// All positions are token indices.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// From its first attribute to its closing `}` or `;`.
    pub tokens: Range<usize>,
    pub keyword: usize,
    pub name: Option<usize>,
}

/// A struct member or a function parameter.
#[derive(Clone, Debug)]
pub struct Member {
    pub tokens: Range<usize>,
    pub name: usize,
}

impl Member {
    pub fn type_tokens(&self) -> Range<usize> {
        (self.name + 2).min(self.tokens.end)..self.tokens.end
    }
}

impl Declaration {
    pub fn kind<'a>(&self, tokens: &'a Tokens) -> &'a str {
        tokens.word(self.keyword)
    }

    pub fn name<'a>(&self, tokens: &'a Tokens) -> &'a str {
        self.name.map_or("", |name| tokens.word(name))
    }

    /// The opening brace of a function or struct.
    pub fn body(&self, tokens: &Tokens) -> Option<usize> {
        tokens.find(self.keyword..self.tokens.end, "{")
    }

    /// A struct's members or a function's parameters.
    pub fn members(&self, tokens: &Tokens) -> Vec<Member> {
        let Some(open) = self.name.map(|name| name + 1).filter(|&at| matches!(tokens.word(at), "{" | "(")) else {
            return Vec::new();
        };
        let close = tokens.past_brackets(open) - 1;

        let mut members = Vec::new();
        let mut start = open + 1;
        while start < close {
            let name = tokens.past_attributes(start);
            let mut end = name;
            while end < close && tokens.word(end) != "," {
                end = if tokens.opens_brackets(end) { tokens.past_brackets(end) } else { end + 1 };
            }
            if name < end.min(close) {
                members.push(Member { tokens: start..end.min(close), name });
            }
            start = end + 1;
        }
        members
    }

    /// What follows a function's `->`, attributes included.
    pub fn result(&self, tokens: &Tokens) -> Option<Range<usize>> {
        let arrow = tokens.past_brackets(self.name? + 1);
        let body = self.body(tokens)?;
        (tokens.word(arrow) == "->" && arrow + 1 < body).then_some(arrow + 1..body)
    }

    /// The same without its attributes.
    pub fn result_type(&self, tokens: &Tokens) -> Option<Range<usize>> {
        self.result(tokens).map(|result| tokens.past_attributes(result.start)..result.end)
    }
}

pub fn declarations(tokens: &Tokens) -> Vec<Declaration> {
    let mut found = Vec::new();
    let mut start = 0;

    while start < tokens.len() {
        let keyword = tokens.past_attributes(start);
        let name = match tokens.word(keyword) {
            "var" | "fn" | "struct" | "const" | "override" | "alias" => Some(tokens.past_template(keyword + 1)),
            _ => None,
        };
        let end = end_of(tokens, keyword).clamp(start + 1, tokens.len());
        let name = name.filter(|&name| name < end && tokens.is(name, Kind::Word));
        found.push(Declaration { tokens: start..end, keyword, name });
        start = end;
    }
    found
}

fn end_of(tokens: &Tokens, keyword: usize) -> usize {
    match tokens.word(keyword) {
        "#" => return tokens.index_at(tokens.line_end(tokens.bytes(keyword).start)),
        ";" => return keyword + 1,
        _ => {}
    }

    let mut at = keyword + 1;
    while at < tokens.len() {
        match tokens.word(at) {
            ";" => return at + 1,
            // A new declaration begins, so this one lacks its `;`. Ending here keeps the next one whole.
            "fn" | "struct" | "const" | "override" | "var" | "import" | "#" => return at,
            "{" if tokens.word(keyword) != "import" => {
                let end = tokens.past_brackets(at);
                return end + usize::from(tokens.word(end) == ";");
            }
            "(" | "[" | "{" => at = tokens.past_brackets(at),
            _ => at += 1,
        }
    }
    at
}
