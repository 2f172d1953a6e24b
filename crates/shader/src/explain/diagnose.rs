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

/// What kind of fault naga has found. It keeps its own kinds private, so `of` is the one place that reads its message.
enum ErrorKind {
    UnknownName,
    UnknownField,
    MissingSemicolon,
    Syntax,
    MissingReturn,
    MissingBinding,
    Other,
}

impl ErrorKind {
    fn of(message: &str) -> Self {
        if message.starts_with("no definition in scope") || message.starts_with("unknown type") {
            Self::UnknownName
        } else if message.starts_with("invalid field") {
            Self::UnknownField
        } else if message.starts_with("expected `;`") {
            Self::MissingSemicolon
        } else if ["expected", "unexpected", "name `"].iter().any(|start| message.starts_with(start)) {
            Self::Syntax
        } else if message.contains("None does not match") {
            Self::MissingReturn
        } else if message.contains("binding") || message.contains("position") {
            Self::MissingBinding
        } else {
            Self::Other
        }
    }
}

/// Explains naga's `message`, which blames these `bytes` of `code`. `None` if no rule knows better than naga does.
pub fn explain(
    code: &MappedText,
    tokens: &Tokens,
    declarations: &[Declaration],
    message: &str,
    bytes: Range<usize>,
) -> Option<Diagnostic> {
    let cx = Context { code, tokens, prober: Prober::new(tokens, declarations) };
    let explanation = try_rules(&cx, ErrorKind::of(message), tokens.index_at(bytes.start))?;
    if cx.prober.is_spent() { None } else { Some(cx.diagnostic(explanation)) }
}

/// The first rule that has an explanation wins.
fn try_rules(cx: &Context<'_>, kind: ErrorKind, blamed: usize) -> Option<Explanation> {
    let statement = &expression::statement_around(cx.tokens, blamed);
    let incomplete_type = || declarations::incomplete_type(cx, blamed);
    let wrong_type = || in_statement(cx, statement).or_else(|| further_on(cx, blamed));
    let wrong_syntax = || {
        declarations::foreign(cx, statement, blamed)
            .or_else(|| syntax::foreign(cx, statement, blamed))
            .or_else(incomplete_type)
            .or_else(|| in_statement(cx, statement))
    };

    match kind {
        ErrorKind::UnknownName => names::unknown(cx, blamed).or_else(incomplete_type),
        ErrorKind::UnknownField => {
            incomplete_type().or_else(wrong_type).or_else(|| Some(members::unknown_field(cx, blamed)))
        }
        ErrorKind::MissingSemicolon => wrong_syntax().or_else(|| syntax::semicolon_before(cx, blamed)),
        ErrorKind::Syntax => wrong_syntax(),
        ErrorKind::MissingReturn => {
            incomplete_type().or_else(|| statements::missing_return(cx, blamed)).or_else(wrong_type)
        }
        ErrorKind::MissingBinding => {
            incomplete_type().or_else(|| statements::missing_binding(cx, blamed)).or_else(wrong_type)
        }
        ErrorKind::Other => incomplete_type().or_else(wrong_type),
    }
}

/// For a value that is used wrongly, naga may blame the place where that value was made, or only the function.
fn further_on(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let end = cx.prober.function_at(blamed)?.tokens.end;
    for start in (blamed + 1..end).filter(|&at| matches!(cx.tokens.before(at), ";" | "{" | "}" | "(")) {
        if cx.prober.is_spent() {
            break;
        }
        let statement = expression::statement_around(cx.tokens, start);
        if statement.start == start
            && let Some(explanation) = in_statement(cx, &statement)
        {
            return Some(explanation);
        }
    }
    None
}

pub(super) fn in_statement(cx: &Context<'_>, statement: &Range<usize>) -> Option<Explanation> {
    let is_code = cx.prober.declaration_at(statement.start).is_some_and(|declaration| {
        let kind = declaration.kind(cx.tokens);
        let is_in_body = kind == "fn" && declaration.has_in_body(cx.tokens, statement.start);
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

/// The first part that is wrong although all its own parts are right.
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
