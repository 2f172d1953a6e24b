//! Joins a shader and what it imports into one WGSL text.
//!
//! The roots are kept whole. From other files come only the declarations that are used, with their comments,
//! renamed where two would clash.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use super::lexer::{Kind, Tokens};
use super::mapped::{Builder, Edit, MappedText};
use super::modules::{Item, Module, Modules};
use crate::base::{Diagnostic, Files, limits, words};

/// The tokens of a name or path, and the declaration that they mean.
type Use = (Range<usize>, Item);

pub fn link(files: &mut Files, roots: &[&Path]) -> Result<MappedText, Diagnostic> {
    let mut modules = Modules::new(files, roots[0]);
    for root in roots {
        modules.load(root, 0)?;
    }
    let root_count = modules.loaded.len();
    if root_count == 1 && modules.loaded[0].imports.is_empty() && !modules.loaded[0].code.text.contains("::") {
        return Ok(modules.loaded.swap_remove(0).code);
    }
    let used = used_items(&mut modules, root_count)?;
    let names = final_names(&modules.loaded, &used);
    let linked = write(&modules.loaded, root_count, &used, &names);
    limits::SHADER_BYTES.check(linked.text.len()).map_err(|error| modules.loaded[0].error(0, error))?;
    Ok(linked)
}

/// Everything reachable from the roots, each with the names that it uses.
fn used_items(modules: &mut Modules<'_>, root_count: usize) -> Result<BTreeMap<Item, Vec<Use>>, Diagnostic> {
    let (mut used, mut waiting, mut opened) = (BTreeMap::new(), Vec::<Item>::new(), 0);
    loop {
        while opened < modules.loaded.len() {
            for import in modules.loaded[opened].imports.clone() {
                modules.check_import(opened, &import)?;
            }
            // Nameless declarations are directives, assertions, or faults that naga should get to see.
            let all = modules.loaded[opened].declarations.iter().enumerate();
            waiting.extend(
                all.filter(|(_, found)| opened < root_count || found.name.is_none()).map(|(at, _)| (opened, at)),
            );
            opened += 1;
        }
        let Some(item) = waiting.pop() else { return Ok(used) };
        if used.contains_key(&item) {
            continue;
        }
        let mut uses = Vec::new();
        for (tokens, path) in names_in(&modules.loaded[item.0], item.1) {
            if let Some(target) = modules.resolve(item.0, tokens.start, &path)? {
                waiting.push(target);
                uses.push((tokens, target));
            }
        }
        used.insert(item, uses);
    }
}

/// A local that shadows a declaration is listed too. Renaming both alike keeps the meaning.
fn names_in(module: &Module, index: usize) -> Vec<(Range<usize>, Vec<String>)> {
    let (tokens, declaration) = (&module.tokens, &module.declarations[index]);
    let kind = declaration.kind(tokens);
    let is_member = |at: usize| kind == "struct" && tokens.word(at + 1) == ":";
    let starts = declaration.tokens.clone().filter(|&at| kind != "import" && tokens.is_free_name(at) && !is_member(at));
    let path_from = |start: usize| {
        let mut end = start + 1;
        while tokens.word(end) == "::" && tokens.is(end + 1, Kind::Word) {
            end += 2;
        }
        (start..end, (start..end).step_by(2).map(|at| tokens.word(at).to_owned()).collect())
    };
    starts.map(path_from).collect()
}

fn final_names(modules: &[Module], used: &BTreeMap<Item, Vec<Use>>) -> HashMap<Item, String> {
    fn free_names(tokens: &Tokens) -> HashSet<&str> {
        let outside_paths = (0..tokens.len()).filter(|&at| tokens.is_free_name(at) && tokens.word(at + 1) != "::");
        outside_paths.map(|at| tokens.word(at)).collect()
    }
    let spoken: Vec<HashSet<&str>> = modules.iter().map(|module| free_names(&module.tokens)).collect();
    let own_name = |item: Item| modules[item.0].declarations[item.1].name(&modules[item.0].tokens);
    // An item that is used under another name could be captured by a local that has its real one.
    let mut at_risk = HashSet::new();
    for (user, uses) in used {
        for (tokens, target) in uses {
            let is_aliased = modules[user.0].tokens.slice(tokens.clone()) != own_name(*target);
            let is_control =
                matches!(modules[target.0].declarations[target.1].kind(&modules[target.0].tokens), "var" | "override");
            if is_aliased && !is_control && spoken[user.0].contains(own_name(*target)) {
                at_risk.insert(*target);
            }
        }
    }
    let (mut names, mut owners) = (HashMap::new(), HashMap::<String, usize>::new());
    for &item in used.keys() {
        let mut name = own_name(item).to_owned();
        // Two of one name in one file stay so, for naga to report.
        if owners.get(&name).is_some_and(|&owner| owner != item.0) || (item.0 > 0 && at_risk.contains(&item)) {
            let is_taken = |new: &str| owners.contains_key(new) || spoken.iter().any(|words| words.contains(new));
            name = words::unused_name(&name, '_', is_taken);
        }
        owners.insert(name.clone(), item.0);
        names.insert(item, name);
    }
    names
}

fn write(
    modules: &[Module],
    root_count: usize,
    used: &BTreeMap<Item, Vec<Use>>,
    names: &HashMap<Item, String>,
) -> MappedText {
    let kind = |item: &Item| modules[item.0].declarations[item.1].kind(&modules[item.0].tokens);
    let is_directive = |item: &Item| matches!(kind(item), "enable" | "requires" | "diagnostic");
    let mut out = Builder::default();
    for item in used.keys().filter(|item| is_directive(item)) {
        let module = &modules[item.0];
        out.copy(&module.code, module.tokens.span(module.declarations[item.1].tokens.clone()));
        out.push("\n");
    }
    let mut last_module = 0;
    for (item, uses) in used.iter().filter(|(item, _)| !is_directive(item) && kind(item) != "import") {
        let module = &modules[item.0];
        if std::mem::replace(&mut last_module, item.0) != item.0 || item.0 >= root_count {
            out.push("\n");
        }
        let renamed = uses.iter().filter(|(tokens, target)| module.tokens.slice(tokens.clone()) != names[target]);
        let edits: Vec<Edit> =
            renamed.map(|(tokens, target)| (module.tokens.span(tokens.clone()), names[target].clone())).collect();
        out.copy_edited(&module.code, with_comments(&module.tokens, module.declarations[item.1].tokens.clone()), edits);
    }
    if out.len() == 0 {
        out.copy(&modules[0].code, 0..0);
    }
    out.finish()
}

/// The bytes of a declaration with the comments above it and at the end of its last line.
fn with_comments(tokens: &Tokens, declaration: Range<usize>) -> Range<usize> {
    let boundary_before = |next: usize| {
        let Some(previous) = next.checked_sub(1) else { return 0 };
        let (end, limit) = (tokens.bytes(previous).end, tokens.bytes(next).start);
        let line_end = tokens.text[end..limit].find('\n').map_or(limit, |at| end + at + 1);
        let last_begun = tokens.comments.partition_point(|comment| comment.bytes.start < line_end).checked_sub(1);
        last_begun.map_or(line_end, |comment| tokens.comments[comment].bytes.end.max(line_end))
    };
    boundary_before(declaration.start)..boundary_before(declaration.end)
}
