//! Has naga parse a linked text, and puts its errors at the user's own lines.

use std::ops::Range;

use naga::front::wgsl::ParseError;
use shaderkiln_base::Diagnostic;

use super::{bisect, host_forms};
use crate::compile::{text_limits, validate, zero_values};
use crate::dialect::language::Language;
use crate::dialect::translation::{PresetDefaults, Translation};
use crate::explain;
use crate::hints::sites;
use crate::source::Linked;
use crate::source::map::MappedText;
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;
use crate::syntax::symbols::Symbols;

const DEFAULTS: PresetDefaults =
    PresetDefaults { language: Language::Wgsl, images_are_srgb: true, fills_screen: false };

pub fn translate(linked: Linked) -> Result<Translation, Diagnostic> {
    let Linked { mut code, public_names, warnings, .. } = linked;
    let mut tokens = Tokens::new(code.text.clone());

    let edits = host_forms::to_plain_wgsl(&tokens);
    if !edits.is_empty() {
        code = code.edited(edits);
        tokens = Tokens::new(code.text.clone());
    }

    let declarations = outline::declarations(&tokens);
    text_limits::check_parts(&code, &tokens, &declarations)?;
    zero_values::check(&code, &tokens, &declarations)?;

    // WGSL that we wrote for GLSL is not in its author's words.
    let is_authors = code.files.first().is_some_and(|root| Language::of(&root.path) == Language::Wgsl);
    let explain = |message: &str, bytes: Range<usize>| {
        is_authors.then(|| explain::explain(&code, &tokens, &declarations, message, bytes)).flatten()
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
        defaults: DEFAULTS,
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
    let bytes = bytes.or_else(|| bisect::faulty_statement(tokens, has_same_error)).unwrap_or(0..0);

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
