//! The names that GLSL declares, for completion and going to a definition.

use std::ops::Range;

use shaderkiln_base::SourceFile;

use super::lexer;
use super::outline::{self, Declaration, Parameter};
use crate::syntax::lexer::Tokens;
use crate::syntax::symbols::{Symbol, Symbols};

/// The top-level names, the macros, and the members of structs.
pub fn globals(file: &SourceFile) -> Symbols {
    let tokens = &lexer::tokens(file.text.clone());
    let mut symbols = Symbols::default();

    for declaration in outline::declarations(tokens) {
        if let Some(name) = declaration.type_name(tokens) {
            let members = declaration.members(tokens).iter().flat_map(|member| declared(tokens, member)).collect();
            symbols.members.insert(tokens.word(name).to_owned(), members);
            symbols.globals.push(Symbol { detail: "struct".into(), ..symbol(tokens, name..name + 1, name) });
        }
        if tokens.word(declaration.tokens.start) != "precision" {
            symbols.globals.extend(declared(tokens, &declaration));
        }
    }

    let macros = (1..tokens.len()).filter(|&at| tokens.word(at) == "define" && tokens.before(at) == "#");
    symbols.globals.extend(macros.map(|at| Symbol { detail: "macro".into(), ..symbol(tokens, at..at, at + 1) }));

    for symbol in symbols.globals.iter_mut().chain(symbols.members.values_mut().flatten()) {
        symbol.file = Some(file.clone());
    }
    symbols
}

/// The parameters and variables in scope at `offset`, outermost first.
pub fn locals(text: &str, offset: usize) -> Vec<Symbol> {
    let tokens = lexer::tokens(text[..offset].into());
    let Some(function) = outline::declarations(&tokens).pop() else { return Vec::new() };

    // The braces that are still open at the end.
    let mut open: Vec<usize> = Vec::new();
    let mut closed: Vec<Range<usize>> = Vec::new();
    for at in function.body.unwrap_or(tokens.len())..tokens.len() {
        match tokens.word(at) {
            "{" => open.push(at),
            "}" => closed.extend(open.pop().map(|start| start..at)),
            _ => {}
        }
    }
    if open.is_empty() {
        return Vec::new();
    }

    let parameters =
        function.named_parameters(&tokens).into_iter().map(|Parameter { ty, name }| symbol(&tokens, ty, name));
    let mut locals = function.locals(&tokens);
    locals.retain(|local| !closed.iter().any(|block| block.contains(&local.tokens.start)));
    parameters.chain(locals.iter().flat_map(|local| declared(&tokens, local))).collect()
}

fn declared(tokens: &Tokens, declaration: &Declaration) -> Vec<Symbol> {
    let ty = declaration.type_name(tokens).map_or(declaration.ty.clone(), |name| name..name + 1);
    let mut symbols: Vec<Symbol> =
        declaration.declarators.iter().map(|declarator| symbol(tokens, ty.clone(), declarator.name)).collect();

    if declaration.parameters.is_some()
        && let Some(function) = symbols.first_mut()
    {
        let typed = |Parameter { ty, name }| format!("{} {}", tokens.word(ty.start), tokens.word(name));
        let parameters: Vec<String> = declaration.named_parameters(tokens).into_iter().map(typed).collect();
        function.detail = format!("({}) -> {}", parameters.join(", "), function.ty);
    }
    symbols
}

fn symbol(tokens: &Tokens, ty: Range<usize>, name: usize) -> Symbol {
    Symbol {
        name: tokens.word(name).to_owned(),
        detail: ty.clone().map(|at| tokens.word(at)).collect(),
        ty: tokens.word(ty.start).to_owned(),
        bytes: tokens.bytes(name),
        file: None,
    }
}
