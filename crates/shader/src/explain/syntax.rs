//! The syntax of C and other languages, in statements and expressions.

use std::ops::Range;

use super::context::{Context, Explanation, Snippet, code};
use super::foreign;
use crate::syntax::expression::{self, Expression, Form};
use crate::syntax::lexer::Kind;

/// `blamed` is the token that naga did not expect.
pub fn foreign(cx: &Context<'_>, statement: &Range<usize>, blamed: usize) -> Option<Explanation> {
    conditional(cx, statement, blamed)
        .or_else(|| missing_braces(cx, blamed))
        .or_else(|| cast(cx, blamed))
        .or_else(|| method(cx, statement, blamed))
        .or_else(|| foreign_word(cx, statement, blamed))
        .or_else(|| missing_semicolon(cx, blamed))
}

/// The `(` that the `)` at this token closes.
fn opening(cx: &Context<'_>, close: usize) -> Option<usize> {
    let mut depth = 0;
    (0..=close).rev().find(|&at| {
        depth += i32::from(cx.word(at) == ")") - i32::from(cx.word(at) == "(");
        depth == 0
    })
}

fn conditional(cx: &Context<'_>, statement: &Range<usize>, blamed: usize) -> Option<Explanation> {
    if cx.word(blamed) != "?" {
        return None;
    }
    let explanation = Explanation::new(blamed..blamed + 1, "WGSL has no `? :`");
    let expressions = expression::expressions_in(cx.tokens, statement.clone());
    let Some(whole) =
        expressions.iter().find_map(|found| found.at(blamed)).filter(|found| found.form == Form::Conditional)
    else {
        return Some(explanation.help("write `select(if_false, if_true, condition)`"));
    };

    let arguments = Snippet::joined(whole.parts.iter().rev().map(|part| cx.of(part.without_parentheses())), ", ");
    Some(
        explanation
            .write(whole.tokens.clone(), code!["select(", arguments, ")"])
            .also(", with the value for false first"),
    )
}

fn missing_braces(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let keyword = match cx.tokens.before(blamed) {
        ")" => cx.tokens.before(opening(cx, blamed - 1)?),
        "else" => "else",
        _ => return None,
    };
    if !matches!(keyword, "if" | "for" | "while" | "else") || !cx.tokens.is(blamed, Kind::Word) {
        return None;
    }

    let explanation =
        Explanation::new(blamed..blamed + 1, format!("in WGSL the body of `{keyword}` always has braces"));
    let end = (blamed..cx.tokens.len()).find(|&at| matches!(cx.word(at), ";" | "{" | "}"))?;
    if cx.word(end) != ";" || matches!(cx.word(blamed), "for" | "if" | "while") {
        return Some(explanation.help("put `{` and `}` around it"));
    }
    Some(explanation.write(blamed..end + 1, code!["{ ", cx.snippet(blamed..end + 1), " }"]))
}

/// `(float)x`
fn cast(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let start = blamed.checked_sub(3).filter(|&start| cx.word(start) == "(" && cx.word(start + 2) == ")")?;
    let ty = match cx.word(start + 1) {
        own @ ("f32" | "i32" | "u32") => own.to_owned(),
        other => foreign::type_named(other)?,
    };
    let value = Expression::read_operand(cx.tokens, blamed)?;

    let whole = start..value.tokens.end;
    Some(
        Explanation::new(whole.clone(), "in WGSL a conversion is written as a call")
            .write(whole, code![ty, "(", cx.of(&value), ")"]),
    )
}

/// `texture.Sample(sampler, uv)` and `list.length()`
fn method(cx: &Context<'_>, statement: &Range<usize>, open: usize) -> Option<Explanation> {
    let dot = open.checked_sub(2).filter(|&dot| cx.word(dot) == "." && cx.word(open) == "(")?;
    let member = statement
        .clone()
        .filter_map(|at| Expression::read_operand(cx.tokens, at))
        .find(|found| found.tokens.end == open && found.form == Form::Member)?;
    let (arguments, end) = expression::arguments(cx.tokens, open)?;
    let owner = &member.parts[0];
    let name = cx.word(dot + 1);

    let explanation = Explanation::new(dot + 1..open, "WGSL has no methods");
    let all = Snippet::joined(std::iter::once(owner).chain(&arguments).map(|argument| cx.of(argument)), ", ");
    let mut calls = vec![code![foreign::sampling(name).unwrap_or(name), "(", all, ")"]];
    if name == "length" {
        calls.push(code!["arrayLength(&", cx.operand(owner), ")"]);
    }
    Some(match calls.into_iter().find(|call| cx.fits(open, call)) {
        Some(call) => explanation.write(member.tokens.start..end, call),
        None => explanation.help("call a function, with this as its first argument"),
    })
}

fn foreign_word(cx: &Context<'_>, statement: &Range<usize>, blamed: usize) -> Option<Explanation> {
    let here = blamed..blamed + 1;
    let first = statement.start..statement.start + 1;
    let lacks = |place: &Range<usize>| {
        Explanation::new(place.clone(), format!("WGSL has no `{}`", cx.snippet(place.clone()).own))
    };

    Some(match (cx.word(statement.start), cx.tokens.before(blamed), cx.word(blamed)) {
        (sign @ ("++" | "--"), ..) => {
            let operand = Expression::read_operand(cx.tokens, statement.start + 1)?;
            let explanation = Explanation::new(first, format!("in WGSL `{sign}` comes after the variable"));
            explanation.write(statement.start..operand.tokens.end, code![cx.of(&operand), sign])
        }
        (_, _, sign @ ("++" | "--")) => {
            Explanation::new(here, format!("in WGSL `{sign}` is a statement, and has no value"))
                .help("put it on a line of its own")
        }
        ("do", ..) => lacks(&first).help("write `loop { …; if !condition { break; } }`"),
        ("elif" | "elseif" | "elsif", ..) => lacks(&first).write(first.clone(), "else if"),
        ("cbuffer" | "uniform" | "layout", ..) => {
            lacks(&first).help("declare a struct, and then `@group(0) @binding(0) var<uniform> name: ThatStruct;`")
        }
        ("let", ..) if cx.word(first.end) == "mut" => {
            let both = first.start..first.end + 1;
            lacks(&both).write(both.clone(), "var")
        }
        ("let", "" | ";" | "}", "let") if cx.prober.function_at(blamed).is_none() => {
            Explanation::new(here.clone(), "`let` works only inside a function").write(here, "const")
        }
        ("let", _, ";")
            if blamed == first.end + 1
                || cx.word(first.end + 1) == ":" && cx.tokens.find(statement.clone(), "=").is_none() =>
        {
            Explanation::new(first.clone(), "a `let` needs its value at once").write(first, "var")
        }
        ("case" | "default", ":", _) => Explanation::new(here, "in WGSL the body of a `case` has braces")
            .help("write `case 1: { … }`. It needs no `break`"),
        ("if" | "while" | "else", _, "=") => {
            Explanation::new(here.clone(), "`=` assigns, and cannot be a condition").write(here, "==")
        }
        (_, "^", "^") => {
            let both = blamed - 1..blamed + 1;
            lacks(&both).write(both.clone(), "!=")
        }
        (_, ")", ":") => {
            Explanation::new(here, "WGSL has no semantics").help("write the result as `-> @location(0) vec4f`")
        }
        (_, "=", "{") => Explanation::new(here, "WGSL has no list in braces")
            .help("write `array(a, b, c)`, or the name of the struct and its fields in parentheses"),
        _ => return None,
    })
}

/// naga blames the start of the next line.
fn missing_semicolon(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let last = blamed.checked_sub(1)?;
    let statement = expression::statement_around(cx.tokens, last);

    let keyword = cx.word(cx.tokens.past_attributes(statement.start));
    let opens_block = matches!(keyword, "if" | "else" | "while" | "switch" | "fn" | "struct");
    let expressions = expression::expressions_in(cx.tokens, statement.clone());
    let is_whole = match expressions.last() {
        Some(found) => {
            found.tokens.end == blamed
                && (expressions.len() == 2
                    || found.tokens.start > statement.start
                    || matches!(found.form, Form::Call(_)))
        }
        None => keyword == "var",
    };
    let is_in_struct = cx.prober.declaration_at(last).is_some_and(|found| found.kind(cx.tokens) == "struct");

    if is_whole && !opens_block && !is_in_struct { semicolon_before(cx, blamed) } else { None }
}

/// Asks for a `;` before this token, but only where a line or a block ends.
pub fn semicolon_before(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let place = blamed.checked_sub(1).filter(|&last| cx.word(last) != ";")?..blamed;
    let is_on_next_line = cx.tokens.line_end(cx.tokens.bytes(place.start).end) < cx.tokens.bytes(blamed).start;
    if !is_on_next_line && cx.word(blamed) != "}" {
        return None;
    }

    let explanation = Explanation::new(place.clone(), "a `;` is missing after this").help("add it");
    Some(explanation.edit(place.clone(), code![cx.snippet(place), ";"]))
}
