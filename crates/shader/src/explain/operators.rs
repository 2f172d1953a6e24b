//! Operators that are given the wrong types.

use std::ops::Range;

use super::coercion::{Typed, coerce, common_type, replacements, with_cure};
use super::context::{Context, Explanation, code};
use crate::compile::value_type::{Plain, ValueType};
use crate::shape::Scalar;
use crate::syntax::expression::Expression;

pub fn binary(cx: &Context<'_>, whole: &Expression, operator: usize) -> Option<Explanation> {
    between(cx, whole.tokens.clone(), cx.word(operator), [&whole.parts[0], &whole.parts[1]])
}

/// `sign` is the operator, without the `=` of an assignment.
pub fn between(
    cx: &Context<'_>,
    place: Range<usize>,
    sign: &str,
    [left, right]: [&Expression; 2],
) -> Option<Explanation> {
    let types = [cx.type_of(left)?, cx.type_of(right)?];
    let [a, b] = types.each_ref().map(|ty| ty.with_article());
    let explanation = Explanation::new(place.clone(), format!("`{sign}` cannot be used between {a} and {b}"));

    let [Some(left_type), Some(right_type)] = types.each_ref().map(|ty| ty.plain()) else {
        let has_matrix = types.iter().any(|ty| matches!(ty, ValueType::Matrix(_)));
        let help = "a matrix takes a vector with a part for each of its columns. For a point, add one: `vec4f(p, 1.0)`";
        return Some(if has_matrix && sign == "*" { explanation.help(help) } else { explanation });
    };
    let values = [Typed { value: left, ty: left_type }, Typed { value: right, ty: right_type }];

    let Some(common) = common_type(cx, &values) else {
        let (longer, size) =
            if left_type.size > right_type.size { (left, right_type.size) } else { (right, left_type.size) };
        let shortened = code![cx.operand(longer), ".", &"xyzw"[..size]];
        return Some(explanation.help(format!("vectors have to be of one size, as with `{}`", shortened.short)));
    };

    let [left_wanted, right_wanted] = match sign {
        "&&" | "||" => [Plain::BOOL; 2],
        "<<" | ">>" => [left_type, Plain { scalar: Scalar::U32, ..left_type }],
        // Only arithmetic takes a scalar beside a vector.
        "+" | "-" | "*" | "/" | "%" => [common.with_size(left_type.size), common.with_size(right_type.size)],
        _ => [common; 2],
    };
    if let Some(new_left) = coerce(cx, left, left_type, left_wanted)
        && let Some(new_right) = coerce(cx, right, right_type, right_wanted)
        && cx.fits(place.start, &code!["(", &new_left, ") ", sign, " (", &new_right, ")"])
    {
        let edits = replacements(cx, [left, right], vec![new_left, new_right]);
        return if edits.is_empty() { None } else { Some(explanation.write_all(edits)) };
    }

    match sign {
        "&&" | "||" => Some(explanation.help("use `all` or `any` to get one `bool` from a vector")),
        "^" if common.is_float() => Some(explanation.help("for a power, write `pow(x, y)`")),
        "&" | "|" => Some(explanation),
        _ if left_type != right_type || common.is_bool() => Some(explanation),
        // A fault in the values, such as a division by zero, is not one of types.
        _ => None,
    }
}

pub fn unary(cx: &Context<'_>, whole: &Expression) -> Option<Explanation> {
    let sign = cx.word(whole.tokens.start);
    if sign == "&" {
        return None;
    }
    let operand = &whole.parts[0];
    let ty = cx.type_of(operand)?;
    let explanation =
        Explanation::new(whole.tokens.clone(), format!("`{sign}` cannot be used on {}", ty.with_article()));

    Some(match (sign, ty.plain()) {
        ("!", Some(plain)) if plain.size == 1 => {
            let test = code![cx.operand(operand), if plain.is_float() { " == 0.0" } else { " == 0" }];
            explanation.write(whole.tokens.clone(), cx.in_place_of(&whole.tokens, test))
        }
        ("-", Some(plain)) if plain.scalar == Scalar::U32 => {
            with_cure(cx, explanation, operand, &Plain { scalar: Scalar::I32, ..plain }.into())
        }
        _ => explanation,
    })
}
