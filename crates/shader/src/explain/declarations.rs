//! Declarations that are written as in C: the type first, and then the name.

use std::ops::Range;

use super::context::{Context, Explanation, Snippet, code};
use super::foreign;
use crate::syntax::expression::Expression;
use crate::syntax::language;
use crate::syntax::lexer::Kind;

const QUALIFIERS: [&str; 12] =
    ["const", "uniform", "in", "out", "inout", "varying", "attribute", "static", "highp", "mediump", "lowp", "inline"];

const AS_IT_IS: &str = "To run GLSL as it is, give its file the ending `.glsl`";

/// The start of such a declaration. Positions are token indices.
struct Head {
    qualifiers: Range<usize>,
    /// In WGSL; empty for `void`.
    ty: String,
    name: usize,
}

impl Head {
    fn read(cx: &Context<'_>, start: usize) -> Option<Self> {
        let type_at = (start..).find(|&at| !QUALIFIERS.contains(&cx.word(at)))?;
        let name = cx.tokens.past_template(type_at + 1);
        let word = cx.word(type_at);

        let is_struct = cx.prober.global(word).is_some_and(|found| matches!(found.kind(cx.tokens), "struct" | "alias"));
        let ty = match foreign::type_named(word).filter(|_| name == type_at + 1) {
            Some(ty) => ty,
            None if word == "void" => String::new(),
            None if is_struct || language::is_type(word) => cx.snippet(type_at..name).own,
            None => return None,
        };
        cx.tokens.is(name, Kind::Word).then_some(Self { qualifiers: start..type_at, ty, name })
    }

    fn has(&self, cx: &Context<'_>, qualifiers: &[&str]) -> bool {
        self.qualifiers.clone().any(|at| qualifiers.contains(&cx.word(at)))
    }

    /// The type of what is called `name`, with the length that may follow that; and the token after both.
    fn type_of(&self, cx: &Context<'_>, name: usize) -> (Snippet, usize) {
        if cx.word(name + 1) != "[" {
            return (code![&self.ty], name + 1);
        }
        let end = cx.tokens.past_brackets(name + 1);
        (code!["array<", &self.ty, ", ", cx.snippet(name + 2..end - 1), ">"], end)
    }
}

/// `blamed` is the token that naga did not expect.
pub fn foreign(cx: &Context<'_>, statement: &Range<usize>, blamed: usize) -> Option<Explanation> {
    let declaration = cx.prober.declaration_at(blamed)?;
    let kind = declaration.kind(cx.tokens);
    let is_in_braces = declaration.body(cx.tokens).is_some_and(|body| body < blamed);

    if cx.word(statement.start) == "precision" {
        let whole = statement.start..statement.end + 1;
        return Some(
            Explanation::new(statement.clone(), "WGSL has no `precision`")
                .help(format!("leave it out. {AS_IT_IS}"))
                .edit(whole, ""),
        );
    }
    match (kind, is_in_braces) {
        ("fn", false) => parameters_of(cx, declaration.name? + 1),
        ("struct", true) => field(cx, blamed),
        _ => {
            let head = Head::read(cx, cx.tokens.past_attributes(statement.start))?;
            match (cx.word(head.name + 1), kind == "fn") {
                ("(", false) => function(cx, &head),
                (_, true) => variables(cx, &head, statement, Place::Function),
                (_, false) => variables(cx, &head, statement, Place::Module),
            }
        }
    }
}

fn field(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let start = (0..=blamed).rev().find(|&at| matches!(cx.tokens.before(at), "," | ";" | "{"))?;
    let Some(head) = Head::read(cx, start) else {
        let explanation = Explanation::new(blamed..blamed + 1, "the fields of a struct are parted by commas");
        return (cx.word(blamed) == ";").then(|| explanation.write(blamed..blamed + 1, ","));
    };

    let (ty, end) = head.type_of(cx, head.name);
    let whole = start..end + usize::from(matches!(cx.word(end), ";" | ","));
    Some(
        Explanation::new(start..end, "in WGSL the type comes after the name")
            .write(whole, code![cx.word(head.name), ": ", ty, ","]),
    )
}

/// The parameters in the parentheses that open at this token, in WGSL; and whether any is written to.
fn parameters(cx: &Context<'_>, open: usize) -> Option<(Snippet, bool)> {
    let close = cx.tokens.past_brackets(open) - 1;
    let mut found = Vec::new();
    let mut has_output = false;

    let mut at = open + 1 + usize::from(cx.word(open + 1) == "void");
    while at < close {
        let start = cx.tokens.past_attributes(at);
        let head = Head::read(cx, start)?;
        let (ty, end) = head.type_of(cx, head.name);
        let is_output = head.has(cx, &["out", "inout"]);

        let attributes = if start > at { code![cx.snippet(at..start), " "] } else { code![""] };
        let ty = if is_output { code!["ptr<function, ", ty, ">"] } else { ty };
        found.push(code![attributes, cx.word(head.name), ": ", ty]);
        has_output |= is_output;
        at = end + 1;
    }
    Some((Snippet::joined(found, ", "), has_output))
}

fn parameters_of(cx: &Context<'_>, open: usize) -> Option<Explanation> {
    let inside = open + 1..cx.tokens.past_brackets(open) - 1;
    let (new, has_output) = parameters(cx, open).filter(|_| !inside.is_empty())?;
    Some(offered(Explanation::new(inside.clone(), "in WGSL the type comes after the name"), inside, new, has_output))
}

/// A pointer has to be followed wherever it is used, so that cure is left to the author.
fn offered(explanation: Explanation, tokens: Range<usize>, new: Snippet, has_output: bool) -> Explanation {
    match has_output {
        true => explanation
            .help(format!("write `{}`. Set what a pointer points to with `*p = …`, and pass `&x` for it", new.short)),
        false => explanation.write(tokens, new),
    }
}

fn function(cx: &Context<'_>, head: &Head) -> Option<Explanation> {
    let whole = head.qualifiers.start..cx.tokens.past_brackets(head.name + 1);
    let explanation = Explanation::new(head.qualifiers.start..head.name + 1, "a function in WGSL begins with `fn`");
    if head.ty.is_empty() && matches!(cx.word(head.name), "main" | "mainImage") {
        return Some(
            explanation.help(format!("a fragment stage is `@fragment fn main() -> @location(0) vec4f`. {AS_IT_IS}")),
        );
    }

    let (parameters, has_output) = parameters(cx, head.name + 1)?;
    let result = if head.ty.is_empty() { String::new() } else { format!(" -> {}", head.ty) };
    Some(offered(explanation, whole, code!["fn ", cx.word(head.name), "(", parameters, ")", result], has_output))
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Function,
    Module,
}

fn variables(cx: &Context<'_>, head: &Head, statement: &Range<usize>, place: Place) -> Option<Explanation> {
    let whole = head.qualifiers.start..statement.end;
    let explanation =
        Explanation::new(whole.start..head.name + 1, "in WGSL a declaration begins with `let`, `var` or `const`");
    if head.has(cx, &["in", "out", "varying", "attribute"]) {
        let help = format!(
            "a stage's inputs are parameters, as in `@location(0) {}: {}`, and its output is returned. {AS_IT_IS}",
            cx.word(head.name),
            head.ty
        );
        return Some(explanation.help(help));
    }

    let mut declared = Vec::new();
    let mut name = head.name;
    while name < statement.end {
        let (ty, mut end) = head.type_of(cx, name);
        let value = Expression::read(cx.tokens, end + 1).filter(|_| cx.word(end) == "=");
        end = value.as_ref().map_or(end, |value| value.tokens.end);
        if end < statement.end && cx.word(end) != "," {
            return Some(explanation.help(format!("write `var {}: {} = …`", cx.word(name), ty.short)));
        }

        declared.push(variable(cx, head, (name, ty), value.as_ref(), (place, declared.len())));
        name = end + 1;
    }
    Some(explanation.write(whole, Snippet::joined(declared, "; ")))
}

/// `nth` counts the variables of one declaration.
fn variable(
    cx: &Context<'_>,
    head: &Head,
    (name, ty): (usize, Snippet),
    value: Option<&Expression>,
    (place, nth): (Place, usize),
) -> Snippet {
    let keyword = match place {
        Place::Module if head.has(cx, &["uniform"]) || head.ty.starts_with("texture") || head.ty == "sampler" => {
            let bindings = (0..cx.tokens.len()).filter(|&at| cx.word(at) == "binding");
            let next = bindings
                .filter_map(|at| cx.word(at + 2).parse::<u16>().ok())
                .max()
                .map_or(0, |last| usize::from(last) + 1);
            let space = if head.ty.starts_with("texture") || head.ty == "sampler" { "" } else { "<uniform>" };
            return code![format!("@group(0) @binding({}) var{space} ", next + nth), cx.word(name), ": ", ty];
        }
        Place::Module if head.has(cx, &["const"]) => "const",
        Place::Module => "var<private>",
        Place::Function if value.is_none() || is_changed(cx, name) => "var",
        Place::Function => "let",
    };

    // The type is written only where the value does not have it by itself.
    let is_implied = value.and_then(|value| cx.type_of(value)).is_some_and(|found| found.to_string() == ty.linked);
    let annotation = if is_implied { code![""] } else { code![": ", ty] };
    code![keyword, " ", cx.word(name), annotation, value.map_or(code![""], |value| code![" = ", cx.of(value)])]
}

/// Whether the rest of the function assigns to a variable of this name, or takes its address.
fn is_changed(cx: &Context<'_>, name: usize) -> bool {
    let end = cx.prober.function_at(name).map_or(name, |function| function.tokens.end);
    let uses = (name + 1..end).filter(|&at| cx.word(at) == cx.word(name) && cx.tokens.is_free_name(at));

    uses.filter_map(|at| Expression::read_operand(cx.tokens, at)).any(|operand| {
        let next = cx.word(operand.tokens.end);
        let is_assignment = next.ends_with('=') && !matches!(next, "==" | "!=" | "<=" | ">=");
        is_assignment
            || matches!(next, "++" | "--")
            || matches!(cx.tokens.before(operand.tokens.start), "&" | "++" | "--")
    })
}

/// `vec3` with no kind of number, where a type has to be whole.
pub fn incomplete_type(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let word = cx.word(blamed);
    let is_bare = cx.word(blamed + 1) != "(" && !cx.tokens.is(blamed + 1, Kind::TemplateStart);
    let whole =
        foreign::type_named(word).filter(|_| is_bare && (word.starts_with("vec") || word.starts_with("mat")))?;

    let place = blamed..blamed + 1;
    let explanation = Explanation::new(place.clone(), format!("`{word}` has to say which kind of number it holds"));
    (!cx.tokens.is(blamed + 1, Kind::Word) && cx.prober.global(word).is_none()).then(|| explanation.write(place, whole))
}
