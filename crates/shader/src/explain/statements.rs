//! Statements whose expressions are right by themselves, and functions that lack something.

use std::ops::Range;

use super::assignments;
use super::coercion::with_cure;
use super::context::{Context, Explanation, code};
use crate::compile::value_type::Plain;
use crate::syntax::expression::{self, Expression, Form};
use crate::syntax::outline::Declaration;

pub fn explain(cx: &Context<'_>, statement: &Range<usize>, expressions: &[Expression]) -> Option<Explanation> {
    let keyword = cx.tokens.past_attributes(statement.start);

    match (cx.word(keyword), expressions) {
        ("return", _) => returned(cx, statement, expressions.first()),
        ("let" | "var" | "const" | "override", [value]) => initializer(cx, keyword, value),
        ("switch", _) => None,
        (_, [target, value]) => assignments::explain(cx, statement, target, Some(value)),
        (_, [target]) if target.tokens.end < statement.end => assignments::explain(cx, statement, target, None),
        ("if" | "else" | "while" | "break", [condition]) => tested(cx, condition),
        ("_" | "case" | "default" | "const_assert", _) => None,
        (_, [call]) if matches!(call.form, Form::Call(_)) && !is_loop_test(cx, statement) => {
            let is_refused = !cx.prober.accepts(statement.start, &format!("{};", cx.of(call).linked));
            let message = format!("the result of `{}` is not used", cx.word(call.tokens.start));
            is_refused.then(|| {
                Explanation::new(statement.clone(), message)
                    .help("it changes nothing by itself, so assign it to something")
            })
        }
        (_, [condition]) if is_loop_test(cx, statement) => tested(cx, condition),
        _ => None,
    }
}

/// Whether it is the middle part of a `for` loop's header.
fn is_loop_test(cx: &Context<'_>, statement: &Range<usize>) -> bool {
    let first_part = expression::statement_around(cx.tokens, statement.start.saturating_sub(1));
    cx.tokens.before(statement.start) == ";" && cx.tokens.before(first_part.start) == "("
}

fn tested(cx: &Context<'_>, condition: &Expression) -> Option<Explanation> {
    let condition = if condition.form == Form::Parentheses { &condition.parts[0] } else { condition };
    let ty = cx.type_of(condition).filter(|ty| ty.plain() != Some(Plain::BOOL))?;
    let message = format!("a condition has to be a `bool`, and {} is {}", cx.name(condition), ty.with_article());
    Some(with_cure(cx, Explanation::new(condition.tokens.clone(), message), condition, &Plain::BOOL.into()))
}

fn initializer(cx: &Context<'_>, keyword: usize, value: &Expression) -> Option<Explanation> {
    let name_at = cx.tokens.past_template(keyword + 1);
    let name = cx.word(name_at);
    let accepts =
        |declaration: String| cx.prober.accepts(keyword, &format!("{declaration} = {};", cx.of(value).linked));

    if cx.word(name_at + 1) == ":" {
        let ty = cx.tokens.slice(name_at + 2..value.tokens.start - 1);
        if !accepts(format!("let value: {ty}")) {
            let wanted = cx.prober.named_type(keyword, ty)?;
            let given = cx.type_of(value)?.with_article();
            let message =
                format!("`{name}` is declared as {}, and {} is {given}", wanted.with_article(), cx.name(value));
            return Some(with_cure(cx, Explanation::new(value.tokens.clone(), message), value, &wanted));
        }
    }

    let is_in_function = cx.prober.function_at(keyword).is_some();
    match cx.word(keyword) {
        "const" if !accepts("const value".into()) => {
            let message = format!("a `const` has to be known before the shader runs, and {} is not", cx.name(value));
            let explanation = Explanation::new(value.tokens.clone(), message);
            Some(if is_in_function {
                explanation.write(keyword..keyword + 1, "let")
            } else {
                explanation.help("move it into a function, as a `let`")
            })
        }
        _ => None,
    }
}

fn returned(cx: &Context<'_>, statement: &Range<usize>, value: Option<&Expression>) -> Option<Explanation> {
    let function = cx.prober.function_at(statement.start)?;
    let name = cx.snippet(function.name?..function.name? + 1).own;
    let declared = function.result_type(cx.tokens).map(|ty| cx.tokens.slice(ty));

    match (declared, value) {
        (None, None) => None,
        (None, Some(value)) => {
            let ty = cx.type_of(value)?;
            let close = function.body(cx.tokens)? - 1;
            let attribute = if is_stage(cx, function, "fragment") { "@location(0) " } else { "" };
            let message = format!("`{name}` is declared to return nothing, and this returns {}", ty.with_article());

            let explanation = Explanation::new(value.tokens.clone(), message);
            Some(
                explanation
                    .help(format!("write `-> {attribute}{ty}` after its parameters"))
                    .edit(close..close + 1, format!(") -> {attribute}{ty}")),
            )
        }
        (Some(ty), None) => {
            let wanted = cx.prober.named_type(function.keyword, ty)?.with_article();
            Some(Explanation::new(
                statement.clone(),
                format!("`{name}` has to return {wanted}, and this returns nothing"),
            ))
        }
        (Some(ty), Some(value)) => {
            let wanted = cx.prober.named_type(function.keyword, ty)?;
            let given = cx.type_of(value)?.with_article();
            let message =
                format!("`{name}` has to return {}, and {} is {given}", wanted.with_article(), cx.name(value));

            let is_right = cx.prober.accepts(statement.start, &format!("let value: {ty} = {};", cx.of(value).linked));
            (!is_right).then(|| with_cure(cx, Explanation::new(value.tokens.clone(), message), value, &wanted))
        }
    }
}

fn is_stage(cx: &Context<'_>, function: &Declaration, stage: &str) -> bool {
    cx.tokens.find(function.tokens.start..function.keyword, stage).is_some()
}

/// naga ends such a function with a `return` of its own, which has no value and no place.
pub fn missing_return(cx: &Context<'_>, message: &str, blamed: usize) -> Option<Explanation> {
    let function = cx.prober.function_at(blamed).filter(|_| message.contains("None does not match"))?;
    let name = function.name?;
    let has_bare_return = function.tokens.clone().any(|at| (cx.word(at), cx.word(at + 1)) == ("return", ";"));
    let ty =
        cx.prober.named_type(name, cx.tokens.slice(function.result_type(cx.tokens).filter(|_| !has_bare_return)?))?;

    let message = format!(
        "`{}` has to return {}, and can reach its end without a `return`",
        cx.snippet(name..name + 1).own,
        ty.with_article()
    );
    Some(Explanation::new(name..name + 1, message).help("add one as its last line, outside any `if` or loop"))
}

/// An input or the result of a stage that does not say where it comes from or goes.
pub fn missing_binding(cx: &Context<'_>, message: &str, blamed: usize) -> Option<Explanation> {
    let function =
        cx.prober.function_at(blamed).filter(|_| message.contains("binding") || message.contains("position"))?;
    let is_bare = |ty: &Range<usize>, start: usize| {
        cx.word(start) != "@"
            && cx
                .prober
                .named_type(function.keyword, cx.tokens.slice(ty.clone()))
                .is_some_and(|ty| ty.plain().is_some())
    };
    let is_fragment = is_stage(cx, function, "fragment");
    if !is_fragment && !is_stage(cx, function, "vertex") {
        return None;
    }

    let members = function.members(cx.tokens);
    if let Some(input) = members.iter().find(|member| is_bare(&member.type_tokens(), member.tokens.start)) {
        let is_taken = |number: &usize| {
            function
                .tokens
                .clone()
                .take_while(|&at| cx.word(at) != "->")
                .any(|at| cx.word(at) == "location" && cx.word(at + 2) == number.to_string())
        };
        let location = (0..).find(|number| !is_taken(number))?;
        let place = input.name..input.name + 1;

        let message = format!("`{}` is an input of a stage, and has to say where it comes from", cx.word(input.name));
        return Some(
            Explanation::new(place.clone(), message)
                .write(place, format!("@location({location}) {}", cx.word(input.name))),
        );
    }

    let result = function.result(cx.tokens).filter(|result| is_bare(result, result.start))?;
    let attribute = if is_fragment { "@location(0) " } else { "@builtin(position) " };
    let explanation = Explanation::new(result.clone(), "the result of a stage has to say where it goes");
    Some(explanation.write(result.clone(), code![attribute, cx.snippet(result)]))
}
