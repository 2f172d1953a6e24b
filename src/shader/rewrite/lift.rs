//! Replaces one literal by a value from a buffer, so that dragging it needs no build.

use std::ops::Range;

use super::{Draft, LIFTED, Literal};
use crate::shader::lexer::Tokens;

pub fn add(draft: &mut Draft<'_>, (path, bytes): &Literal) {
    let Some(offset) = draft.shader.code.offset_of(path, bytes.start) else { return };
    let tokens = &draft.tokens;
    // A sign in front, if it is part of the number, is a token of its own.
    let literal = tokens.index_at(offset)..tokens.index_at(offset + bytes.len());
    let value = if tokens.slice(literal.clone()).ends_with('h') { format!("f16({LIFTED})") } else { LIFTED.to_owned() };
    draft.tail += &format!("@group(255) @binding(1) var<storage> {LIFTED}: f32;\n");

    // A `const` cannot read a uniform. Each that depends on the literal gets a variable twin, set on entry.
    let mut twins: Vec<&str> = Vec::new();
    let mut setup = String::new();
    let depends = |range: Range<usize>, names: &[&str]| {
        range.into_iter().any(|at| literal.contains(&at) || tokens.is_free_name(at) && names.contains(&tokens.word(at)))
    };
    let mut waiting: Vec<_> =
        draft.declarations.iter().filter(|found| matches!(found.kind(tokens), "const" | "var" | "override")).collect();
    let mut affected = Vec::new();
    while let Some(index) = waiting.iter().position(|found| depends(found.tokens.clone(), &twins)) {
        let found = waiting.swap_remove(index);
        twins.push(found.name(tokens));
        affected.push(found);
    }
    // Each is set after those that it reads.
    while let Some(index) = affected.iter().position(|found| {
        let unset: Vec<&str> =
            affected.iter().map(|other| other.name(tokens)).filter(|&name| name != found.name(tokens)).collect();
        !found.tokens.clone().any(|at| tokens.is_free_name(at) && unset.contains(&tokens.word(at)))
    }) {
        let found = affected.remove(index);
        let (name, Some(equals)) = (found.name(tokens), tokens.find(found.tokens.clone(), "=")) else { continue };

        let start = if found.kind(tokens) == "var" { tokens.slice(equals + 1..found.tokens.end - 1) } else { name };
        draft.tail += &format!("var<private> _kiln_twin_{name} = {start};\n");
        setup += &format!(
            " _kiln_twin_{name} = {}; ",
            live_text(tokens, equals + 1..found.tokens.end - 1, &literal, &value, &twins)
        );
    }

    for function in draft.declarations.iter().filter(|found| found.kind(tokens) == "fn") {
        let Some(body) = function.body(tokens) else { continue };
        let parameters: Vec<&str> = function.members(tokens).iter().map(|member| tokens.word(member.name)).collect();
        let mut variable = twins.clone();
        for at in body..function.tokens.end {
            if at == literal.start {
                draft.edits.push((tokens.span(literal.clone()), value.clone()));
            } else if tokens.word(at) == "const"
                && depends(at..tokens.find(at..tokens.len(), ";").unwrap_or(at), &variable)
            {
                variable.push(tokens.word(at + 1));
                draft.edits.push((tokens.bytes(at), "let".into()));
            } else if tokens.is_free_name(at)
                && twins.contains(&tokens.word(at))
                && !parameters.contains(&tokens.word(at))
            {
                draft.edits.push((tokens.bytes(at), format!("_kiln_twin_{}", tokens.word(at))));
            }
        }
    }
    draft.at_start_of_entry(&setup);
}

/// An initialiser that reads the uniform and the twins.
fn live_text(tokens: &Tokens, range: Range<usize>, literal: &Range<usize>, value: &str, twins: &[&str]) -> String {
    let piece = |at: usize| {
        let gap = if tokens.bytes(at).end < tokens.bytes(at + 1).start { " " } else { "" };
        match tokens.word(at) {
            _ if at == literal.start => format!("{value} "),
            _ if literal.contains(&at) => String::new(),
            word if tokens.is_free_name(at) && twins.contains(&word) => format!("_kiln_twin_{word}{gap}"),
            word => format!("{word}{gap}"),
        }
    };
    range.map(piece).collect()
}
