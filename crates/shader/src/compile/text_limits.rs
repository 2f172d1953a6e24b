//! Refuses text that would overflow naga's stack or fill the memory, before naga reads it.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use naga::TypeInner;
use shaderkiln_base::{Diagnostic, limits};

use super::probe::Prober;
use crate::source::map::MappedText;
use crate::syntax::lexer::{Kind, Tokens};
use crate::syntax::outline::Declaration;

/// What one level of brackets has seen since its last `;` or `,`.
#[derive(Clone, Copy, Default)]
struct Level {
    operators: usize,
    else_ifs: usize,
    templates: usize,
}

/// Runs before parsing.
pub fn check_text(code: &MappedText, tokens: &Tokens) -> Result<(), Diagnostic> {
    limits::SHADER_BYTES.check(code.text.len()).map_err(|error| Diagnostic::error(error).at(code.location(0..0)))?;
    check_nesting(code, tokens)
}

/// For WGSL or GLSL. Counts carry into brackets, because a compiler's recursion does.
pub fn check_nesting(code: &MappedText, tokens: &Tokens) -> Result<(), Diagnostic> {
    let mut outer: Vec<Level> = Vec::new();
    let mut level = Level::default();
    for index in 0..tokens.len() {
        let base = outer.last().copied().unwrap_or_default();
        match tokens.word(index) {
            "(" | "[" | "{" => outer.push(level),
            ")" => level = outer.pop().unwrap_or_default(),
            "]" => level = outer.pop().map(|held| Level { operators: held.operators + 1, ..held }).unwrap_or_default(),
            "}" => {
                level = outer.pop().unwrap_or_default();
                level.operators = 0;
            }
            ";" => level = Level { operators: 0, ..base },
            "," => level.operators = base.operators,
            "if" if tokens.before(index) == "else" => level.else_ifs += 1,
            "if" => level.else_ifs = base.else_ifs,
            _ if tokens.is(index, Kind::TemplateStart) => level.templates += 1,
            _ if tokens.is(index, Kind::TemplateEnd) => level.templates = level.templates.saturating_sub(1),
            _ if tokens.is(index, Kind::Sign) => level.operators += 1,
            _ => {}
        }

        limits::NESTING
            .check(outer.len() + level.templates)
            .and(limits::EXPRESSION_LENGTH.check(level.operators))
            .and(limits::ELSE_IFS.check(level.else_ifs))
            .map_err(|error| Diagnostic::error(error).at(code.location(tokens.bytes(index))))?;
    }
    Ok(())
}

/// Structs or constants that hold each other can double again and again, and naga goes through every part.
pub fn check_parts(code: &MappedText, tokens: &Tokens, declarations: &[Declaration]) -> Result<(), Diagnostic> {
    let composites = declarations.iter().filter(|found| matches!(found.kind(tokens), "struct" | "const"));
    let mut counter = Parts {
        tokens,
        composites: composites.map(|found| (found.name(tokens), found)).collect(),
        known: HashMap::new(),
    };

    for name in declarations.iter().filter_map(|found| found.name) {
        let checked = limits::PARTS.check(counter.count(tokens.word(name)));
        checked.map_err(|error| Diagnostic::error(error).at(code.location(tokens.bytes(name))))?;
    }
    Ok(())
}

struct Parts<'a> {
    tokens: &'a Tokens,
    composites: HashMap<&'a str, &'a Declaration>,
    known: HashMap<&'a str, u64>,
}

impl<'a> Parts<'a> {
    fn count(&mut self, name: &'a str) -> u64 {
        let tokens = self.tokens;
        let Some(&composite) = self.composites.get(name) else { return 0 };
        if let Some(&count) = self.known.get(name) {
            return count;
        }

        // A struct that holds itself is an error, which naga reports. This entry ends the recursion.
        self.known.insert(name, 1);
        let is_struct = composite.kind(tokens) == "struct";
        let value = tokens.find(composite.tokens.clone(), "=").map_or("", |equals| tokens.word(equals + 1));
        if !is_struct && value != "array" && !self.composites.contains_key(value) {
            self.known.insert(name, 0);
            return 0;
        }

        // A member's type or a whole argument, and not a term of a sum or an array's length.
        let is_held = |&at: &usize| match (tokens.before(at), tokens.word(at + 1)) {
            (":" | "<", "," | "}" | ">") => is_struct,
            ("(" | "," | "=", "," | ")" | ";") => !is_struct,
            _ => false,
        };
        let held = composite.tokens.clone().filter(is_held);
        let count = held.map(|at| self.count(tokens.word(at)).max(1)).fold(0, u64::saturating_add);
        self.known.insert(name, count);
        count
    }
}

struct Probe {
    text: String,
    /// The tokens of the type that it measures.
    ty: Range<usize>,
}

/// Refuses a huge zero value, such as `array<f32, 500000000>()`, before naga writes it out element by element.
///
/// Only naga can say what a length comes to. So it is given the type alone, in a probe.
pub fn check_zero_values(code: &MappedText, tokens: &Tokens, declarations: &[Declaration]) -> Result<(), Diagnostic> {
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
