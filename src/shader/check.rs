//! Parses and validates with naga, and puts its errors at the user's own lines.

use std::ops::Range;

use naga::Module;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::lexer::Tokens;
use super::mapped::MappedText;
use super::measure;
use crate::base::diagnostic::causes;
use crate::base::{Diagnostic, words};

pub fn parse(code: &MappedText) -> Result<Module, Diagnostic> {
    naga::front::wgsl::parse_str(&code.text).map_err(|error| {
        let mut labels = error.labels().filter_map(|(span, label)| Some((span.to_range()?, label)));
        let (mut bytes, _) = labels.next().unwrap_or((0..0, ""));
        // For a redefinition naga may name the first definition first; the later one is the news.
        if error.message().starts_with("redefinition") {
            bytes = labels.map(|label| label.0).fold(bytes, |a, b| if b.start > a.start { b } else { a });
        }
        let mut message = error.message().to_owned();
        if message.starts_with("no definition in scope") {
            message += &likely_name(code, bytes.clone());
        }
        let notes: Vec<&str> = error.notes().collect();
        Diagnostic::error(message).at(code.location(bytes)).help(notes.join("; "))
    })
}

fn likely_name(code: &MappedText, unknown: Range<usize>) -> String {
    let tokens = Tokens::new(code.text.clone());
    let unknown = code.text.get(unknown).unwrap_or("");
    let own = (0..tokens.len()).filter(|&at| tokens.is_free_name(at)).map(|at| tokens.word(at));
    let known: std::collections::BTreeSet<&str> =
        own.chain(super::language::function_names()).filter(|name| *name != unknown).collect();
    words::suggest(unknown, known)
}

pub fn validate(code: &MappedText, module: &Module) -> Result<ModuleInfo, Diagnostic> {
    measure::check_module(code, module)?;
    // What the adapter lacks is reported when the pipeline is made.
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(|error| {
        let narrowest = error.spans().filter_map(|(span, _)| span.to_range()).min_by_key(Range::len);
        let mut chain = causes(error.as_inner());
        let message = without_handles(&chain.pop().unwrap_or_default());
        let context = chain.first().map(|outer| without_handles(outer)).unwrap_or_default();
        Diagnostic::error(message).at(code.location(narrowest.unwrap_or(0..0))).help(context)
    })
}

pub fn compile(code: &MappedText) -> Result<(Module, ModuleInfo), Diagnostic> {
    let module = parse(code)?;
    let info = validate(code, &module)?;
    Ok((module, info))
}

/// naga's messages hold arena indices such as `[12]`, and debug forms of types, which mean nothing to a user.
fn without_handles(message: &str) -> String {
    let is_handle = |word: &str| {
        let word = word.trim_start_matches("Some(").trim_end_matches([',', ')', ':']);
        word.strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
            .is_some_and(|inside| inside.parse::<u32>().is_ok())
    };
    let mut text = message.split(' ').filter(|word| !is_handle(word)).collect::<Vec<_>>().join(" ");
    for (kind, name) in [("Float", "f32"), ("Sint", "i32"), ("Uint", "u32")] {
        let scalar = format!("Scalar {{ kind: {kind}, width: 4 }}");
        text = text.replace(&format!("Scalar({scalar})"), name);
        for (size, count) in [("Bi", 2), ("Tri", 3), ("Quad", 4)] {
            text =
                text.replace(&format!("Vector {{ size: {size}, scalar: {scalar} }}"), &format!("vec{count}<{name}>"));
        }
    }
    text
}
