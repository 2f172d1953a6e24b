//! The declarations of a file and of its functions, found from tokens alone. All positions are token indices.

use std::ops::Range;

use super::lexer::{Kind, Tokens};

/// A declaration or a directive at the top level of a file.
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

/// A parameter, or a `let`, `var` or `const` in a function.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: usize,
    /// From its keyword to its `;`, or a parameter's name and type.
    pub tokens: Range<usize>,
    pub is_parameter: bool,
}

#[derive(Default)]
struct Scope {
    locals: Vec<Local>,
    /// The header of a `for` loop is a scope of its own, which ends with the loop's body.
    is_for_header: bool,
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

    /// Whether this token of the declaration comes after its opening brace.
    pub fn has_in_body(&self, tokens: &Tokens, token: usize) -> bool {
        self.body(tokens).is_some_and(|body| body < token)
    }

    /// A function's parameters, and its locals whose block is open at this token, outermost first. The last may be
    /// one whose declaration the token is still in.
    pub fn locals_before(&self, tokens: &Tokens, token: usize) -> Vec<Local> {
        let parameter =
            |member: &Member| Local { name: member.name, tokens: member.name..member.tokens.end, is_parameter: true };
        let parameters = self.members(tokens).iter().map(parameter).collect();
        let mut scopes = vec![Scope { locals: parameters, is_for_header: false }];

        for at in self.body(tokens).unwrap_or(token)..token {
            match tokens.word(at) {
                "{" => scopes.push(Scope::default()),
                "for" => scopes.push(Scope { is_for_header: true, ..Scope::default() }),
                "}" => {
                    scopes.pop();
                    scopes.pop_if(|scope| scope.is_for_header);
                    let has_function_ended = scopes.len() <= 1;
                    if has_function_ended {
                        return Vec::new();
                    }
                }
                "let" | "var" | "const" => {
                    let name = tokens.past_template(at + 1);
                    let end = tokens.find(at..tokens.len(), ";").map_or(tokens.len(), |semicolon| semicolon + 1);
                    if tokens.is(name, Kind::Word)
                        && let Some(scope) = scopes.last_mut()
                    {
                        scope.locals.push(Local { name, tokens: at..end, is_parameter: false });
                    }
                }
                _ => {}
            }
        }
        scopes.into_iter().flat_map(|scope| scope.locals).collect()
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
        if tokens.word(arrow) == "->" && arrow + 1 < body { Some(arrow + 1..body) } else { None }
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

/// A number above that of every `@binding` in the text.
pub fn next_binding(tokens: &Tokens) -> u32 {
    let attributes = (0..tokens.len()).filter(|&at| tokens.word(at) == "binding");
    let numbers = attributes.filter_map(|at| tokens.word(at + 2).trim_end_matches(['u', 'i']).parse::<u32>().ok());
    numbers.max().map_or(0, |highest| highest.saturating_add(1))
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
