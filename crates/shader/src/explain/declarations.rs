//! Declarations that are written as in C: the type first, and then the name.

use std::ops::Range;

use super::context::{Context, Explanation, Snippet, code};
use super::foreign;
use crate::syntax::expression::Expression;
use crate::syntax::lexer::{self, Kind};
use crate::syntax::{language, outline};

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
        let has_template = name > type_at + 1;
        let ty = match foreign::type_named(word) {
            Some(ty) if !has_template => ty,
            _ if word == "void" => String::new(),
            _ if is_struct || language::is_type(word) => cx.snippet(type_at..name).own,
            _ => return None,
        };
        if cx.tokens.is(name, Kind::Word) { Some(Self { qualifiers: start..type_at, ty, name }) } else { None }
    }

    fn has(&self, cx: &Context<'_>, qualifiers: &[&str]) -> bool {
        self.qualifiers.clone().any(|at| qualifiers.contains(&cx.word(at)))
    }

    /// One of the things that it declares, by the token of its name.
    fn declarator(&self, cx: &Context<'_>, name: usize) -> Declarator {
        if cx.word(name + 1) != "[" {
            return Declarator { name, ty: code![&self.ty], end: name + 1 };
        }
        let end = cx.tokens.past_brackets(name + 1);
        Declarator { name, ty: code!["array<", &self.ty, ", ", cx.snippet(name + 2..end - 1), ">"], end }
    }
}

/// A name in such a declaration, with the array length that may follow it.
struct Declarator {
    name: usize,
    /// In WGSL.
    ty: Snippet,
    /// The token after the name and the length.
    end: usize,
}

/// `blamed` is the token that naga did not expect.
pub fn foreign(cx: &Context<'_>, statement: &Range<usize>, blamed: usize) -> Option<Explanation> {
    let declaration = cx.prober.declaration_at(blamed)?;
    let kind = declaration.kind(cx.tokens);
    let is_in_braces = declaration.has_in_body(cx.tokens, blamed);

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
            if kind == "fn" {
                variables(cx, &head, statement, Place::Function)
            } else if cx.word(head.name + 1) == "(" {
                function(cx, &head)
            } else {
                variables(cx, &head, statement, Place::Module)
            }
        }
    }
}

fn field(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let start = (0..=blamed).rev().find(|&at| matches!(cx.tokens.before(at), "," | ";" | "{"))?;
    let Some(head) = Head::read(cx, start) else {
        if cx.word(blamed) != ";" {
            return None;
        }
        let explanation = Explanation::new(blamed..blamed + 1, "the fields of a struct are parted by commas");
        return Some(explanation.write(blamed..blamed + 1, ","));
    };

    let Declarator { ty, end, .. } = head.declarator(cx, head.name);
    let whole = start..end + usize::from(matches!(cx.word(end), ";" | ","));
    Some(
        Explanation::new(start..end, "in WGSL the type comes after the name")
            .write(whole, code![cx.word(head.name), ": ", ty, ","]),
    )
}

/// A function's parameters, rewritten in WGSL.
struct Parameters {
    code: Snippet,
    /// Whether any is an `out` or an `inout`, and so has become a pointer.
    has_output: bool,
}

/// Reads those in the parentheses that open at this token.
fn parameters(cx: &Context<'_>, open: usize) -> Option<Parameters> {
    let close = cx.tokens.past_brackets(open) - 1;
    let mut found = Vec::new();
    let mut has_output = false;

    let mut at = open + 1 + usize::from(cx.word(open + 1) == "void");
    while at < close {
        let start = cx.tokens.past_attributes(at);
        let head = Head::read(cx, start)?;
        let Declarator { ty, end, .. } = head.declarator(cx, head.name);
        let is_output = head.has(cx, &["out", "inout"]);

        let attributes = if start > at { code![cx.snippet(at..start), " "] } else { code![""] };
        let ty = if is_output { code!["ptr<function, ", ty, ">"] } else { ty };
        found.push(code![attributes, cx.word(head.name), ": ", ty]);
        has_output |= is_output;
        at = end + 1;
    }
    Some(Parameters { code: Snippet::joined(found, ", "), has_output })
}

fn parameters_of(cx: &Context<'_>, open: usize) -> Option<Explanation> {
    let inside = open + 1..cx.tokens.past_brackets(open) - 1;
    if inside.is_empty() {
        return None;
    }
    let Parameters { code, has_output } = parameters(cx, open)?;
    let explanation = Explanation::new(inside.clone(), "in WGSL the type comes after the name");
    Some(if has_output { with_pointer_help(explanation, &code) } else { explanation.write(inside, code) })
}

/// A pointer has to be followed wherever it is used, so that cure is left to the author.
fn with_pointer_help(explanation: Explanation, new: &Snippet) -> Explanation {
    explanation.help(format!("write `{}`. Set what a pointer points to with `*p = …`, and pass `&x` for it", new.short))
}

fn function(cx: &Context<'_>, head: &Head) -> Option<Explanation> {
    let whole = head.qualifiers.start..cx.tokens.past_brackets(head.name + 1);
    let explanation = Explanation::new(head.qualifiers.start..head.name + 1, "a function in WGSL begins with `fn`");
    if head.ty.is_empty() && matches!(cx.word(head.name), "main" | "mainImage") {
        return Some(
            explanation.help(format!("a fragment stage is `@fragment fn main() -> @location(0) vec4f`. {AS_IT_IS}")),
        );
    }

    let parameters = parameters(cx, head.name + 1)?;
    let result = if head.ty.is_empty() { String::new() } else { format!(" -> {}", head.ty) };
    let new = code!["fn ", cx.word(head.name), "(", parameters.code, ")", result];
    Some(if parameters.has_output { with_pointer_help(explanation, &new) } else { explanation.write(whole, new) })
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

    let is_handle = head.ty.starts_with("texture") || head.ty == "sampler";
    let is_resource = place == Place::Module && (is_handle || head.has(cx, &["uniform"]));

    let mut declared = Vec::new();
    let mut name = head.name;
    while name < statement.end {
        let declarator = head.declarator(cx, name);
        let value = if cx.word(declarator.end) == "=" { Expression::read(cx.tokens, declarator.end + 1) } else { None };
        let end = value.as_ref().map_or(declarator.end, |value| value.tokens.end);
        if end < statement.end && cx.word(end) != "," {
            return Some(explanation.help(format!("write `var {}: {} = …`", cx.word(name), declarator.ty.short)));
        }

        if is_resource {
            let binding = outline::next_binding(cx.tokens) as usize + declared.len();
            let space = if is_handle { "" } else { "<uniform>" };
            declared.push(code![
                format!("@group(0) @binding({binding}) var{space} "),
                cx.word(name),
                ": ",
                declarator.ty
            ]);
        } else {
            declared.push(variable(cx, head, declarator, value.as_ref(), place));
        }
        name = end + 1;
    }
    Some(explanation.write(whole, Snippet::joined(declared, "; ")))
}

fn variable(
    cx: &Context<'_>,
    head: &Head,
    declarator: Declarator,
    value: Option<&Expression>,
    place: Place,
) -> Snippet {
    let Declarator { name, ty, .. } = declarator;
    let keyword = match place {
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
        lexer::is_assignment(next)
            || matches!(next, "++" | "--")
            || matches!(cx.tokens.before(operand.tokens.start), "&" | "++" | "--")
    })
}

/// `vec3` with no kind of number, where a type has to be whole.
pub fn incomplete_type(cx: &Context<'_>, blamed: usize) -> Option<Explanation> {
    let word = cx.word(blamed);
    let is_generic = (word.starts_with("vec") || word.starts_with("mat")) && cx.prober.global(word).is_none();
    // A call infers the kind of number, and a name after the type makes it a declaration as in C.
    let next = blamed + 1;
    let stands_alone =
        cx.word(next) != "(" && !cx.tokens.is(next, Kind::TemplateStart) && !cx.tokens.is(next, Kind::Word);
    if !is_generic || !stands_alone {
        return None;
    }

    let explanation = Explanation::new(blamed..next, format!("`{word}` has to say which kind of number it holds"));
    Some(explanation.write(blamed..next, foreign::type_named(word)?))
}
