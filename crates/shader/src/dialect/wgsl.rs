//! WGSL, with WESL's imports. naga parses the linked text, and its errors are put at the user's own lines.

use std::ops::Range;

use naga::front::wgsl::ParseError;
use shaderkiln_base::Diagnostic;

use super::definition::{Definition, Text};
use super::translation::{Additions, PresetDefaults, Translation};
use crate::compile::{text_limits, validate};
use crate::explain;
use crate::hints::{self, sites};
use crate::source::map::{self, Edit, MappedText, insert};
use crate::source::{self, Linked, scope};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;
use crate::syntax::symbols::Symbols;

pub const DEFINITION: Definition = Definition {
    recognises: |_| false,
    gather: |request| source::link(request.files, request.paths, request.options).map(Text::Wgsl),
    defaults: PresetDefaults::WEBGPU,
    screen_modules: &[],
};

/// Immediates become uniforms of group 0, with binding numbers from here on.
const FIRST_SPARE_BINDING: u32 = 900;

pub fn parse(linked: Linked) -> Result<Translation, Diagnostic> {
    parse_with(linked, None)
}

/// Parses what a translator has written for a shader in another language.
pub fn parse_translated(code: MappedText, additions: Additions) -> Result<Translation, Diagnostic> {
    text_limits::check_text(&code, &Tokens::new(code.text.clone()))?;
    parse_with(Linked::plain(code), Some(additions))
}

fn parse_with(linked: Linked, additions: Option<Additions>) -> Result<Translation, Diagnostic> {
    let Linked { mut code, public_names, warnings, .. } = linked;
    let mut tokens = Tokens::new(code.text.clone());

    let edits = without_host_forms(&tokens);
    if !edits.is_empty() {
        code = code.edited(edits);
        tokens = Tokens::new(code.text.clone());
    }

    let declarations = outline::declarations(&tokens);
    text_limits::check_parts(&code, &tokens, &declarations)?;
    text_limits::check_zero_values(&code, &tokens, &declarations)?;

    // An explanation speaks of the WGSL, which the author of a translated shader has never seen.
    let is_translated = additions.is_some();
    let explain = |message: &str, bytes: Range<usize>| {
        if is_translated { None } else { explain::explain(&code, &tokens, &declarations, message, bytes) }
    };
    let module = naga::front::wgsl::parse_str(&code.text).map_err(|error| place(&error, &code, &tokens, explain))?;
    let info = validate(&code, &module, explain)?;

    let mut symbols = Symbols::new(&tokens, &declarations);
    for symbol in &mut symbols.globals {
        if let Some(public) = public_names.get(&symbol.name) {
            symbol.name.clone_from(public);
        }
    }

    Ok(Translation {
        wgsl: Ok(code.text.clone()),
        sites: sites::collect(&tokens, &declarations),
        additions,
        module,
        info,
        code,
        public_names,
        symbols,
        warnings,
    })
}

fn place(
    error: &ParseError,
    code: &MappedText,
    tokens: &Tokens,
    explain: impl Fn(&str, Range<usize>) -> Option<Diagnostic>,
) -> Diagnostic {
    let mut spans = error.labels().filter_map(|(span, _)| span.to_range());
    let mut message = error.message().to_owned();

    // For a redefinition naga may name the first definition first, but the later one is the mistake.
    let bytes = if message.starts_with("redefinition") { spans.max_by_key(|bytes| bytes.start) } else { spans.next() };
    let has_same_error = |text: &str| naga::front::wgsl::parse_str(text).is_err_and(|other| other.message() == message);
    let bytes = bytes.or_else(|| faulty_statement(tokens, has_same_error)).unwrap_or(0..0);

    if let Some(explained) = explain(&message, bytes.clone()) {
        return explained;
    }

    // The rest of this one is naga's inner form of the two types, which can fill a screen.
    if message.starts_with("Incompatible operands") {
        message = "an operator here cannot be used on these two types".into();
    }
    let notes: Vec<&str> = error.notes().collect();
    Diagnostic::error(message).at(code.location(bytes)).help(notes.join("; "))
}

/// The bytes of the first statement without which `has_error` is false. `None` if the fault is in no function.
///
/// This is for an error that naga gives no place. naga stops at its first error, so the functions are cut short at one
/// statement after another, halving the distance each time, until the error just appears.
fn faulty_statement(tokens: &Tokens, has_error: impl Fn(&str) -> bool) -> Option<Range<usize>> {
    let functions = outline::declarations(tokens).into_iter().filter(|declaration| declaration.kind(tokens) == "fn");
    let bodies = functions.filter_map(|function| function.body(tokens)).map(|open| open..tokens.past_brackets(open));
    let bodies: Vec<Range<usize>> = bodies.collect();

    let cuts: Vec<usize> = bodies.iter().flat_map(|body| statement_ends(tokens, body.clone())).collect();
    let first_faulty = cuts.partition_point(|&cut| !has_error(&cut_short(tokens, &bodies, cut)));

    let start = cuts[first_faulty.checked_sub(1)?];
    Some(tokens.span(start..*cuts.get(first_faulty)?))
}

/// The token after each `;` and brace, but not inside the header of a `for`.
fn statement_ends(tokens: &Tokens, body: Range<usize>) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut at = body.start;

    while at < body.end {
        at = if tokens.word(at) == "(" { tokens.past_brackets(at) } else { at + 1 };
        if matches!(tokens.before(at), ";" | "{" | "}") {
            ends.push(at);
        }
    }
    ends
}

/// The text with every function's code from the token `cut` on left out, and its open braces closed.
fn cut_short(tokens: &Tokens, bodies: &[Range<usize>], cut: usize) -> String {
    let shorten = |body: &Range<usize>| -> Edit {
        let kept = body.start..cut.max(body.start + 1);
        let count = |brace: &str| kept.clone().filter(|&at| tokens.word(at) == brace).count();
        (tokens.span(kept.end..body.end), "}".repeat(count("{").saturating_sub(count("}"))))
    };
    map::apply(&tokens.text, bodies.iter().filter(|body| body.end > cut).map(shorten).collect())
}

/// The edits that turn forms which other hosts accept into WGSL that runs here.
fn without_host_forms(tokens: &Tokens) -> Vec<Edit> {
    let mut edits = external_textures(tokens);
    let mut spare_binding = FIRST_SPARE_BINDING;

    for at in 0..tokens.len() {
        match (tokens.word(at), tokens.word(at + 1)) {
            // Hints written as attributes become the comments that mean the same. `@mesh` is also one of naga's own.
            ("@", name) if hints::NAMES.contains(&name) && name != "mesh" || name == "uniforms" => {
                let bytes = tokens.span(at..tokens.past_attribute(at));
                edits.extend([insert(bytes.start, "/* "), insert(bytes.end, " */")]);
            }
            ("var", "<") if matches!(tokens.word(at + 2), "immediate" | "push_constant") => {
                edits.push(insert(tokens.bytes(at).start, format!("@group(0) @binding({spare_binding}) ")));
                edits.push((tokens.bytes(at + 2), "uniform".into()));
                spare_binding += 1;
            }
            _ => {}
        }
    }
    edits
}

/// A browser's video frame becomes a plain texture, wherever its name still means WGSL's own type.
fn external_textures(tokens: &Tokens) -> Vec<Edit> {
    const TYPE: &str = "texture_external";
    if !tokens.text.contains(TYPE) {
        return Vec::new();
    }

    let declarations = outline::declarations(tokens);
    if declarations.iter().any(|declaration| declaration.name(tokens) == TYPE) {
        return Vec::new();
    }

    let references = declarations.iter().flat_map(|declaration| scope::resolve(tokens, declaration).references);
    references
        .filter(|reference| reference.local.is_none() && tokens.slice(reference.tokens.clone()) == TYPE)
        .map(|reference| (tokens.span(reference.tokens), "texture_2d<f32>".into()))
        .collect()
}
