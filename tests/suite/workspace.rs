//! Reads the workspace for `architecture.rs`: its packages, and what each of their source files uses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use serde_json::Value;
use syn::UseTree;

use crate::support::*;

pub static PACKAGES: LazyLock<Vec<Package>> = LazyLock::new(|| {
    let metadata: Value = serde_json::from_str(&cargo("metadata --no-deps --format-version 1")).unwrap();
    metadata["packages"].as_array().unwrap().iter().map(Package::read).collect()
});

pub fn package(name: &str) -> &'static Package {
    PACKAGES.iter().find(|package| package.name == name).unwrap_or_else(|| panic!("there is no package {name}"))
}

fn cargo(line: &str) -> String {
    let ran = Ran::of(Command::new(env!("CARGO")).current_dir(repo("")).args(line.split(' ')).arg("--frozen"));
    assert_eq!(ran.status, 0, "cargo {line}: {}", ran.err);
    ran.out
}

/// Names from left to right, such as `["plan", "planner"]`. That of a crate's root is empty.
type Names = Vec<String>;

pub struct Package {
    pub name: String,
    pub folder: PathBuf,
    /// As `cargo metadata` gives it.
    pub manifest: Value,
    /// Those of its library, without the tests.
    pub modules: BTreeMap<Names, Module>,
}

/// What one file's code holds, as it is written there.
#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    /// What each name that it imports stands for.
    imports: BTreeMap<String, Names>,
    /// Every `a::b`, and every import.
    paths: Vec<Names>,
    /// The modules that it declares.
    children: Vec<String>,
    /// The methods that it calls with no arguments.
    pub getters: BTreeSet<String>,
    pub strings: BTreeSet<String>,
}

/// A file's use of something that is defined in another file.
pub struct Use {
    /// The module that uses it, such as `plan::planner`.
    pub user: String,
    /// The module of this crate that defines it, or `None` if it is another crate's.
    pub owner: Option<String>,
    /// Its name, or its whole path if it is another crate's.
    pub item: String,
}

impl Package {
    fn read(manifest: &Value) -> Self {
        let folder = Path::new(manifest["manifest_path"].as_str().unwrap()).parent().unwrap().to_owned();
        let mut modules = BTreeMap::new();
        read_module(&folder.join("src/lib.rs"), Vec::new(), &mut modules);
        Self { name: manifest["name"].as_str().unwrap().to_owned(), folder, manifest: manifest.clone(), modules }
    }

    pub fn is_published(&self) -> bool {
        self.manifest["publish"].is_null()
    }

    /// Every package that its library links with all features on, directly or not.
    pub fn linked_packages(&self) -> BTreeSet<String> {
        let tree = cargo(&format!("tree --package {} --all-features --edges normal --prefix none", self.name));
        tree.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
    }

    pub fn uses(&self) -> Vec<Use> {
        let mut uses = Vec::new();
        for (user, module) in &self.modules {
            let found = module.paths.iter().filter_map(|path| self.resolve(user, user, path));
            uses.extend(found.filter(|found| found.owner.as_ref() != Some(&found.user)));
        }
        uses
    }

    /// Follows `path` from the module `start`, through any re-exports. A module itself gives `None`.
    fn resolve(&self, user: &[String], start: &[String], path: &[String]) -> Option<Use> {
        let mut module = start.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.modules.contains_key(&child) => module = child,
                _ => {
                    let user_name = user.join("::");
                    return match self.modules[&module].imports.get(name) {
                        Some(import) if import[0] != *name => {
                            self.resolve(user, &module, &[import, &path[index + 1..]].concat())
                        }
                        _ if index == 0 => Some(Use { user: user_name, owner: None, item: path.join("::") }),
                        _ => Some(Use { user: user_name, owner: Some(module.join("::")), item: name.clone() }),
                    };
                }
            }
        }
        None
    }
}

pub fn tokens_of(file: &Path) -> TokenStream {
    std::fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}")).parse().unwrap()
}

/// The text of a string literal.
pub fn string_in(token: &TokenTree) -> Option<String> {
    syn::parse2::<syn::LitStr>(token.clone().into()).ok().map(|literal| literal.value())
}

fn read_module(file: &Path, path: Names, modules: &mut BTreeMap<Names, Module>) {
    let mut module = Module { file: file.to_owned(), ..Module::default() };
    module.read(tokens_of(file));

    let is_folders_own = file.ends_with("mod.rs") || file.ends_with("lib.rs");
    let folder = if is_folders_own { file.parent().unwrap().to_owned() } else { file.with_extension("") };
    for child in &module.children {
        let flat = folder.join(format!("{child}.rs"));
        let file = if flat.exists() { flat } else { folder.join(child).join("mod.rs") };
        read_module(&file, [&path[..], std::slice::from_ref(child)].concat(), modules);
    }
    modules.insert(path, module);
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(found) if found.as_char() == sign)
}

/// How many of these tokens make up the first item or statement.
fn item_length(tokens: &[TokenTree]) -> usize {
    let is_block =
        |token: &TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    tokens.iter().position(|token| is_sign(token, ';') || is_block(token)).map_or(tokens.len(), |last| last + 1)
}

impl Module {
    /// Tokens are read in place of a syntax tree, so that what stands inside macros counts too.
    fn read(&mut self, stream: TokenStream) {
        use TokenTree::{Group, Ident, Literal};

        // Without its `$`, a macro's `$crate` reads as `crate`.
        let tokens: Vec<TokenTree> = stream.into_iter().filter(|token| !is_sign(token, '$')).collect();
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            let length = match rest {
                [Group(attribute), ..] if attribute.to_string().replace(' ', "") == "[cfg(test)]" => item_length(rest),
                [Ident(word), Ident(name), end, ..] if word == "mod" && is_sign(end, ';') => {
                    self.children.push(name.to_string());
                    3
                }
                [Ident(word), Ident(_), Group(body), ..] if word == "mod" => {
                    self.read_inline_module(body.stream());
                    3
                }
                [Ident(word), next, ..] if word == "use" && !is_sign(next, '<') => {
                    let end = rest.iter().position(|token| is_sign(token, ';')).unwrap();
                    let item: syn::ItemUse = syn::parse2(rest[..=end].iter().cloned().collect()).unwrap();
                    self.import(&item.tree, Vec::new());
                    end
                }
                [dot, Ident(name), Group(call), ..] if is_sign(dot, '.') && call.stream().is_empty() => {
                    self.getters.insert(name.to_string());
                    3
                }
                [Ident(_), ..] => self.read_path(rest),
                [Group(group), ..] => {
                    self.read(group.stream());
                    1
                }
                [literal @ Literal(_), ..] => {
                    self.strings.extend(string_in(literal));
                    1
                }
                _ => 1,
            };
            rest = &rest[length..];
        }
    }

    /// It counts as a part of this file, which is its `super`. The names that it imports are its own.
    fn read_inline_module(&mut self, body: TokenStream) {
        let mut inner = Self { file: self.file.clone(), ..Self::default() };
        inner.read(body);
        for mut path in inner.paths {
            if path[0] == "super" {
                path[0] = "self".to_owned();
            }
            self.paths.push(path);
        }
        self.getters.extend(inner.getters);
        self.strings.extend(inner.strings);
    }

    /// Returns how many tokens the path has.
    fn read_path(&mut self, tokens: &[TokenTree]) -> usize {
        let mut path = vec![tokens[0].to_string()];
        let mut rest = &tokens[1..];
        while let [first, second, TokenTree::Ident(name), after @ ..] = rest
            && is_sign(first, ':')
            && is_sign(second, ':')
        {
            path.push(name.to_string());
            rest = after;
        }
        if path.len() > 1 {
            self.paths.push(path);
        }
        tokens.len() - rest.len()
    }

    fn import(&mut self, tree: &UseTree, prefix: Names) {
        let with = |name: &syn::Ident| [&prefix[..], &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Path(path) => return self.import(&path.tree, with(&path.ident)),
            UseTree::Group(group) => return group.items.iter().for_each(|item| self.import(item, prefix.clone())),
            UseTree::Name(name) if name.ident == "self" => (prefix.last().unwrap().clone(), prefix),
            UseTree::Name(name) => (name.ident.to_string(), with(&name.ident)),
            UseTree::Rename(rename) => (rename.rename.to_string(), with(&rename.ident)),
            UseTree::Glob(_) => {
                let is_of_enum = prefix.last().unwrap().starts_with(char::is_uppercase);
                let is_ours = ["crate", "super"].contains(&prefix[0].as_str()) || prefix[0].starts_with("shaderkiln");
                assert!(is_of_enum || !is_ours, "{:?}: a glob hides what is used", self.file);
                return self.paths.push(prefix);
            }
        };
        self.paths.push(path.clone());
        self.imports.insert(name, path);
    }
}
