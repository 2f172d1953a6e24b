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
        ("return", _) => wrong_result(cx, statement, expressions.first()),
        ("let" | "var" | "const" | "override", [value]) => wrong_initializer(cx, keyword, value),
        ("switch", _) => None,
        (_, [target, value]) => assignments::explain(cx, statement, target, Some(value)),
        (_, [target]) if target.tokens.end < statement.end => assignments::explain(cx, statement, target, None),
        ("if" | "else" | "while" | "break", [condition]) => wrong_condition(cx, condition),
        ("_" | "case" | "default" | "const_assert", _) => None,
        (_, [call]) if matches!(call.form, Form::Call(_)) && !is_loop_test(cx, statement) => {
            if cx.prober.accepts(statement.start, &format!("{};", cx.of(call).linked)) {
                return None;
            }
            let message = format!("the result of `{}` is not used", cx.word(call.tokens.start));
            let explanation = Explanation::new(statement.clone(), message);
            Some(explanation.help("it changes nothing by itself, so assign it to something"))
        }
        (_, [condition]) if is_loop_test(cx, statement) => wrong_condition(cx, condition),
        _ => None,
    }
}

/// Whether it is the middle part of a `for` loop's header.
fn is_loop_test(cx: &Context<'_>, statement: &Range<usize>) -> bool {
    let first_part = expression::statement_around(cx.tokens, statement.start.saturating_sub(1));
    cx.tokens.before(statement.start) == ";" && cx.tokens.before(first_part.start) == "("
}

fn wrong_condition(cx: &Context<'_>, condition: &Expression) -> Option<Explanation> {
    let condition = condition.without_parentheses();
    let ty = cx.type_of(condition).filter(|ty| ty.plain() != Some(Plain::BOOL))?;
    let message = format!("a condition has to be a `bool`, and {}", cx.name_and_type(condition, &ty));
    Some(with_cure(cx, Explanation::new(condition.tokens.clone(), message), condition, &Plain::BOOL.into()))
}

fn wrong_initializer(cx: &Context<'_>, keyword: usize, value: &Expression) -> Option<Explanation> {
    let name_at = cx.tokens.past_template(keyword + 1);
    let name = cx.word(name_at);
    let accepts =
        |declaration: String| cx.prober.accepts(keyword, &format!("{declaration} = {};", cx.of(value).linked));

    if cx.word(name_at + 1) == ":" {
        let ty = cx.tokens.slice(name_at + 2..value.tokens.start - 1);
        if !accepts(format!("let value: {ty}")) {
            let wanted = cx.prober.named_type(keyword, ty)?;
            let given = cx.name_and_type(value, &cx.type_of(value)?);
            let message = format!("`{name}` is declared as {}, and {given}", wanted.with_article());
            return Some(with_cure(cx, Explanation::new(value.tokens.clone(), message), value, &wanted));
        }
    }

    if cx.word(keyword) != "const" || accepts("const value".into()) {
        return None;
    }
    let message = format!("a `const` has to be known before the shader runs, and {} is not", cx.name(value));
    let explanation = Explanation::new(value.tokens.clone(), message);
    Some(match cx.prober.function_at(keyword) {
        Some(_) => explanation.write(keyword..keyword + 1, "let"),
        None => explanation.help("move it into a function, as a `let`"),
    })
}

fn wrong_result(cx: &Context<'_>, statement: &Range<usize>, value: Option<&Expression>) -> Option<Explanation> {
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
            let given = cx.name_and_type(value, &cx.type_of(value)?);
            let message = format!("`{name}` has to return {}, and {given}", wanted.with_article());

            if cx.prober.accepts(statement.start, &format!("let value: {ty} = {};", cx.of(value).linked)) {
                return None;
            }
            Some(with_cure(cx, Explanation::new(value.tokens.clone(), message), value, &wanted))
        }
    }
}

fn is_stage(cx: &Context<'_>, function: &Declaration, stage: &str) -> bool {
    cx.tokens.find(function.tokens.start..function.keyword, stage).is_some()
}

/// A function that can reach its end without a `return`. naga ends it with one of its own, which has no value and
/// no place.
pub fn missing_return(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let function = cx.prober.function_at(blamed)?;
    let has_bare_return = function.tokens.clone().any(|at| cx.word(at) == "return" && cx.word(at + 1) == ";");
    if has_bare_return {
        return None;
    }
    let name = function.name?;
    let ty = cx.prober.named_type(name, cx.tokens.slice(function.result_type(cx.tokens)?))?;

    let message = format!(
        "`{}` has to return {}, and can reach its end without a `return`",
        cx.snippet(name..name + 1).own,
        ty.with_article()
    );
    Some(Explanation::new(name..name + 1, message).help("add one as its last line, outside any `if` or loop"))
}

/// An input or the result of a stage that does not say where it comes from or goes.
pub fn missing_binding(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let function = cx.prober.function_at(blamed)?;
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
