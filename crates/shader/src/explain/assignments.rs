//! Assignments to what cannot be assigned to, and of the wrong type.

use std::ops::Range;

use super::coercion::with_cure;
use super::context::{Context, Explanation, Snippet, code};
use super::{members, operators};
use crate::compile::value_type::{Plain, ValueType};
use crate::syntax::expression::{Expression, Form};

/// `value` is `None` for `++` and `--`.
pub fn explain(
    cx: &Context<'_>,
    statement: &Range<usize>,
    target: &Expression,
    value: Option<&Expression>,
) -> Option<Explanation> {
    let sign = cx.word(target.tokens.end);
    let ty = cx.type_of(target)?;
    if let Some(explanation) = immutable(cx, target) {
        return Some(explanation);
    }

    let Some(value) = value else {
        if !ty.plain().is_some_and(Plain::is_float) {
            return None;
        }
        let message = format!("`{sign}` works on whole numbers, and {}", cx.name_and_type(target, &ty));
        let new = code![cx.of(target), " ", &sign[..1], "= 1.0"];
        return Some(Explanation::new(statement.clone(), message).write(statement.clone(), new));
    };

    let is_swizzle = target.form == Form::Member && cx.plain_type_of(&target.parts[0]).is_some();
    if is_swizzle && ty.plain().is_some_and(|plain| plain.size > 1) {
        return swizzle(cx, statement, target, value);
    }

    let given = cx.type_of(value)?;
    let operator = sign.strip_suffix('=').filter(|operator| !operator.is_empty());
    let wanted = match (operator, ty.plain().zip(given.plain())) {
        (Some(operator), None) => return operators::between(cx, statement.clone(), operator, [target, value]),
        // `vector *= scalar` is right, so only the kind of number has to change.
        (Some(_), Some((own, given))) if given.size == 1 => own.with_size(1).into(),
        _ => ty.clone(),
    };
    if given == wanted {
        return None;
    }

    let message = format!("{}, and {}", cx.name_and_type(target, &ty), cx.name_and_type(value, &given));
    Some(with_cure(cx, Explanation::new(value.tokens.clone(), message), value, &wanted))
}

fn immutable(cx: &Context<'_>, target: &Expression) -> Option<Explanation> {
    let root = target.tokens.start;
    let name = cx.word(root);
    let place = root..root + 1;
    let Some(local) = cx.prober.local(root, name) else {
        let global = cx.prober.global(name)?;
        let space = cx.tokens.slice(global.keyword..global.name?).replace(' ', "");
        let copy_it = "copy it into a `var` first";
        let (what, help) = match space.as_str() {
            "const" | "override" => ("a constant", copy_it),
            "var<uniform>" => ("a uniform", copy_it),
            "var<storage>" | "var<storage,read>" => ("read-only storage", "declare it with `var<storage, read_write>`"),
            _ => return None,
        };
        return Some(Explanation::new(place, format!("`{name}` is {what}, and cannot change")).help(help));
    };

    // What a pointer points to can change, wherever the pointer came from.
    if let ValueType::Pointer(_) = cx.prober.type_of(root, name)? {
        return None;
    }

    if local.is_parameter {
        let function = cx.prober.function_at(root)?;
        let explanation = Explanation::new(place, format!("`{name}` is a parameter, and cannot change"));

        // The name of a stage's input may say what it is fed, so that name has to stay.
        let given = format!("{name}_in");
        let has_attributes = function.tokens.start < function.keyword;
        if has_attributes || cx.tokens.find(0..cx.tokens.len(), &given).is_some() {
            return Some(explanation.help(format!("copy it first, with `var moved = {name};`, and change that")));
        }
        let body = function.body(cx.tokens)?;
        return Some(
            explanation
                .help(format!("call the parameter `{given}`, and begin with `var {name} = {given};`"))
                .edit(local.name..local.name + 1, &given)
                .edit(body..body + 1, format!("{{\n    var {name} = {given};")),
        );
    }

    let keyword = local.tokens.start;
    if cx.word(keyword) == "var" {
        return None;
    }
    let message = format!("`{name}` is declared with `{}`, and cannot change", cx.word(keyword));
    Some(Explanation::new(place, message).help("declare it with `var`").edit(keyword..keyword + 1, "var"))
}

/// For an assignment to several parts of a vector. The cure assigns all of it, or else one part after the other.
fn swizzle(cx: &Context<'_>, statement: &Range<usize>, target: &Expression, value: &Expression) -> Option<Explanation> {
    let vector = cx.operand(&target.parts[0]);
    let ty = cx.plain_type_of(&target.parts[0])?;
    let letters = cx.word(target.tokens.end - 1);
    let parts = members::parts_of(letters)?;
    let set = if letters.contains(['r', 'g', 'b', 'a']) { "rgba" } else { "xyzw" };

    let new_value = match cx.word(target.tokens.end).trim_end_matches('=') {
        "" => cx.of(value),
        operator => code![cx.of(target), " ", operator, " ", cx.operand(value)],
    };
    let kept = |range: Range<usize>| if range.is_empty() { None } else { Some(code![&vector, ".", &set[range]]) };

    let is_a_run = parts.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    let new = if is_a_run {
        let pieces = [kept(0..parts[0]), Some(new_value), kept(parts[0] + parts.len()..ty.size)];
        code![&vector, " = ", ty.to_string(), "(", Snippet::joined(pieces.into_iter().flatten(), ", "), ")"]
    } else {
        let copy =
            |(from, &to): (usize, &usize)| code![&vector, ".", &set[to..=to], " = parts.", &"xyzw"[from..=from], ";"];
        code!["{ let parts = ", new_value, "; ", Snippet::joined(parts.iter().enumerate().map(copy), " "), " }"]
    };

    let explanation =
        Explanation::new(target.tokens.clone(), "WGSL can assign to one part of a vector, or to all of it");
    let is_sound = cx.prober.accepts(statement.start, &format!("{};", new.linked));
    let with_semicolon = statement.start..statement.end + usize::from(!is_a_run && cx.word(statement.end) == ";");
    Some(if is_sound {
        explanation.write(with_semicolon, new)
    } else {
        explanation.help(format!("write `{}`", new.short))
    })
}
