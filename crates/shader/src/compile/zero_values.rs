//! Refuses a huge zero value, such as `array<f32, 500000000>()`, before naga writes it out element by element.
//!
//! Only naga can say what a length comes to. So it is given the type alone, in a probe.

use std::collections::HashSet;
use std::ops::Range;

use naga::TypeInner;
use shaderkiln_base::{Diagnostic, limits};

use super::probe::Prober;
use crate::source::map::MappedText;
use crate::syntax::lexer::{Kind, Tokens};
use crate::syntax::outline::Declaration;

struct Probe {
    text: String,
    /// The tokens of the type that it measures.
    ty: Range<usize>,
}

pub fn check(code: &MappedText, tokens: &Tokens, declarations: &[Declaration]) -> Result<(), Diagnostic> {
    let prober = Prober::new(tokens, declarations);
    let probe = |ty: Range<usize>| {
        let statement = format!("var probe: {};", tokens.slice(ty.clone()));
        Probe { text: prober.text(ty.start, &statement), ty }
    };
    let mut probes: Vec<Probe> = called_with_nothing(&prober).map(probe).collect();

    // A length may come from a constant that holds a zero value itself, and that one has the shorter probe.
    probes.sort_by_key(|probe| probe.text.len());

    let mut measured = HashSet::new();
    for Probe { text, ty } in &probes {
        if text.contains("array") && measured.insert(text) {
            let checked = limits::VARIABLE_BYTES.check(largest_variable(text));
            checked.map_err(|error| Diagnostic::error(error).at(code.location(tokens.span(ty.clone()))))?;
        }
    }
    Ok(())
}

/// The tokens of each array, struct or alias that is called with no arguments.
fn called_with_nothing<'a>(prober: &'a Prober<'a>) -> impl Iterator<Item = Range<usize>> + 'a {
    let tokens = prober.tokens;
    let is_type = |word: &str| {
        word == "array" || prober.global(word).is_some_and(|found| matches!(found.kind(tokens), "struct" | "alias"))
    };

    let is_called = |&at: &usize| tokens.word(at + 1) == "(" || tokens.is(at + 1, Kind::TemplateStart);
    let types = (0..tokens.len()).filter(is_called).filter(move |&at| is_type(tokens.word(at)));
    types
        .map(|at| at..tokens.past_template(at + 1))
        .filter(|ty| (tokens.word(ty.end), tokens.word(ty.end + 1)) == ("(", ")"))
}

/// 0 if the probe has an error, which naga then finds in the real text too.
fn largest_variable(probe: &str) -> u32 {
    let Ok(module) = naga::front::wgsl::parse_str(probe) else { return 0 };
    let variables = module.functions.iter().flat_map(|(_, function)| function.local_variables.iter());
    let size = |inner: &TypeInner| inner.try_size(module.to_ctx()).unwrap_or(u32::MAX);
    variables.map(|(_, variable)| size(&module.types[variable.ty].inner)).max().unwrap_or(0)
}
