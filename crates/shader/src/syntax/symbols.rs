//! The names that a shader declares, for completion and going to a definition.

use std::collections::HashMap;
use std::ops::Range;

use shaderkiln_base::SourceFile;

use super::lexer::Tokens;
use super::outline::{self, Declaration, Member};

#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    pub name: String,
    /// A variable's type, or a function's parameters and result.
    pub detail: String,
    /// The type that `name.` or `name(…).` has members of.
    pub ty: String,
    pub bytes: Range<usize>,
    /// The file that has those bytes, unless they are in the text that the symbol was read from.
    pub file: Option<SourceFile>,
}

#[derive(Debug, Default)]
pub struct Symbols {
    pub globals: Vec<Symbol>,
    /// By the name of the struct.
    pub members: HashMap<String, Vec<Symbol>>,
}

impl Symbols {
    pub fn new(tokens: &Tokens, declarations: &[Declaration]) -> Self {
        let mut symbols = Self::default();
        for declaration in declarations {
            let Some(name) = declaration.name else { continue };
            let mut symbol = variable(tokens, name);
            match declaration.kind(tokens) {
                "struct" => {
                    let members =
                        declaration.members(tokens).iter().map(|member| variable(tokens, member.name)).collect();
                    symbols.members.insert(symbol.name.clone(), members);
                    symbol.detail = "struct".into();
                    symbol.ty = symbol.name.clone();
                }
                "fn" => {
                    let typed = |member: &Member| {
                        format!("{}: {}", tokens.word(member.name), tokens.slice(member.type_tokens()))
                    };
                    let parameters: Vec<String> = declaration.members(tokens).iter().map(typed).collect();
                    let result = declaration.result_type(tokens);
                    symbol.ty = result.map_or("", |result| tokens.slice(result)).to_owned();
                    let arrow = if symbol.ty.is_empty() { "" } else { " -> " };
                    symbol.detail = format!("({}){arrow}{}", parameters.join(", "), symbol.ty);
                }
                _ => {}
            }
            symbols.globals.push(symbol);
        }
        symbols
    }

    /// The members of the value of `path`, such as `["scene", "lights"]`, given the locals in scope.
    pub fn members_of(&self, locals: &[Symbol], path: &[&str]) -> Option<&[Symbol]> {
        Some(&self.members[self.struct_of(locals, path)?])
    }

    /// The name of the struct that the value of `path` is, or is an array of.
    pub fn struct_of(&self, locals: &[Symbol], path: &[&str]) -> Option<&str> {
        let (first, rest) = path.split_first()?;
        let global = |name: &str| self.globals.iter().find(|symbol| symbol.name == name);
        let mut ty = &locals.iter().rev().find(|symbol| symbol.name == *first).or_else(|| global(first))?.ty;
        // `let hit = march(…)` has the type that `march` returns.
        ty = global(ty).map_or(ty, |called| &called.ty);
        for name in rest {
            ty = &self.members.get(element(ty))?.iter().find(|member| member.name == *name)?.ty;
        }
        self.members.get_key_value(element(ty)).map(|(name, _)| name.as_str())
    }
}

/// `Light` for `array<Light, 8>`.
fn element(mut ty: &str) -> &str {
    while let Some(inner) = ty.strip_prefix("array<") {
        ty = inner;
    }
    ty.split([',', '>']).next().unwrap_or(ty).trim()
}

/// The variable, parameter or member whose name is the token `name`.
fn variable(tokens: &Tokens, name: usize) -> Symbol {
    let (detail, ty) = match tokens.word(name + 1) {
        ":" => {
            let written = tokens.slice(name + 2..tokens.past_template(name + 3));
            (written, written)
        }
        // The value may start with a struct or a function, which `members_of` follows.
        "=" => ("", tokens.word(name + 2)),
        _ => ("", ""),
    };
    Symbol {
        name: tokens.word(name).into(),
        detail: detail.into(),
        ty: ty.into(),
        bytes: tokens.bytes(name),
        file: None,
    }
}

/// The parameters and variables in scope at `offset`, outermost first. Only the function around it is read.
pub fn locals(text: &str, offset: usize) -> Vec<Symbol> {
    let is_keyword = |&at: &usize| !text[..at].ends_with(super::lexer::is_word_char);
    let start = text[..offset].rmatch_indices("fn ").map(|found| found.0).find(is_keyword).unwrap_or(offset);
    let tokens = Tokens::new(text[start..offset].into());

    let declarations = outline::declarations(&tokens);
    let Some(function) = declarations.first() else { return Vec::new() };

    let mut symbols = Vec::new();
    for local in function.locals_before(&tokens, tokens.len()) {
        let symbol = variable(&tokens, local.name);
        symbols.push(Symbol { bytes: start + symbol.bytes.start..start + symbol.bytes.end, ..symbol });
    }
    symbols
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_locals_at_the_end_of_a_half_written_function_are_those_in_scope() {
        for (text, expected) in [
            ("fn f(a: f32) { let b = 1; { let c = 2; } if a > 0 { var d: f32; ", "a b d"),
            ("fn f() { var<function> a: f32; ", "a"),
            ("fn f() { for (var i = 0; i < 2; i++) { let a = i; ", "i a"),
            ("fn f() { for (var i = 0; i < 2; i++) { let a = i; } let b = ", "b"),
            ("fn f() { let a = g(1)); let b = (2; let ", "a b"),
            ("fn f(a: f32) { let b = a; } const c = ", ""),
        ] {
            let names: Vec<String> = locals(text, text.len()).into_iter().map(|local| local.name).collect();
            assert_eq!(names.join(" "), expected, "{text}");
        }
    }
}
