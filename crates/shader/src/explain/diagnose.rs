//! Finds the rule that explains an error.

use std::ops::Range;

use shaderkiln_base::Diagnostic;

use super::context::{Context, Explanation};
use super::{calls, declarations, members, names, operators, statements, syntax};
use crate::compile::probe::Prober;
use crate::source::map::MappedText;
use crate::syntax::expression::{self, Expression, Form};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline::Declaration;

/// A longer statement would take too long to go through part by part.
const MAX_TOKENS: usize = 600;

/// What naga has found, and the `bytes` of `code` that it blames. `None` if no rule knows better than it does.
pub fn explain(
    code: &MappedText,
    tokens: &Tokens,
    declarations: &[Declaration],
    message: &str,
    bytes: Range<usize>,
) -> Option<Diagnostic> {
    let cx = Context { code, tokens, prober: Prober::new(tokens, declarations) };
    let blamed = tokens.index_at(bytes.start);
    let statement = expression::statement_around(tokens, blamed);

    let is_unknown_name = message.starts_with("no definition in scope") || message.starts_with("unknown type");
    let is_bad_syntax = ["expected", "unexpected", "name `"].iter().any(|start| message.starts_with(start));

    let found = if is_unknown_name {
        names::unknown(&cx, blamed)
    } else if is_bad_syntax {
        declarations::foreign(&cx, &statement, blamed).or_else(|| syntax::habit(&cx, &statement, blamed))
    } else {
        None
    };
    let found = found
        .or_else(|| declarations::incomplete_type(&cx, blamed))
        .or_else(|| statements::missing_binding(&cx, message, blamed))
        .or_else(|| statements::missing_return(&cx, message, blamed))
        .or_else(|| in_statement(&cx, &statement).filter(|_| !is_unknown_name))
        .or_else(|| (!is_unknown_name && !is_bad_syntax).then(|| further_on(&cx, blamed)).flatten())
        .or_else(|| message.starts_with("expected `;`").then(|| syntax::semicolon_before(&cx, blamed)).flatten())
        .or_else(|| message.starts_with("invalid field").then(|| members::unknown_field(&cx, declarations, blamed)));
    found.filter(|_| !cx.prober.is_spent()).map(|explanation| cx.diagnostic(explanation))
}

/// For a value that is used wrongly, naga may blame the place where that value was made, or only the function.
fn further_on(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let end = cx.prober.function_at(blamed)?.tokens.end;
    let starts = (blamed + 1..end).filter(|&at| matches!(cx.tokens.before(at), ";" | "{" | "}" | "("));
    let statements =
        starts.filter_map(|at| Some(expression::statement_around(cx.tokens, at)).filter(|found| found.start == at));
    statements.take_while(|_| !cx.prober.is_spent()).find_map(|statement| in_statement(cx, &statement))
}

pub(super) fn in_statement(cx: &Context<'_>, statement: &Range<usize>) -> Option<Explanation> {
    let is_code = cx.prober.declaration_at(statement.start).is_some_and(|declaration| {
        let kind = declaration.kind(cx.tokens);
        let is_in_body = kind == "fn" && declaration.body(cx.tokens).is_some_and(|body| body < statement.start);
        is_in_body || matches!(kind, "const" | "var" | "override")
    });
    if !is_code || cx.word(statement.start) == "for" || statement.len() > MAX_TOKENS {
        return None;
    }

    // A statement that could not be read to its end has a fault of syntax, about which naga is right.
    let expressions = expression::expressions_in(cx.tokens, statement.clone());
    let end = expressions.last().map_or(statement.end, |last| last.tokens.end);
    if end + usize::from(matches!(cx.word(end), "++" | "--")) != statement.end {
        return None;
    }

    // Most statements are right, and one probe shows that.
    let is_plain =
        expressions.len() == 2 || end < statement.end || matches!(cx.word(statement.start), "let" | "var" | "const");
    if is_plain && cx.prober.accepts(statement.start, &format!("{};", cx.tokens.slice(statement.clone()))) {
        return None;
    }

    match expressions.iter().find_map(|expression| faulty_part(cx, expression)) {
        Some(part) => in_expression(cx, part),
        None => statements::explain(cx, statement, &expressions),
    }
}

/// The first that is wrong although all its own parts are right.
fn faulty_part<'a>(cx: &Context<'_>, expression: &'a Expression) -> Option<&'a Expression> {
    if cx.type_of(expression).is_some() {
        return None;
    }
    expression.parts.iter().find_map(|part| faulty_part(cx, part)).or(Some(expression))
}

fn in_expression(cx: &Context<'_>, expression: &Expression) -> Option<Explanation> {
    match &expression.form {
        Form::Call(callee) => calls::explain(cx, expression, callee),
        Form::Binary(operator) => operators::binary(cx, expression, *operator),
        Form::Unary => operators::unary(cx, expression),
        Form::Member => members::member(cx, expression),
        Form::Index => members::index(cx, expression),
        Form::Atom | Form::Parentheses | Form::Conditional => None,
    }
}
