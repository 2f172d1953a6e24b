//! Fields, swizzles and indices that are not there.

use shaderkiln_base::words;

use super::coercion::with_cure;
use super::context::{Context, Explanation, code, quoted_list};
use crate::compile::value_type::{Plain, ValueType};
use crate::syntax::expression::Expression;

/// The last is GLSL's alone.
const LETTER_SETS: [&str; 3] = ["xyzw", "rgba", "stpq"];

pub fn member(cx: &Context<'_>, whole: &Expression) -> Option<Explanation> {
    let owner = &whole.parts[0];
    let place = whole.tokens.end - 1..whole.tokens.end;
    let name = cx.word(place.start);
    let ty = cx.type_of(owner)?;
    let explanation =
        Explanation::new(place.clone(), format!("{}, which has no `{name}`", cx.name_and_type(owner, &ty)));

    Some(match &ty {
        // A field that is there and cannot be copied is a fault of another kind.
        ValueType::Struct { members, .. } if members.iter().any(|member| member == name) => return None,
        ValueType::Struct { members, .. } => match words::nearest(name, members) {
            Some(near) => explanation.write(place, near),
            None => explanation.help(format!("it has {}", quoted_list(members.iter().map(String::as_str)))),
        },
        ValueType::Plain(plain) => swizzle(cx, explanation, whole, *plain),
        ValueType::Matrix(_) => explanation.help("a column is `m[0]`, and one number `m[0][1]`"),
        _ => explanation,
    })
}

/// For an owner whose type no probe can tell, such as a buffer that ends in an array of any length.
pub fn unknown_field(cx: &Context<'_>, blamed: usize) -> Explanation {
    let name = cx.word(blamed);
    let structs = cx.prober.declarations.iter().filter(|declaration| declaration.kind(cx.tokens) == "struct");
    let fields = structs.flat_map(|declaration| declaration.members(cx.tokens)).map(|member| cx.word(member.name));

    let explanation = Explanation::new(blamed..blamed + 1, format!("there is no field `{name}` here"));
    match words::nearest(name, fields.filter(|field| *field != name)) {
        Some(near) => explanation.help(format!("did you mean `{near}`?")),
        None => explanation,
    }
}

/// The index of each letter of a swizzle, from whichever set.
pub fn parts_of(swizzle: &str) -> Option<Vec<usize>> {
    let part = |letter: char| LETTER_SETS.iter().find_map(|set| set.find(letter));
    swizzle.chars().map(part).collect::<Option<Vec<_>>>().filter(|parts| parts.len() <= 4)
}

fn swizzle(cx: &Context<'_>, explanation: Explanation, whole: &Expression, ty: Plain) -> Explanation {
    let owner = &whole.parts[0];
    let place = whole.tokens.end - 1..whole.tokens.end;

    match parts_of(cx.word(place.start)).filter(|parts| parts.iter().all(|&part| part < ty.size)) {
        Some(parts) if ty.size == 1 && parts.len() == 1 => explanation.write(whole.tokens.clone(), cx.of(owner)),
        Some(parts) if ty.size == 1 => explanation
            .write(whole.tokens.clone(), code![ty.with_size(parts.len()).to_string(), "(", cx.of(owner), ")"]),
        Some(parts) => explanation.write(place, parts.into_iter().map(|part| &"xyzw"[part..=part]).collect::<String>()),
        None if ty.size == 1 => explanation.help("it is one number"),
        None => {
            explanation.help(format!("its parts are {}", quoted_list((0..ty.size).map(|part| &"xyzw"[part..=part]))))
        }
    }
}

pub fn index(cx: &Context<'_>, whole: &Expression) -> Option<Explanation> {
    let [owner, index] = &whole.parts[..] else { return None };
    let index_type = cx.type_of(index)?;

    if index_type.plain().is_none_or(|plain| plain.size > 1 || plain.is_float() || plain.is_bool()) {
        let message = format!("an index is a whole number, and {}", cx.name_and_type(index, &index_type));
        return Some(with_cure(cx, Explanation::new(index.tokens.clone(), message), index, &Plain::I32.into()));
    }

    let ty = cx.type_of(owner)?;
    let message = match &ty {
        ValueType::Struct { .. } | ValueType::Plain(Plain { size: 1, .. }) => "which cannot be indexed".into(),
        _ => format!("which has no element {}", cx.of(index).short),
    };
    Some(Explanation::new(whole.tokens.clone(), format!("{}, {message}", cx.name_and_type(owner, &ty))))
}
