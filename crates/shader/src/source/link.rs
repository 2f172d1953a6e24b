//! Joins a shader and what it imports into one WGSL text.
//!
//! The roots are kept whole. From other files come only the declarations that are used, with their comments, since
//! those hold the hints.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use shaderkiln_base::{Diagnostic, Files, limits};

use super::defines::UsedDefines;
use super::includes::ReadOptions;
use super::map::{Edit, MappedText, TextBuilder};
use super::modules::{Item, Module, Modules};
use super::naming::{self, Name};
use super::reach::{self, Reached, Uses};

/// A whole shader in one text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linked {
    pub code: MappedText,
    /// For each declaration that the text calls otherwise, the name that presets and panels know it by.
    pub public_names: BTreeMap<String, String>,
    pub used_defines: UsedDefines,
    pub warnings: Vec<Diagnostic>,
}

impl Linked {
    /// For a text that needs no linking.
    pub fn plain(code: MappedText) -> Self {
        Self { code, public_names: BTreeMap::new(), used_defines: UsedDefines::default(), warnings: Vec::new() }
    }
}

pub fn link(files: &mut Files, roots: &[&Path], options: ReadOptions<'_>) -> Result<Linked, Diagnostic> {
    let mut modules = Modules::new(files, options);
    for root in roots {
        modules.load_root(root)?;
    }

    let root_count = modules.loaded.len();
    if root_count == 1 && modules.loaded[0].imports.is_empty() && !modules.loaded[0].code.text.contains("::") {
        return Ok(Linked { used_defines: modules.used_defines, ..Linked::plain(modules.loaded.swap_remove(0).code) });
    }

    let mut warnings = Vec::new();
    let mut reached = reach::from_roots(&mut modules, &mut warnings)?;
    let names = naming::choose(&modules.loaded, &mut reached, &mut warnings);

    let code = write(&modules.loaded, root_count, &reached, &names);
    limits::SHADER_BYTES.check(code.text.len()).map_err(|error| modules.loaded[0].error(0, error))?;

    let renamed = names.into_values().filter(|name| name.linked != name.public);
    let public_names = renamed.map(|name| (name.linked, name.public)).collect();
    Ok(Linked { code, public_names, used_defines: modules.used_defines, warnings })
}

fn write(modules: &[Module], root_count: usize, reached: &Reached, names: &HashMap<Item, Name>) -> MappedText {
    let is_directive = |item: &Item| matches!(item.kind(modules), "enable" | "requires" | "diagnostic");
    let mut out = TextBuilder::default();

    // WGSL wants its directives first.
    for item in reached.keys().filter(|item| is_directive(item)) {
        let module = &modules[item.module];
        out.copy(&module.code, module.tokens.span(module.declarations[item.declaration].tokens.clone()));
        out.push("\n");
    }

    let mut last_module = 0;
    for (item, uses) in reached.iter().filter(|(item, _)| !is_directive(item) && item.kind(modules) != "import") {
        if item.module != last_module || item.module >= root_count {
            out.push("\n");
        }
        last_module = item.module;

        let module = &modules[item.module];
        let bytes = module.tokens.span_with_comments(module.declarations[item.declaration].tokens.clone());
        out.copy_edited(&module.code, bytes, renamings(module, *item, uses, names));
    }

    // Even an empty text should say which file it came from.
    if out.is_empty() {
        out.copy(&modules[0].code, 0..0);
    }
    out.finish()
}

/// The edits that give a declaration, and each name in it, its linked name.
fn renamings(module: &Module, item: Item, uses: &Uses, names: &HashMap<Item, Name>) -> Vec<Edit> {
    let own = module.declarations[item.declaration].name.map(|token| (token..token + 1, item));
    let used = uses.resolved.iter().map(|(reference, target)| (reference.tokens.clone(), *target));

    own.into_iter()
        .chain(used)
        .filter(|(tokens, target)| module.tokens.slice(tokens.clone()) != names[target].linked)
        .map(|(tokens, target)| (module.tokens.span(tokens), names[&target].linked.clone()))
        .collect()
}
