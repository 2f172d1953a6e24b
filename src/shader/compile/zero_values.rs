//! Refuses a huge zero value, such as `array<f32, 500000000>()`, before naga writes it out element by element.
//!
//! Only naga can say what a length comes to. So it is given the type alone, with the declarations that this needs.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use naga::TypeInner;

use crate::base::{Diagnostic, limits};
use crate::shader::source::map::MappedText;
use crate::shader::syntax::lexer::{Kind, Tokens};
use crate::shader::syntax::outline::Declaration;

/// The tokens of a declaration, by its name.
type Scope<'a> = HashMap<&'a str, Range<usize>>;

/// A type that is called with no arguments.
struct ZeroValue {
    type_tokens: Range<usize>,
    /// The declarations that the type depends on: the end of each, by its start.
    needs: BTreeMap<usize, usize>,
}

pub fn check(code: &MappedText, tokens: &Tokens, declarations: &[Declaration]) -> Result<(), Diagnostic> {
    let mut found = find(tokens, declarations);

    // A length may come from a constant that holds a zero value itself, and that one needs fewer declarations.
    found.sort_by_key(|zero| zero.needs.len());

    let mut measured = HashSet::new();
    for zero in found {
        let probe = zero.probe(tokens);
        if probe.contains("array") && measured.insert(probe.clone()) {
            let checked = limits::VARIABLE_BYTES.check(size_in(&probe));
            checked.map_err(|error| Diagnostic::error(error).at(code.location(tokens.span(zero.type_tokens))))?;
        }
    }
    Ok(())
}

fn find(tokens: &Tokens, declarations: &[Declaration]) -> Vec<ZeroValue> {
    let named = declarations.iter().filter(|found| matches!(found.kind(tokens), "struct" | "alias" | "const"));
    let globals: Scope<'_> = named.map(|found| (found.name(tokens), found.tokens.clone())).collect();
    let mut found = Vec::new();

    for declaration in declarations {
        // Each with the depth of its block.
        let mut locals: Vec<(usize, &str, Range<usize>)> = Vec::new();
        let mut depth = 0;

        for at in declaration.keyword + 1..declaration.tokens.end {
            match tokens.word(at) {
                "{" => depth += 1,
                "}" => {
                    locals.retain(|(own_depth, ..)| *own_depth < depth);
                    depth = depth.saturating_sub(1);
                }
                "const" => {
                    let end = tokens.find(at..declaration.tokens.end, ";").map_or(at, |semicolon| semicolon + 1);
                    locals.push((depth, tokens.word(at + 1), at..end));
                }
                word if word == "array" || globals.contains_key(word) => {
                    let end = tokens.past_template(at + 1);
                    if (tokens.word(end), tokens.word(end + 1)) == ("(", ")") && tokens.before(at) != "fn" {
                        let needs = needs_of(tokens, at..end, &globals, &locals);
                        found.push(ZeroValue { type_tokens: at..end, needs });
                    }
                }
                _ => {}
            }
        }
    }
    found
}

fn needs_of(
    tokens: &Tokens,
    type_tokens: Range<usize>,
    globals: &Scope<'_>,
    locals: &[(usize, &str, Range<usize>)],
) -> BTreeMap<usize, usize> {
    let mut needs = BTreeMap::new();
    let mut unread = vec![type_tokens];

    while let Some(range) = unread.pop() {
        for at in range.filter(|&at| tokens.is(at, Kind::Word) && tokens.is_free_name(at)) {
            let name = tokens.word(at);
            let local = locals.iter().rev().find(|(_, local, range)| *local == name && range.end <= at);
            if let Some(declared) = local.map(|(.., range)| range).or(globals.get(name))
                && tokens.before(at) != "const"
                && needs.insert(declared.start, declared.end).is_none()
            {
                unread.push(declared.clone());
            }
        }
    }
    needs
}

impl ZeroValue {
    /// A module whose one variable has this type. Each constant gets a block of its own, so that it may shadow another.
    fn probe(&self, tokens: &Tokens) -> String {
        let is_local = |start: usize| {
            let count = |brace: &str| (0..start).filter(|&at| tokens.word(at) == brace).count();
            tokens.word(start) == "const" && count("{") > count("}")
        };

        let mut globals = String::new();
        let mut body = String::new();
        let mut blocks = 0;
        for (&start, &end) in &self.needs {
            if is_local(start) {
                body += &format!("{{ {}\n", tokens.slice(start..end));
                blocks += 1;
            } else {
                globals += &format!("{}\n", tokens.slice(start..end));
            }
        }

        let ty = tokens.slice(self.type_tokens.clone());
        format!("{globals}fn zero_value_probe() {{ {body} var probe: {ty}; {} }}", "}".repeat(blocks))
    }
}

/// 0 if the probe has an error, which naga then finds in the real text too.
fn size_in(probe: &str) -> u32 {
    let Ok(module) = naga::front::wgsl::parse_str(probe) else { return 0 };
    let variables = module.functions.iter().flat_map(|(_, function)| function.local_variables.iter());
    let size = |inner: &TypeInner| inner.try_size(module.to_ctx()).unwrap_or(u32::MAX);
    variables.map(|(_, variable)| size(&module.types[variable.ty].inner)).max().unwrap_or(0)
}
