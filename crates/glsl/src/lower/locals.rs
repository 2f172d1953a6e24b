//! Keeps declarations that glslang would leave no trace of: constants, and variables with no first value.

use std::collections::HashSet;
use std::ops::Range;

use shaderkiln_shader::dialect::glsl::UNSET;
use shaderkiln_shader::source::map::{Edit, insert};
use shaderkiln_shader::syntax::glsl::outline::{self, Declaration};
use shaderkiln_shader::syntax::lexer::Tokens;

pub fn edits(tokens: &Tokens, declarations: &[Declaration]) -> Vec<Edit> {
    let locals: Vec<Declaration> = declarations.iter().flat_map(|function| function.locals(tokens)).collect();
    let mut edits = unset_variables(tokens, &locals);

    let mut variables: Vec<&Declaration> =
        declarations.iter().chain(&locals).filter(|found| found.parameters.is_none()).collect();
    variables.sort_by_key(|declaration| declaration.tokens.start);
    edits.extend(needless_consts(tokens, &variables).map(|at| (tokens.bytes(at), String::new())));
    edits
}

/// `float x;` becomes `float unset, x = unset;`. WebGL starts such a variable at zero, in each round of a loop too.
fn unset_variables(tokens: &Tokens, locals: &[Declaration]) -> Vec<Edit> {
    let plain = locals
        .iter()
        .filter(|local| local.parameters.is_none() && local.qualifiers().all(|at| tokens.word(at) != "const"));
    let unset = plain
        .flat_map(|local| &local.declarators)
        .filter(|found| matches!(tokens.word(found.dimensions.end), "," | ";"));

    let mut edits = Vec::new();
    for declarator in unset {
        let twin = format!("{UNSET}{}", declarator.name);
        let dimensions: Vec<&str> = declarator.dimensions.clone().map(|at| tokens.word(at)).collect();
        edits.push(insert(tokens.bytes(declarator.name).start, format!("{twin} {}, ", dimensions.join(" "))));
        edits.push(insert(tokens.bytes(declarator.dimensions.end).start, format!("= {twin} ")));
    }
    edits
}

/// glslang puts a constant's value in place of its name. So `const` stays only where the language demands one.
fn needless_consts<'a>(tokens: &'a Tokens, variables: &[&Declaration]) -> impl Iterator<Item = usize> + 'a {
    let words = |range: Range<usize>| range.map(|at| tokens.word(at));
    let mut needed: HashSet<&str> = HashSet::new();

    let mut at = 0;
    while at < tokens.len() {
        let end = match tokens.word(at) {
            "[" => tokens.past_brackets(at),
            "case" => outline::end_of_list_item(tokens, at, &[":", ";"]),
            "uniform" => outline::end_of_list_item(tokens, at, &[";"]),
            word if word.starts_with("tex")
                && (word.contains("Offset") || word.contains("Gather"))
                && tokens.word(at + 1) == "(" =>
            {
                tokens.past_brackets(at + 1)
            }
            _ => at,
        };
        needed.extend(words(at + 1..end));
        at = end.max(at + 1);
    }

    // A constant is made only from those before it.
    let mut needless = Vec::new();
    for declaration in variables.iter().rev() {
        let Some(qualifier) = declaration.qualifier(tokens, "const") else { continue };
        let has_value = declaration.declarators.iter().all(|declarator| declarator.initializer.is_some());

        if !has_value || declaration.declarators.iter().any(|declarator| needed.contains(tokens.word(declarator.name)))
        {
            needed.extend(words(declaration.tokens.clone()));
        } else {
            needless.push(qualifier);
        }
    }
    needless.into_iter()
}
