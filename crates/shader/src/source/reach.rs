//! Follows names from the root files to every declaration that they use.

use std::collections::{BTreeMap, btree_map};

use shaderkiln_base::Diagnostic;

use super::modules::{Item, Module, Modules};
use super::scope::{self, Reference};

/// The names that one declaration holds.
#[derive(Default)]
pub struct Uses {
    /// Those that mean a top-level declaration, with that declaration.
    pub resolved: Vec<(Reference, Item)>,
    /// Those that its module neither declares nor imports. Most are WGSL's own.
    pub free: Vec<Reference>,
    /// The tokens that declare its parameters and locals.
    pub locals: Vec<usize>,
}

/// Everything that is reachable, in the order of modules and then of their text.
pub type Reached = BTreeMap<Item, Uses>;

/// The roots are the modules that are loaded so far. All of their declarations count as used.
pub fn from_roots(modules: &mut Modules<'_>, warnings: &mut Vec<Diagnostic>) -> Result<Reached, Diagnostic> {
    let root_count = modules.loaded.len();
    let mut reached = Reached::new();
    let mut waiting: Vec<Item> = Vec::new();
    let mut opened = 0;

    loop {
        while opened < modules.loaded.len() {
            check_imports(modules, opened, warnings)?;

            // A declaration without a name is a directive, an assertion, or a fault that naga should get to see.
            for (declaration, outline) in modules.loaded[opened].declarations.iter().enumerate() {
                if opened < root_count || outline.name.is_none() {
                    waiting.push(Item { module: opened, declaration });
                }
            }
            opened += 1;
        }

        let Some(item) = waiting.pop() else { return Ok(reached) };
        if let btree_map::Entry::Vacant(entry) = reached.entry(item) {
            let uses = uses_of(modules, item)?;
            waiting.extend(uses.resolved.iter().map(|(_, target)| *target));
            entry.insert(uses);
        }
    }
}

fn uses_of(modules: &mut Modules<'_>, item: Item) -> Result<Uses, Diagnostic> {
    let module = &modules.loaded[item.module];
    let names = scope::resolve(&module.tokens, &module.declarations[item.declaration]);
    let mut uses = Uses { locals: names.locals, ..Uses::default() };

    for reference in names.references.into_iter().filter(|reference| reference.local.is_none()) {
        let tokens = &modules.loaded[item.module].tokens;
        let path: Vec<String> = reference.tokens.clone().step_by(2).map(|at| tokens.word(at).to_owned()).collect();

        match modules.resolve(item.module, &path) {
            Ok(Some(target)) => uses.resolved.push((reference, target)),
            Ok(None) => uses.free.push(reference),
            Err(error) => return Err(error.at(modules.loaded[item.module].location(reference.tokens.start))),
        }
    }
    Ok(uses)
}

/// Fails on an import that names nothing, and warns of one whose name means something else.
fn check_imports(modules: &mut Modules<'_>, from: usize, warnings: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
    for import in modules.loaded[from].imports.clone() {
        let Some(imported) = modules.imported_item(from, &import)? else { continue };
        let meant = modules.resolve(from, std::slice::from_ref(&import.name))?;

        if let Some(winner) = meant.filter(|&meant| meant != imported) {
            let module = &modules.loaded[from];
            let message = format!("this import of `{}` is not used: {}", import.name, rival(module, from, winner));
            let help = format!("remove one of the two, or write `{} as another_name`", imported.name(&modules.loaded));
            warnings.push(Diagnostic::warning(message).at(module.location(import.token)).help(help));
        }
    }
    Ok(())
}

/// Says what has taken an import's name.
fn rival(module: &Module, index: usize, winner: Item) -> String {
    let own_name = if winner.module == index { module.declarations[winner.declaration].name } else { None };
    match own_name.and_then(|token| module.location(token)) {
        Some(location) => format!("line {} declares the same name", location.line),
        None => "an earlier import has the same name".to_owned(),
    }
}
