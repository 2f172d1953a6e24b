//! Finds what each name in a declaration means, by WGSL's rules of scope.
//!
//! A parameter is in scope in the function's body, and not in its signature. A local is in scope from the end of its
//! own declaration to the end of its block. Any other name belongs to the module, or to WGSL itself.

use std::collections::HashMap;
use std::ops::Range;

use crate::syntax::language::KEYWORDS;
use crate::syntax::lexer::{Kind, Tokens};
use crate::syntax::outline::Declaration;

/// The attributes whose arguments are expressions. In any other, such as `@builtin(position)`, a word is no name.
const EXPRESSION_ATTRIBUTES: [&str; 11] = [
    "align",
    "binding",
    "blend_src",
    "group",
    "id",
    "incoming_payload",
    "location",
    "mesh",
    "payload",
    "size",
    "workgroup_size",
];

/// One use of a name, or of a path such as `noise::fbm`.
#[derive(Clone, Debug)]
pub struct Reference {
    pub tokens: Range<usize>,
    /// The token that declares it, if it is a parameter or a local.
    pub local: Option<usize>,
    /// Whether it stands where only a value can: it is not called, and is not part of a type or an attribute.
    pub is_value: bool,
}

#[derive(Debug, Default)]
pub struct Names {
    /// In the order of the text.
    pub references: Vec<Reference>,
    /// The tokens that declare parameters and locals.
    pub locals: Vec<usize>,
}

pub fn resolve(tokens: &Tokens, declaration: &Declaration) -> Names {
    let mut resolver = Resolver { tokens, names: Names::default(), visible: HashMap::new(), blocks: Vec::new() };
    let all = declaration.tokens.clone();
    let members: Vec<usize> = declaration.members(tokens).iter().map(|member| member.name).collect();
    let declared: Vec<usize> = declaration.name.into_iter().chain(members.iter().copied()).collect();

    match declaration.kind(tokens) {
        "import" | "enable" | "requires" | "diagnostic" => {}
        "fn" => {
            let body = declaration.body(tokens).unwrap_or(all.end);
            resolver.types(all.start..body, &declared);
            resolver.blocks.push(Block::default());
            for parameter in members {
                resolver.declare(parameter);
            }
            resolver.statements(body..all.end);
        }
        "struct" | "alias" => resolver.types(all, &declared),
        _ => {
            let initializer = tokens.find(all.clone(), "=").unwrap_or(all.end);
            resolver.types(all.start..initializer, &declared);
            resolver.statements(initializer..all.end);
        }
    }
    resolver.names
}

#[derive(Default)]
struct Block<'a> {
    declared: Vec<&'a str>,
    /// The header of a `for` loop is a scope of its own, which ends with the loop's body.
    is_for_header: bool,
}

struct Resolver<'a> {
    tokens: &'a Tokens,
    names: Names,
    /// For each name, the tokens of its declarations that are in scope, the innermost last.
    visible: HashMap<&'a str, Vec<usize>>,
    blocks: Vec<Block<'a>>,
}

impl Resolver<'_> {
    /// Reads tokens that hold types and attributes. `declared` lists those that declare a name, in order.
    fn types(&mut self, range: Range<usize>, declared: &[usize]) {
        let mut at = range.start;
        while at < range.end {
            at = if declared.binary_search(&at).is_ok() { at + 1 } else { self.token(at, false) };
        }
    }

    fn statements(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        let mut template_depth = 0;
        // A local that has been named, and comes into scope at the next `;`.
        let mut pending: Option<usize> = None;

        let mut at = range.start;
        while at < range.end {
            template_depth +=
                i32::from(tokens.is(at, Kind::TemplateStart)) - i32::from(tokens.is(at, Kind::TemplateEnd));
            match tokens.word(at) {
                "let" | "var" | "const" => pending = Some(tokens.past_template(at + 1)),
                ";" if let Some(name) = pending.take() => self.declare(name),
                "for" => self.blocks.push(Block { is_for_header: true, ..Block::default() }),
                "{" => self.blocks.push(Block::default()),
                "}" => {
                    self.close_block();
                    if self.blocks.last().is_some_and(|block| block.is_for_header) {
                        self.close_block();
                    }
                }
                _ => {}
            }

            let may_be_value = template_depth == 0 && tokens.before(at) != ":";
            at = if pending == Some(at) { at + 1 } else { self.token(at, may_be_value) };
        }
    }

    /// Notes the reference that starts at this token, if one does. Returns the next token to read.
    fn token(&mut self, at: usize, may_be_value: bool) -> usize {
        let tokens = self.tokens;
        let word = tokens.word(at);
        match word {
            "@" if EXPRESSION_ATTRIBUTES.contains(&tokens.word(at + 1)) => return at + 2,
            "@" => return tokens.past_attribute(at),
            _ if !tokens.is(at, Kind::Word) || tokens.before(at) == "." => return at + 1,
            _ => {}
        }

        let mut end = at + 1;
        while tokens.word(end) == "::" && tokens.is(end + 1, Kind::Word) {
            end += 2;
        }
        let is_path = end > at + 1;

        if is_path || !(word == "_" || KEYWORDS.contains(&word)) {
            let declarations = if is_path { None } else { self.visible.get(word) };
            self.names.references.push(Reference {
                tokens: at..end,
                local: declarations.and_then(|declarations| declarations.last().copied()),
                is_value: may_be_value && tokens.word(end) != "(" && !tokens.is(end, Kind::TemplateStart),
            });
        }
        end
    }

    fn declare(&mut self, token: usize) {
        let name = self.tokens.word(token);
        if let Some(block) = self.blocks.last_mut() {
            block.declared.push(name);
            self.visible.entry(name).or_default().push(token);
            self.names.locals.push(token);
        }
    }

    fn close_block(&mut self) {
        for name in self.blocks.pop().unwrap_or_default().declared {
            self.visible.get_mut(name).and_then(Vec::pop);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::outline;

    /// Each reference, with the number of the local that it means.
    fn references(text: &str) -> String {
        let tokens = Tokens::new(text.into());
        let names = resolve(&tokens, &outline::declarations(&tokens)[0]);
        let describe = |reference: &Reference| {
            let local = names.locals.iter().position(|&token| reference.local == Some(token));
            tokens.slice(reference.tokens.clone()).to_owned() + &local.map_or(String::new(), |nth| format!("#{nth}"))
        };
        names.references.iter().map(describe).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn names_follow_the_rules_of_scope() {
        for (text, expected) in [
            ("fn f(ray: ray) -> ray { return ray; }", "ray ray ray#0"),
            ("fn f() { let a = a; { var<function> a: a = a; a = 1; } _ = a; }", "a function a#0 a#0 a#1 a#0"),
            ("fn f() { for (var i = i; i < n; i++) { let n = i; } g(i, n); }", "i i#0 n i#0 i#0 g i n"),
            ("fn f() { loop { let a = 1; continuing { break if a > b.a; } } _ = a; }", "a#0 b a"),
            ("fn f(m: i32) { switch m { case K, default: { m::g(m); } } }", "i32 m#0 K m::g m#0"),
            ("struct S { @builtin(position) S: vec4f, @location(L) L: array<T, N> }", "vec4f L array T N"),
            ("@group(G) @range(a, b) var<uniform> u: package::m::U;", "G uniform package::m::U"),
        ] {
            assert_eq!(references(text), expected, "{text}");
        }
    }
}
