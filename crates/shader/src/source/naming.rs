//! Chooses a name for each declaration, so that every name means in the one linked text what it meant in its own file.

use std::collections::{HashMap, HashSet};

use shaderkiln_base::{Diagnostic, paths, words};

use super::modules::{Item, Module};
use super::reach::Reached;
use crate::syntax::language;

/// Only a few are shown, since one missing import may be used all over a file.
const MAX_WARNINGS: usize = 50;

pub struct Name {
    /// What presets and panels call it: its own name, or `name_2` if another file has taken that.
    pub public: String,
    /// What the linked text calls it. This differs where the public name would hide, or be hidden by, something else.
    pub linked: String,
}

/// Also moves each free name that means another file's declaration among the resolved ones, with a warning.
pub fn choose(modules: &[Module], reached: &mut Reached, warnings: &mut Vec<Diagnostic>) -> HashMap<Item, Name> {
    let mut supply = NameSupply::new(modules);
    let public = public_names(modules, reached, &mut supply);

    let mut clashing = resolve_free_names(modules, reached, &public, warnings);
    clashing.extend(hidden_by_locals(modules, reached, &public));

    let mut replacements: HashMap<&str, String> = HashMap::new();
    let mut names = HashMap::new();
    for item in reached.keys() {
        let name = public[item].as_str();
        let linked = if clashing.contains(name) {
            replacements.entry(name).or_insert_with(|| supply.unused(name)).clone()
        } else {
            name.to_owned()
        };
        names.insert(*item, Name { public: name.to_owned(), linked });
    }
    names
}

/// Hands out names that no file holds.
struct NameSupply {
    taken: HashSet<String>,
}

impl NameSupply {
    fn new(modules: &[Module]) -> Self {
        let mut taken = HashSet::new();
        for tokens in modules.iter().map(|module| &module.tokens) {
            let names = (0..tokens.len()).filter(|&at| tokens.is_free_name(at) && tokens.word(at + 1) != "::");
            taken.extend(names.map(|at| tokens.word(at).to_owned()));
        }
        Self { taken }
    }

    fn unused(&mut self, wanted: &str) -> String {
        let name = words::unused_name(wanted, '_', |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        name
    }
}

/// The first file to declare a name keeps it. Two declarations of one name in one file stay so, for naga to report.
fn public_names(modules: &[Module], reached: &Reached, supply: &mut NameSupply) -> HashMap<Item, String> {
    let mut owners: HashMap<&str, usize> = HashMap::new();
    let mut names = HashMap::new();

    for &item in reached.keys() {
        let own = item.name(modules);
        let keeps_name = own.is_empty() || *owners.entry(own).or_insert(item.module) == item.module;
        names.insert(item, if keeps_name { own.to_owned() } else { supply.unused(own) });
    }
    names
}

/// A free name that another file declares is either one of WGSL's own, which that declaration must not hide, or else
/// means that declaration. Returns the names of the first kind.
fn resolve_free_names<'a>(
    modules: &[Module],
    reached: &mut Reached,
    public: &'a HashMap<Item, String>,
    warnings: &mut Vec<Diagnostic>,
) -> HashSet<&'a str> {
    let by_name: HashMap<&str, Item> = reached.keys().map(|item| (public[item].as_str(), *item)).collect();
    let mut is_predeclared: HashMap<&str, bool> = HashMap::new();
    let mut hiding = HashSet::new();
    let mut warned = HashSet::new();

    for (user, uses) in reached {
        let module = &modules[user.module];
        for reference in &uses.free {
            let Some((&name, &target)) = by_name.get_key_value(module.tokens.word(reference.tokens.start)) else {
                continue;
            };

            // WGSL declares functions and types, and no values.
            if !reference.is_value && *is_predeclared.entry(name).or_insert_with(|| language::is_predeclared(name)) {
                hiding.insert(name);
                continue;
            }

            uses.resolved.push((reference.clone(), target));
            if warned.len() < MAX_WARNINGS && warned.insert((user.module, name)) {
                let owner = paths::file_name(&modules[target.module].path);
                let warning = Diagnostic::warning(format!("`{name}` is not imported here; the one in {owner} is used"));
                warnings
                    .push(warning.at(module.location(reference.tokens.start)).help("import it, or declare it here"));
            }
        }
    }
    hiding
}

/// An item that is used under another name, or by a path, could be hidden there by a local that has its public one.
fn hidden_by_locals<'a>(modules: &[Module], reached: &Reached, public: &'a HashMap<Item, String>) -> HashSet<&'a str> {
    let mut hidden = HashSet::new();

    for (user, uses) in reached {
        let tokens = &modules[user.module].tokens;
        let locals: HashSet<&str> = uses.locals.iter().map(|&token| tokens.word(token)).collect();

        for (reference, target) in &uses.resolved {
            let name = public[target].as_str();
            if tokens.slice(reference.tokens.clone()) != name && locals.contains(name) {
                hidden.insert(name);
            }
        }
    }
    hidden
}
