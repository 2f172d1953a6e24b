//! Calls with the wrong arguments.

use std::ops::Range;

use super::coercion::{Typed, coerce, common_type, replacements, with_cure};
use super::context::{Context, Explanation, Replacement, Snippet, code, list};
use super::names;
use crate::compile::value_type::{Plain, ValueType};
use crate::shape::Scalar;
use crate::syntax::expression::{self, Expression};
use crate::syntax::language;
use crate::syntax::outline::Declaration;

pub fn explain(cx: &Context<'_>, call: &Expression, callee: &Range<usize>) -> Option<Explanation> {
    let name = cx.word(callee.start);
    if cx.prober.accepts(call.tokens.start, &format!("{};", cx.of(call).linked)) {
        if expression::statement_around(cx.tokens, call.tokens.start) == call.tokens {
            return None;
        }
        return Some(Explanation::new(callee.clone(), format!("`{name}` gives no value")));
    }

    match cx.prober.global(name) {
        Some(declared) if matches!(declared.kind(cx.tokens), "fn" | "struct") => own(cx, call, declared),
        Some(_) => None,
        None if name.starts_with("vec") => vector(cx, call, callee),
        None => built_in(cx, call, name),
    }
}

/// A call of the user's own function, or of a struct.
fn own(cx: &Context<'_>, call: &Expression, declared: &Declaration) -> Option<Explanation> {
    let name = cx.snippet(call.tokens.start..call.tokens.start + 1).own;
    let members = declared.members(cx.tokens);

    if members.len() != call.parts.len() {
        let wanted = members.iter().map(|member| cx.snippet(member.name..member.tokens.end).own);
        let signature = format!("it is `{name}({})`", wanted.collect::<Vec<_>>().join(", "));
        return Some(wrong_count(call, &name, members.len()).help(signature));
    }

    members.iter().zip(&call.parts).find_map(|(member, argument)| {
        let ty = cx.tokens.slice(member.type_tokens());
        if cx.prober.accepts(call.tokens.start, &format!("let value: {ty} = {};", cx.of(argument).linked)) {
            return None;
        }

        let given = cx.type_of(argument)?;
        let wanted = cx.prober.named_type(declared.keyword, ty).unwrap_or_else(|| ValueType::Other(ty.to_owned()));
        let parameter = cx.word(member.name);
        let message = format!(
            "`{name}` takes {} for `{parameter}`, and {}",
            wanted.with_article(),
            cx.name_and_type(argument, &given)
        );

        let explanation = Explanation::new(argument.tokens.clone(), message);
        let address = code!["&", cx.operand(argument)];
        if cx.word(member.type_tokens().start) == "ptr" && cx.fits(call.tokens.start, &address) {
            return Some(explanation.write(argument.tokens.clone(), address));
        }

        // Of a type that no variable can have, such as a sampler's, only the name is known.
        if given.to_string() == wanted.to_string() {
            return None;
        }
        Some(with_cure(cx, explanation, argument, &wanted))
    })
}

fn wrong_count(call: &Expression, name: &str, wanted: usize) -> Explanation {
    let arguments = if wanted == 1 { "argument" } else { "arguments" };
    let message = format!("`{name}` takes {wanted} {arguments}, and gets {}", call.parts.len());
    Explanation::new(call.tokens.clone(), message)
}

fn plain_arguments<'a>(cx: &Context<'_>, call: &'a Expression) -> Option<Vec<Typed<'a>>> {
    call.parts.iter().map(|value| Some(Typed { value, ty: cx.plain_type_of(value)? })).collect()
}

/// The edits that give each argument the type that `wanted` names for it, if the call is then right.
fn conversions(
    cx: &Context<'_>,
    call: &Expression,
    wanted: impl Fn(usize, Plain) -> Plain,
) -> Option<Vec<Replacement>> {
    let convert = |(index, argument): (usize, &Expression)| match cx.plain_type_of(argument) {
        Some(own) => coerce(cx, argument, own, wanted(index, own)),
        None => Some(cx.of(argument)),
    };
    let new: Vec<Snippet> = call.parts.iter().enumerate().map(convert).collect::<Option<_>>()?;

    let head = cx.snippet(call.tokens.start..call.parts.first()?.tokens.start);
    let statement = code![head, Snippet::joined(new.clone(), ", "), ")"];
    let is_right =
        cx.fits(call.tokens.start, &statement) || cx.prober.accepts(call.tokens.start, &(statement.linked + ";"));

    if is_right { Some(replacements(cx, &call.parts, new)) } else { None }
}

fn vector(cx: &Context<'_>, call: &Expression, callee: &Range<usize>) -> Option<Explanation> {
    let name = cx.snippet(callee.clone()).own;
    let arguments = plain_arguments(cx, call)?;
    let size = name.get(3..4)?.parse::<usize>().ok()?;
    let parts: usize = arguments.iter().map(|argument| argument.ty.size).sum();

    if parts != size && parts != 1 {
        let explanation =
            Explanation::new(call.tokens.clone(), format!("`{name}` takes {size} numbers, and gets {parts}"));
        return Some(match arguments[..] {
            [Typed { value: only, .. }] if parts > size => {
                explanation.write(only.tokens.clone(), code![cx.operand(only), ".", &"xyzw"[..size]])
            }
            _ if parts < size => explanation.help(format!("add {} more", size - parts)),
            _ => explanation.help(format!("leave {} out", parts - size)),
        });
    }

    // A plain `vec3` takes its kind of number from its arguments.
    let scalars: Vec<_> =
        arguments.iter().map(|&argument| Typed { ty: argument.ty.with_size(1), ..argument }).collect();
    let declared =
        cx.prober.named_type(call.tokens.start, &cx.snippet(callee.clone()).linked).and_then(|ty| ty.plain());
    let scalar = declared.or_else(|| common_type(cx, &scalars))?.with_size(1);

    let edits = conversions(cx, call, |_, own| scalar.with_size(own.size))?;
    let Typed { value, ty } =
        *arguments.iter().find(|argument| edits.iter().any(|edit| edit.tokens == argument.value.tokens))?;
    let message = format!("`{name}` takes numbers of type `{scalar}`, and {}", cx.name_and_type(value, &ty.into()));
    Some(Explanation::new(value.tokens.clone(), message).write_all(edits))
}

fn built_in(cx: &Context<'_>, call: &Expression, name: &str) -> Option<Explanation> {
    let signature = language::signature(name)?;
    let count = call.parts.len();
    let usage = format!("it is `{name}{signature}`");
    let types: Vec<ValueType> = call.parts.iter().map(|argument| cx.type_of(argument)).collect::<Option<_>>()?;

    if name == "atan" && count == 2 {
        let callee = call.tokens.start..call.tokens.start + 1;
        return Some(Explanation::new(callee.clone(), "in WGSL, `atan` takes one argument").write(callee, "atan2"));
    }
    if name.starts_with("textureSample") && !types.iter().any(|ty| matches!(ty, ValueType::Sampler(_))) {
        let explanation = Explanation::new(call.tokens.clone(), format!("`{name}` needs a sampler after the texture"));
        let texture = call.parts.first()?;
        return Some(match names::sampler_for(cx, &cx.of(texture).linked) {
            Some(sampler) => explanation.write(texture.tokens.clone(), code![cx.of(texture), ", ", sampler]),
            None => explanation.help(names::HOW_TO_SAMPLE),
        });
    }

    // What a texture function takes depends on the texture.
    let parameters = signature.split(" -> ").next().unwrap_or("");
    let wanted_count = parameters.matches(':').count();
    if wanted_count != count && !name.starts_with("texture") && name != "bitcast" {
        return Some(wrong_count(call, name, wanted_count).help(usage));
    }

    let given: Vec<String> = types.iter().map(ValueType::with_article).collect();
    let explanation = Explanation::new(call.tokens.clone(), format!("`{name}` cannot take {}", list(&given)));
    match built_in_cure(cx, call, name) {
        Some(edits) => Some(explanation.write_all(edits)),
        // A fault in the values, such as the root of a negative number, is not one of types.
        None if call.parts.iter().all(|argument| cx.is_abstract(argument)) => None,
        None if signature.contains('T') => Some(explanation.help(format!("{usage}, with one type for each `T`"))),
        None => Some(explanation.help(usage)),
    }
}

/// Tries the smallest change first: the kinds of number alone, and then vectors in place of scalars.
fn built_in_cure(cx: &Context<'_>, call: &Expression, name: &str) -> Option<Vec<Replacement>> {
    if name.starts_with("texture") {
        let scalar = if name.starts_with("textureSample") { Scalar::F32 } else { Scalar::I32 };
        let is_coordinate = |index: usize| index < 3 && (name != "textureStore" || index == 1);
        let coordinates =
            conversions(cx, call, |index, own| if is_coordinate(index) { Plain { scalar, ..own } } else { own });
        return coordinates.or_else(|| conversions(cx, call, |_, own| Plain { scalar, ..own }));
    }

    let is_condition = |index: usize| name == "select" && index == 2;
    let mut arguments = plain_arguments(cx, call)?;
    if name == "select" {
        arguments.truncate(2);
    }
    let common = common_type(cx, &arguments)?;

    for kind in [common, Plain::F32.with_size(common.size)] {
        for makes_vectors in [false, true] {
            let edits = conversions(cx, call, |index, own| match index {
                _ if is_condition(index) => Plain::BOOL.with_size(own.size),
                2 if matches!(name, "mix" | "refract") => kind.with_size(own.size),
                _ if makes_vectors => kind,
                _ => kind.with_size(own.size),
            });
            if edits.is_some() {
                return edits;
            }
        }
    }
    None
}
