//! Refuses code that would overflow naga's stack or keep a driver's compiler busy for minutes.

use std::collections::HashMap;

use naga::{AddressSpace, Block, Function, Module, Statement};

use super::lexer::{Kind, Tokens};
use super::mapped::MappedText;
use super::outline::Declaration;
use crate::base::{Diagnostic, limits};

/// What one level of brackets has seen since its last `;` or `,`.
#[derive(Clone, Copy, Default)]
struct Level {
    operators: usize,
    else_ifs: usize,
    templates: usize,
}

/// Runs before parsing. Counts carry into brackets, because naga's recursion does.
pub fn check_text(code: &MappedText, tokens: &Tokens) -> Result<(), Diagnostic> {
    limits::SHADER_BYTES.check(code.text.len()).map_err(|error| Diagnostic::error(error).at(code.location(0..0)))?;
    let (mut outer, mut level) = (Vec::<Level>::new(), Level::default());
    for index in 0..tokens.len() {
        let base = outer.last().copied().unwrap_or_default();
        match tokens.word(index) {
            "(" | "[" | "{" => outer.push(level),
            ")" => level = outer.pop().unwrap_or_default(),
            "]" => level = outer.pop().map(|held| Level { operators: held.operators + 1, ..held }).unwrap_or_default(),
            "}" => {
                level = outer.pop().unwrap_or_default();
                level.operators = 0;
            }
            ";" => level = Level { operators: 0, ..base },
            "," => level.operators = base.operators,
            "if" if tokens.before(index) == "else" => level.else_ifs += 1,
            "if" => level.else_ifs = base.else_ifs,
            "array" | "ptr" if tokens.word(index + 1) == "<" => level.templates += 1,
            ">" if level.templates > 0 => level.templates -= 1,
            _ if tokens.is(index, Kind::Sign) => level.operators += 1,
            _ => {}
        }
        limits::NESTING
            .check(outer.len() + level.templates)
            .and(limits::EXPRESSION_LENGTH.check(level.operators))
            .and(limits::ELSE_IFS.check(level.else_ifs))
            .map_err(|error| Diagnostic::error(error).at(code.location(tokens.bytes(index))))?;
    }
    Ok(())
}

/// Structs or constants that hold each other can double again and again, and naga goes through every part.
pub fn check_parts(code: &MappedText, tokens: &Tokens, declarations: &[Declaration]) -> Result<(), Diagnostic> {
    let wholes = declarations.iter().filter(|found| matches!(found.kind(tokens), "struct" | "const"));
    let mut counter =
        Parts { tokens, wholes: wholes.map(|found| (found.name(tokens), found)).collect(), known: HashMap::new() };
    for name in declarations.iter().filter_map(|found| found.name) {
        let checked = limits::PARTS.check(counter.count(tokens.word(name)));
        checked.map_err(|error| Diagnostic::error(error).at(code.location(tokens.bytes(name))))?;
    }
    Ok(())
}

struct Parts<'a> {
    tokens: &'a Tokens,
    wholes: HashMap<&'a str, &'a Declaration>,
    known: HashMap<&'a str, u64>,
}

impl<'a> Parts<'a> {
    fn count(&mut self, name: &'a str) -> u64 {
        let (tokens, Some(&whole)) = (self.tokens, self.wholes.get(name)) else { return 0 };
        if let Some(&count) = self.known.get(name) {
            return count;
        }
        // One that holds itself is naga's to report.
        self.known.insert(name, 1);
        let is_struct = whole.kind(tokens) == "struct";
        let value = tokens.find(whole.tokens.clone(), "=").map_or("", |equals| tokens.word(equals + 1));
        let holds_others = is_struct || value == "array" || self.wholes.contains_key(value);
        // A member's type or a whole argument, and not a term of a sum or an array's length.
        let is_held = |&at: &usize| match (tokens.before(at), tokens.word(at + 1)) {
            (":" | "<", "," | "}" | ">") => is_struct,
            ("(" | "," | "=", "," | ")" | ";") => !is_struct,
            _ => false,
        };
        let held = whole.tokens.clone().filter(|_| holds_others).filter(is_held);
        let count = held.map(|at| self.count(tokens.word(at)).max(1)).fold(0, u64::saturating_add);
        self.known.insert(name, count);
        count
    }
}

/// The bracket that spoils a file, if one does.
pub fn unbalanced(tokens: &Tokens) -> Option<(usize, String)> {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..tokens.len() {
        let wanted = match tokens.word(index) {
            "(" | "[" | "{" => {
                open.push(index);
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };
        match open.pop() {
            Some(at) if tokens.word(at) == wanted => {}
            Some(at) if tokens.word(at) != "{" => {
                return Some((at, format!("this `{}` is never closed", tokens.word(at))));
            }
            _ => return Some((index, format!("this `{}` closes nothing", tokens.word(index)))),
        }
    }
    open.pop().map(|at| (at, format!("this `{}` is never closed", tokens.word(at))))
}

/// Runs after parsing.
pub fn check_module(code: &MappedText, module: &Module) -> Result<(), Diagnostic> {
    let refuse = |span: naga::Span, error: limits::LimitError| {
        Diagnostic::error(error).at(code.location(span.to_range().unwrap_or(0..0)))
    };
    let size = |ty: naga::Handle<naga::Type>| module.types[ty].inner.try_size(module.to_ctx()).unwrap_or(u32::MAX);
    for (handle, variable) in module.global_variables.iter() {
        let limit = match variable.space {
            AddressSpace::Uniform => limits::UNIFORM_BYTES,
            AddressSpace::Storage { .. } => limits::BUFFER_BYTES,
            _ => limits::VARIABLE_BYTES,
        };
        limit.check(size(variable.ty)).map_err(|error| refuse(module.global_variables.get_span(handle), error))?;
    }
    let mut inlined_sizes: Vec<u64> = Vec::new();
    for function in functions(module) {
        let locals =
            function.local_variables.iter().map(|(at, local)| (function.local_variables.get_span(at), local.ty));
        let values = function.expressions.iter().filter_map(|(at, expression)| match *expression {
            naga::Expression::ZeroValue(ty) | naga::Expression::Compose { ty, .. } => {
                Some((function.expressions.get_span(at), ty))
            }
            naga::Expression::Constant(constant) => {
                Some((function.expressions.get_span(at), module.constants[constant].ty))
            }
            _ => None,
        });
        for (span, ty) in locals.chain(values) {
            limits::VARIABLE_BYTES.check(size(ty)).map_err(|error| refuse(span, error))?;
        }
        let (mut total, mut last) = (function.expressions.len() as u64, naga::Span::UNDEFINED);
        visit(&function.body, &mut |statement, span| {
            last = span;
            if let Statement::Call { function: called, .. } = statement {
                total += 1 + inlined_sizes.get(called.index()).copied().unwrap_or(0);
            }
        });
        limits::INLINED_SIZE.check(total).map_err(|error| refuse(last, error))?;
        inlined_sizes.push(total);
    }
    Ok(())
}

/// Helpers, each after those that it calls, and then entry points.
pub fn functions(module: &Module) -> impl Iterator<Item = &Function> {
    module.functions.iter().map(|(_, function)| function).chain(module.entry_points.iter().map(|entry| &entry.function))
}

/// Every statement, in the order of the text.
pub fn visit(block: &Block, each: &mut impl FnMut(&Statement, naga::Span)) {
    for (statement, span) in block.span_iter() {
        each(statement, *span);
        let inner: Vec<&Block> = match statement {
            Statement::Block(body) => vec![body],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop { body, continuing, .. } => vec![body, continuing],
            Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            _ => Vec::new(),
        };
        inner.into_iter().for_each(|block| visit(block, each));
    }
}

/// GLSL macros that use each other can double the text again and again.
pub fn check_macros(code: &MappedText, tokens: &Tokens) -> Result<(), Diagnostic> {
    let defines = (0..tokens.len()).filter(|&at| tokens.word(at) == "#" && tokens.word(at + 1) == "define");
    let defines: Vec<_> =
        defines.map(|at| (at + 2, at + 3..tokens.index_at(tokens.line_end(tokens.bytes(at).start)))).collect();
    let mut lengths = HashMap::<&str, u64>::new();
    // A macro may use one that is defined later, so lengths settle over several rounds.
    for _ in 0..defines.len().min(limits::NESTING.max as usize) {
        for (name, body) in &defines {
            let others = body.clone().filter(|&at| tokens.word(at) != tokens.word(*name));
            let length = others.map(|at| lengths.get(tokens.word(at)).copied().unwrap_or(1)).sum();
            let checked = limits::INLINED_SIZE.check(length);
            checked.map_err(|error| Diagnostic::error(error).at(code.location(tokens.bytes(*name))))?;
            lengths.insert(tokens.word(*name), length);
        }
    }
    Ok(())
}
