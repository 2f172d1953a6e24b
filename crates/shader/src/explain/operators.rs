//! Operators that are given the wrong types.

use super::coercion::{coerce, common_type, with_cure, with_edits};
use super::context::{Context, Explanation, Snippet, code};
use crate::compile::value_type::Plain;
use crate::syntax::expression::Expression;

pub fn binary(cx: &Context<'_>, whole: &Expression, operator: usize) -> Option<Explanation> {
    between(cx, whole.tokens.clone(), cx.word(operator), [&whole.parts[0], &whole.parts[1]])
}

/// `sign` is the operator, without the `=` of an assignment.
pub fn between(
    cx: &Context<'_>,
    place: std::ops::Range<usize>,
    sign: &str,
    [left, right]: [&Expression; 2],
) -> Option<Explanation> {
    let types = [cx.type_of(left)?, cx.type_of(right)?];
    let [a, b] = types.each_ref().map(|ty| ty.with_article());
    let explanation = Explanation::new(place.clone(), format!("`{sign}` cannot be used between {a} and {b}"));

    let [Some(left_type), Some(right_type)] = types.each_ref().map(|ty| ty.plain()) else {
        let has_matrix = types.iter().any(|ty| ty.to_string().starts_with("mat"));
        let help = "a matrix takes a vector with a part for each of its columns. For a point, add one: `vec4f(p, 1.0)`";
        return Some(explanation.help(if has_matrix && sign == "*" { help } else { "" }));
    };
    let values = [(left, left_type), (right, right_type)];

    let Some(common) = common_type(cx, &values) else {
        let (longer, size) =
            if left_type.size > right_type.size { (left, right_type.size) } else { (right, left_type.size) };
        let shortened = code![cx.operand(longer), ".", &"xyzw"[..size]];
        return Some(explanation.help(format!("vectors have to be of one size, as with `{}`", shortened.short)));
    };

    let wanted = |side: usize, own: Plain| match sign {
        "&&" | "||" => Plain::BOOL,
        "<<" | ">>" if side == 1 => Plain { scalar: "u32", ..left_type },
        "<<" | ">>" => own,
        // Only arithmetic takes a scalar beside a vector.
        "+" | "-" | "*" | "/" | "%" => common.with_size(own.size),
        _ => common,
    };
    let convert = |(side, (value, own)): (usize, &(&Expression, Plain))| coerce(cx, value, *own, wanted(side, *own));
    let converted: Option<Vec<Snippet>> = values.iter().enumerate().map(convert).collect();

    match converted.filter(|new| cx.fits(place.start, &code!["(", &new[0], ") ", sign, " (", &new[1], ")"])) {
        Some(new) => {
            let changed = [left, right].into_iter().zip(new).filter(|(value, new)| new.own != cx.of(value).own);
            let edits: Vec<_> = changed.map(|(value, new)| (value.tokens.clone(), new)).collect();
            (!edits.is_empty()).then(|| with_edits(explanation, edits))
        }
        None if matches!(sign, "&&" | "||") => {
            Some(explanation.help("use `all` or `any` to get one `bool` from a vector"))
        }
        None if sign == "^" && common.is_float() => Some(explanation.help("for a power, write `pow(x, y)`")),
        // A fault in the values, such as a division by zero, is not one of types.
        None => (left_type != right_type || common.is_bool() || matches!(sign, "&" | "|")).then_some(explanation),
    }
}

pub fn unary(cx: &Context<'_>, whole: &Expression) -> Option<Explanation> {
    let sign = cx.word(whole.tokens.start);
    let operand = &whole.parts[0];
    let ty = cx.type_of(operand).filter(|_| sign != "&")?;
    let explanation =
        Explanation::new(whole.tokens.clone(), format!("`{sign}` cannot be used on {}", ty.with_article()));

    Some(match (sign, ty.plain()) {
        ("!", Some(plain)) if plain.size == 1 => {
            let test = code![cx.operand(operand), if plain.is_float() { " == 0.0" } else { " == 0" }];
            explanation.write(whole.tokens.clone(), cx.in_place_of(&whole.tokens, test))
        }
        ("-", Some(plain)) if plain.scalar == "u32" => {
            with_cure(cx, explanation, operand, &Plain { scalar: "i32", ..plain }.into())
        }
        _ => explanation,
    })
}
