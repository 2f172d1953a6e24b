//! The conversions that GLSL and HLSL make by themselves, written out.

use super::context::{Context, Explanation, Replacement, Snippet, code};
use crate::compile::value_type::{Plain, ValueType};
use crate::syntax::expression::Expression;

/// An operand or an argument that is a scalar or a vector.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    pub value: &'a Expression,
    pub ty: Plain,
}

/// `value`, which is a `from`, as a `to`. `None` if there is no one obvious way.
pub fn coerce(cx: &Context<'_>, value: &Expression, from: Plain, to: Plain) -> Option<Snippet> {
    let adapts = cx.is_abstract(value) && !to.is_bool() && (to.is_float() || !from.is_float());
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
pub fn common_type(cx: &Context<'_>, values: &[Typed<'_>]) -> Option<Plain> {
    let size = values.iter().map(|typed| typed.ty.size).max()?;
    if values.iter().any(|typed| typed.ty.size != 1 && typed.ty.size != size) {
        return None;
    }

    // Floats win over integers, those over `bool`, and a concrete type over an abstract one. Of equals, the first wins.
    let rank = |typed: &&Typed<'_>| (typed.ty.is_float(), !typed.ty.is_bool(), !cx.is_abstract(typed.value));
    Some(values.iter().rev().max_by_key(rank)?.ty.with_size(size))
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

/// The replacements that turn each of `values` into its new form, for those that change.
pub fn replacements<'a>(
    cx: &Context<'_>,
    values: impl IntoIterator<Item = &'a Expression>,
    new_forms: Vec<Snippet>,
) -> Vec<Replacement> {
    let changed = values.into_iter().zip(new_forms).filter(|(value, new)| new.own != cx.of(value).own);
    changed.map(|(value, new)| Replacement { tokens: value.tokens.clone(), new }).collect()
}
