//! The conversions that GLSL and HLSL make by themselves, written out.

use std::ops::Range;

use super::context::{Context, Explanation, Snippet, code};
use crate::compile::value_type::{Plain, ValueType};
use crate::syntax::expression::Expression;

/// `value`, which is a `from`, as a `to`. `None` if there is no one obvious way.
pub fn coerce(cx: &Context<'_>, value: &Expression, from: Plain, to: Plain) -> Option<Snippet> {
    let adapts = cx.is_untyped(value) && !to.is_bool() && (to.is_float() || !from.is_float());
    let has_right_scalar = from.scalar == to.scalar || adapts;
    let call = |ty: Plain, inner: Snippet| code![ty.to_string(), "(", inner, ")"];

    Some(match (from.size, to.size) {
        (1, 1) if has_right_scalar => cx.of(value),
        (1, 1) if to.is_bool() => code![cx.operand(value), if from.is_float() { " != 0.0" } else { " != 0" }],
        (1, 1) => call(to, cx.of(value)),
        (1, _) if has_right_scalar => call(to, cx.of(value)),
        (1, _) => call(to, call(to.with_size(1), cx.of(value))),
        (own, wanted) if own == wanted && has_right_scalar => cx.of(value),
        (own, wanted) if own == wanted => call(to, cx.of(value)),
        (own, wanted) if own > wanted && wanted > 1 && has_right_scalar => {
            code![cx.operand(value), ".", &"xyzw"[..wanted]]
        }
        (3, 4) if has_right_scalar && to.is_float() => call(to, code![cx.of(value), ", 1.0"]),
        _ => return None,
    })
}

/// The type that values of all these types can be brought to without losing anything; `None` for vectors of two sizes.
pub fn common_type(cx: &Context<'_>, values: &[(&Expression, Plain)]) -> Option<Plain> {
    let size = values.iter().map(|(_, ty)| ty.size).max()?;
    let rank = |(value, ty): &&(&Expression, Plain)| (ty.is_float(), !ty.is_bool(), !cx.is_untyped(value));
    let (_, widest) = values.iter().rev().max_by_key(rank)?;
    values.iter().all(|(_, ty)| ty.size == 1 || ty.size == size).then(|| widest.with_size(size))
}

/// Adds the cure for a `value` that has to be of the type `wanted`, if there is one.
pub fn with_cure(cx: &Context<'_>, explanation: Explanation, value: &Expression, wanted: &ValueType) -> Explanation {
    let Some((from, to)) = cx.plain_type_of(value).zip(wanted.plain()) else { return explanation };
    let operand = cx.operand(value).short;

    match coerce(cx, value, from, to) {
        Some(new) => explanation.write(value.tokens.clone(), new),
        None if to.size == 1 && to.is_bool() => {
            explanation.help(format!("write `all({0})` or `any({0})`", cx.of(value).short))
        }
        None if to.size == 1 => explanation.help(format!("take one part, as in `{operand}.x`")),
        None if from.size < to.size => {
            let rest = if to.size - from.size == 1 { "0.0" } else { "0.0, 1.0" };
            explanation.help(format!("add the missing parts, as in `{to}({}, {rest})`", cx.of(value).short))
        }
        None => explanation,
    }
}

/// Adds edits that each replace one part of an expression.
pub fn with_edits(explanation: Explanation, edits: Vec<(Range<usize>, Snippet)>) -> Explanation {
    let quoted: Vec<String> = edits.iter().map(|(_, new)| format!("`{}`", new.short)).collect();
    let explanation = explanation.help(format!("write {}", listed(&quoted)));
    edits.into_iter().fold(explanation, |explanation, (tokens, new)| explanation.edit(tokens, new))
}

/// "a, b and c".
pub fn listed(items: &[String]) -> String {
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
