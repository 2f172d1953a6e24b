//! Turns one literal into a variable, so that dragging it needs no build.
//!
//! naga folds constants as it parses, so this has to happen before the module exists. A `const` cannot read a
//! variable, so each one that depends on the literal gets a twin: a private variable, which a new function works out.
//! Every name is resolved by scope, and every new name is one that the text does not hold.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use naga::Module;

use crate::base::words;
use crate::shader::dialect::translation::{LiteralSite, LiveLiteral};
use crate::shader::source::Linked;
use crate::shader::source::map::{Edit, MappedText, apply, insert};
use crate::shader::source::scope::{self, Names, Reference};
use crate::shader::syntax::lexer::Tokens;
use crate::shader::syntax::outline::{self, Declaration};

/// What the new variable and the new function are called.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LiveNames {
    variable: String,
    update: String,
}

impl LiveNames {
    pub fn find_in(&self, module: &Module) -> Option<LiveLiteral> {
        Some(LiveLiteral {
            variable: module.global_variables.fetch_if(|variable| variable.name.as_ref() == Some(&self.variable))?,
            update: Some(module.functions.fetch_if(|function| function.name.as_ref() == Some(&self.update))?),
        })
    }
}

/// `None` if a type or an attribute depends on the literal. Where a function needs a constant, naga refuses the result.
pub fn lift(linked: &Linked, site: &LiteralSite, set_overrides: &BTreeSet<String>) -> Option<(MappedText, LiveNames)> {
    let tokens = Tokens::new(linked.code.text.clone());
    let start = linked.code.offset_of(&site.path, site.bytes.start)?;
    // A sign in front, if it is part of the number, is a token of its own.
    let literal = tokens.index_at(start)..tokens.index_at(start + site.bytes.len());
    if literal.is_empty() {
        return None;
    }

    let mut taken: HashSet<String> = (0..tokens.len()).map(|at| tokens.word(at).to_owned()).collect();
    let mut unused_name = |wanted: &str| {
        let name = words::unused_name(wanted, '_', |name| taken.contains(name));
        taken.insert(name.clone());
        name
    };
    let names = LiveNames { variable: unused_name("live_literal"), update: unused_name("update_constants") };

    let declarations: Vec<(Declaration, Names)> = outline::declarations(&tokens)
        .into_iter()
        .map(|declaration| (declaration.clone(), scope::resolve(&tokens, &declaration)))
        .collect();
    let is_set = |name: &str| set_overrides.contains(linked.public_names.get(name).map_or(name, String::as_str));
    let dependents = dependents(&tokens, &declarations, &literal, is_set);

    // A variable needs no twin, since it can be assigned to.
    let mut lifter = Lifter { tokens: &tokens, literal, variable: &names.variable, twins: HashMap::new() };
    for &(declaration, _) in dependents.iter().filter(|(declaration, _)| declaration.kind(&tokens) != "var") {
        let name = declaration.name(&tokens);
        lifter.twins.insert(name, unused_name(&format!("live_{name}")));
    }

    let mut edits = Vec::new();
    for (declaration, names) in &declarations {
        let run_time_part = run_time_part(&tokens, declaration);
        if lifter.is_read_in(declaration.tokens.start..run_time_part.start, names, &HashSet::new()) {
            return None;
        }
        if declaration.kind(&tokens) == "fn" {
            edits.extend(lifter.edits_in(run_time_part.clone(), names));
            edits.extend(lifter.constants_to_lets(names));
        }
    }

    edits.push(insert(tokens.text.len(), lifter.new_declarations(&dependents, &names.update)));
    Some((linked.code.edited(edits), names))
}

/// A function's body, or a value's initializer. The rest of a declaration has to be constant.
fn run_time_part(tokens: &Tokens, declaration: &Declaration) -> Range<usize> {
    let end = declaration.tokens.end;
    match declaration.kind(tokens) {
        "fn" => declaration.body(tokens).unwrap_or(end)..end,
        "const" | "override" | "var" => {
            tokens.find(declaration.tokens.clone(), "=").map_or(end..end, |at| at + 1..end - 1)
        }
        _ => end..end,
    }
}

/// The top-level values that depend on the literal, each after those that it reads.
fn dependents<'a>(
    tokens: &Tokens,
    declarations: &'a [(Declaration, Names)],
    literal: &Range<usize>,
    is_set: impl Fn(&str) -> bool,
) -> Vec<&'a (Declaration, Names)> {
    let is_value = |(declaration, _): &&(Declaration, Names)| match declaration.kind(tokens) {
        "override" => !is_set(declaration.name(tokens)),
        kind => kind == "const" || kind == "var",
    };
    let reads = |(_, names): &(Declaration, Names), other: &(Declaration, Names)| {
        names.references.iter().any(|reference| tokens.word(reference.tokens.start) == other.0.name(tokens))
    };

    let (mut found, mut others): (Vec<_>, Vec<_>) =
        declarations.iter().filter(is_value).partition(|(declaration, _)| declaration.tokens.contains(&literal.start));
    let mut next = 0;
    while let Some(&changed) = found.get(next) {
        found.extend(others.extract_if(.., |other| reads(other, changed)));
        next += 1;
    }

    let mut ordered = Vec::new();
    while let Some(ready) = found.iter().position(|value| !found.iter().any(|other| reads(value, other))) {
        ordered.push(found.remove(ready));
    }
    ordered
}

struct Lifter<'a> {
    tokens: &'a Tokens,
    literal: Range<usize>,
    variable: &'a str,
    /// By the name of the constant or override.
    twins: HashMap<&'a str, String>,
}

impl Lifter<'_> {
    fn twin(&self, reference: &Reference) -> Option<&String> {
        self.twins.get(self.tokens.word(reference.tokens.start)).filter(|_| reference.local.is_none())
    }

    /// Whether these tokens hold the literal, a constant that has a twin, or one of `live_locals`.
    fn is_read_in(&self, range: Range<usize>, names: &Names, live_locals: &HashSet<usize>) -> bool {
        let is_live = |reference: &Reference| {
            self.twin(reference).is_some() || reference.local.is_some_and(|local| live_locals.contains(&local))
        };
        range.contains(&self.literal.start) || names.references_in(range).iter().any(is_live)
    }

    /// The edits that make these tokens read the variable and the twins.
    fn edits_in(&self, range: Range<usize>, names: &Names) -> Vec<Edit> {
        let mut edits = Vec::new();
        if range.contains(&self.literal.start) {
            // The spaces keep the name apart from a keyword, as in `return-1.0`.
            edits.push((self.tokens.span(self.literal.clone()), format!(" {} ", self.variable)));
        }
        for reference in names.references_in(range) {
            edits.extend(self.twin(reference).map(|twin| (self.tokens.span(reference.tokens.clone()), twin.clone())));
        }
        edits
    }

    /// Each local `const` that depends on the literal becomes a `let`.
    fn constants_to_lets(&self, names: &Names) -> Vec<Edit> {
        let mut live_locals = HashSet::new();
        let mut edits = Vec::new();

        for &local in names.locals.iter().filter(|&&local| self.tokens.before(local) == "const") {
            let end = self.tokens.find(local..self.tokens.len(), ";").unwrap_or(local);
            if self.is_read_in(local..end, names, &live_locals) {
                live_locals.insert(local);
                edits.push((self.tokens.bytes(local - 1), "let".to_owned()));
            }
        }
        edits
    }

    /// The variable, the twins, and the function that works them out.
    fn new_declarations(&self, dependents: &[&(Declaration, Names)], update: &str) -> String {
        let tokens = self.tokens;
        let mut variables = format!("\nvar<private> {} = {};\n", self.variable, tokens.slice(self.literal.clone()));
        let mut assignments = String::new();

        for (declaration, names) in dependents {
            let name = declaration.name(tokens);
            let twin = self.twins.get(name);
            if let Some(twin) = twin {
                // Starting from the original gives the twin its type.
                variables += &format!("var<private> {twin} = {name};\n");
            }

            let initializer = run_time_part(tokens, declaration);
            let start = tokens.bytes(initializer.start).start;
            let edits = self.edits_in(initializer.clone(), names).into_iter();
            let edits = edits.map(|(bytes, text)| (bytes.start - start..bytes.end - start, text)).collect();
            let value = apply(tokens.slice(initializer), edits);
            assignments += &format!("    {} = {value};\n", twin.map_or(name, String::as_str));
        }
        format!("{variables}fn {update}() {{\n{assignments}}}\n")
    }
}
