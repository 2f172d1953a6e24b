//! Names that mean nothing here: those of other languages, and near misses.

use std::collections::BTreeSet;

use shaderkiln_base::words;

use super::context::{Context, Explanation, Snippet, code};
use super::foreign;
use crate::compile::value_type::ValueType;
use crate::syntax::expression::{Expression, Form};
use crate::syntax::language;

pub const HOW_TO_SAMPLE: &str = "declare a `sampler`, and write `textureSample(texture, sampler, uv)`";

pub fn unknown(cx: &Context<'_>, at: usize) -> Option<Explanation> {
    let name = cx.word(at);
    let place = at..at + 1;
    let call = Expression::read_primary(cx.tokens, at).filter(|found| matches!(found.form, Form::Call(_)));
    let foreign = || Explanation::new(place.clone(), format!("WGSL has no `{name}`"));

    if let Some(own) = foreign::type_named(name).or_else(|| foreign::renamed(name).map(String::from)) {
        return Some(foreign().write(place.clone(), own));
    }
    if let Some(explanation) = call.as_ref().and_then(|call| foreign_call(cx, foreign(), call)) {
        return Some(explanation);
    }

    let undeclared = Explanation::new(place.clone(), format!("nothing is called `{name}` here"));
    if call.is_none()
        && let Some(field) = uniform_field(cx, name)
    {
        return Some(undeclared.write(place, field));
    }
    if let Some(advice) = foreign::advice(name) {
        return Some(undeclared.help(advice));
    }

    // A name that is declared, and not in scope, is no misspelling.
    let function = cx.prober.function_at(at).map_or(0..0, |function| function.tokens.clone());
    let declares_it =
        |&other: &usize| cx.word(other) == name && matches!(cx.tokens.before(other), "let" | "var" | "const");
    if let Some(declared) = function.into_iter().find(declares_it) {
        let line = cx.code.location(cx.tokens.bytes(declared))?.line;
        let why = if declared > at { "which comes later" } else { "and ends with its block" };
        return Some(undeclared.help(format!("it is declared on line {line}, {why}")));
    }

    let locals = cx.prober.locals_at(at);
    let globals = cx.prober.declarations.iter().map(|declaration| declaration.name(cx.tokens));
    let own = locals.iter().map(|local| cx.word(local.name)).chain(globals);
    let mut known: BTreeSet<&str> = own.chain(["true", "false"]).collect();
    let is_type_or_call = call.is_some() || matches!(cx.tokens.before(at), ":" | "->" | "<" | ")");
    if is_type_or_call {
        known.extend(language::functions().map(|(name, _)| name).chain(language::TYPES));
    }

    // With very short names, any other is a near miss.
    Some(match words::nearest(name, known) {
        Some(near) if name.chars().count() > 3 => undeclared.help(format!("did you mean `{near}`?")).edit(place, near),
        Some(near) => undeclared.help(format!("did you mean `{near}`?")),
        None => undeclared,
    })
}

fn foreign_call(cx: &Context<'_>, explanation: Explanation, call: &Expression) -> Option<Explanation> {
    let name = cx.word(call.tokens.start);
    let operands: Vec<Snippet> = call.parts.iter().map(|argument| cx.operand(argument)).collect();

    if let Some(function) = foreign::sampling(name) {
        let (texture, others) = call.parts.split_first()?;
        let Some(sampler) = sampler_for(cx, &cx.of(texture).linked) else {
            return Some(explanation.help(HOW_TO_SAMPLE));
        };

        let function = if function == "textureSample" && others.len() == 2 { "textureSampleBias" } else { function };
        let arguments = [cx.of(texture), sampler].into_iter().chain(others.iter().map(|other| cx.of(other)));
        return Some(
            explanation.write(call.tokens.clone(), code![function, "(", Snippet::joined(arguments, ", "), ")"]),
        );
    }

    let is_whole = || call.parts.first().and_then(|first| cx.plain_type_of(first)).is_some_and(|ty| !ty.is_float());
    let mut remark = String::new();
    let new = match (name, &operands[..]) {
        ("mod", [x, y]) if is_whole() => code![x, " % ", y],
        ("mod", [x, y]) => {
            remark =
                format!(", which matches GLSL below zero too. From zero up, `{} % {}` is the same", x.short, y.short);
            code![x, " - ", y, " * floor(", x, " / ", y, ")"]
        }
        ("not", [x]) => code!["!", x],
        ("rcp", [x]) => code!["1.0 / ", x],
        ("log10", [x]) => code!["log(", x, ") / log(10.0)"],
        (_, [x, y]) => code![x, " ", foreign::operator(name)?, " ", y],
        _ => return None,
    };
    Some(explanation.write(call.tokens.clone(), cx.in_place_of(&call.tokens, new)).also(remark))
}

/// The sampler that is named after the texture, or else the only one.
pub fn sampler_for(cx: &Context<'_>, texture: &str) -> Option<Snippet> {
    let globals = cx.prober.declarations.iter();
    let samplers: Vec<usize> = globals
        .filter(|global| cx.prober.handle_type(global) == Some(ValueType::Sampler("sampler".into())))
        .filter_map(|global| global.name)
        .collect();

    let name = match samplers[..] {
        [only] => only,
        _ => samplers.into_iter().find(|&name| cx.word(name).starts_with(texture))?,
    };
    Some(cx.snippet(name..name + 1))
}

/// `params.time` for `time`, `iTime` or `u_time`. In GLSL a uniform stands by itself.
fn uniform_field(cx: &Context<'_>, name: &str) -> Option<Snippet> {
    let tokens = cx.tokens;
    let mut parts = words::split(name);
    if parts.len() > 1 && matches!(parts[0].as_str(), "i" | "u") {
        parts.remove(0);
    }
    let is_meant = |token: usize| cx.word(token) == name || words::squash(cx.word(token)) == parts.concat();

    let uniforms = cx.prober.declarations.iter().filter(|global| cx.word(global.keyword + 2) == "uniform");
    for uniform in uniforms.filter_map(|global| global.name) {
        let variable = cx.snippet(uniform..uniform + 1);
        let members = cx.prober.global(cx.word(uniform + 2)).map(|ty| ty.members(tokens)).unwrap_or_default();
        if let Some(field) = members.iter().find(|member| is_meant(member.name)) {
            return Some(code![variable, ".", cx.word(field.name)]);
        }
        if is_meant(uniform) {
            return Some(variable);
        }
    }
    None
}
