//! The files of a shader, and what a path such as `package::noise::fbm` means in each.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::imports::{self, Import};
use super::includes::{self, Patch};
use super::map::MappedText;
use crate::base::{Diagnostic, Files, SourceLocation, embedded, files, limits, paths, words};
use crate::shader::compile::text_limits;
use crate::shader::syntax::brackets;
use crate::shader::syntax::lexer::Tokens;
use crate::shader::syntax::outline::{self, Declaration};

/// One file, with its includes pasted in.
pub struct Module {
    pub path: PathBuf,
    /// How many imports lie between a root and this file.
    depth: usize,
    pub code: MappedText,
    pub tokens: Tokens,
    pub declarations: Vec<Declaration>,
    by_name: HashMap<String, usize>,
    pub imports: Vec<Import>,
}

impl Module {
    fn parse(path: &Path, depth: usize, code: MappedText) -> Result<Self, Diagnostic> {
        let tokens = Tokens::new(code.text.clone());
        text_limits::check_text(&code, &tokens)?;

        let declarations = outline::declarations(&tokens);
        let named = declarations.iter().enumerate().filter(|(_, declaration)| declaration.name.is_some());
        let by_name = named.map(|(index, declaration)| (declaration.name(&tokens).to_owned(), index)).collect();
        let mut module = Self { path: path.into(), depth, code, tokens, declarations, by_name, imports: Vec::new() };

        // With a bracket missing, an item would seem absent and the importing file would get the blame.
        if let Some((token, error)) = brackets::unbalanced(&module.tokens).filter(|_| depth > 0) {
            return Err(module.error(token, error));
        }

        module.imports = module.parse_imports()?;
        Ok(module)
    }

    fn parse_imports(&self) -> Result<Vec<Import>, Diagnostic> {
        let mut found = Vec::new();
        for (count, &Declaration { keyword, .. }) in self.declarations.iter().enumerate() {
            limits::DECLARATIONS.check(count + 1).map_err(|error| self.error(keyword, error))?;

            match self.tokens.word(keyword) {
                "import" => {
                    found.extend(imports::parse(&self.tokens, keyword).map_err(|(at, error)| self.error(at, error))?);
                }
                "#" => {
                    let message =
                        format!("`#{}` belongs to another tool's preprocessor", self.tokens.word(keyword + 1));
                    let help = "write `import package::file::item;` or `#include \"file.wgsl\"`";
                    return Err(self.error(keyword, message).help(help));
                }
                _ => {}
            }
        }
        Ok(found)
    }

    /// The index of its own declaration of this name.
    pub fn declaration_named(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    pub fn location(&self, token: usize) -> Option<SourceLocation> {
        self.code.location(self.tokens.bytes(token))
    }

    pub fn error(&self, token: usize, message: impl Display) -> Diagnostic {
        Diagnostic::error(message).at(self.location(token))
    }
}

/// A top-level declaration in one of the modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub module: usize,
    pub declaration: usize,
}

impl Item {
    pub fn name(self, modules: &[Module]) -> &str {
        let module = &modules[self.module];
        module.declarations[self.declaration].name(&module.tokens)
    }

    /// Its keyword, such as `fn`.
    pub fn kind(self, modules: &[Module]) -> &str {
        let module = &modules[self.module];
        module.declarations[self.declaration].kind(&module.tokens)
    }
}

/// Loads modules as paths lead to them.
pub struct Modules<'a> {
    files: &'a mut Files,
    patch: Option<&'a Patch>,
    /// The folder that `package` means.
    package: PathBuf,
    pub loaded: Vec<Module>,
}

impl<'a> Modules<'a> {
    pub fn new(files: &'a mut Files, root: &Path, patch: Option<&'a Patch>) -> Self {
        Self { files, patch, package: package_folder(root), loaded: Vec::new() }
    }

    /// Returns the module's index.
    pub fn load(&mut self, path: &Path, depth: usize) -> Result<usize, Diagnostic> {
        if let Some(index) = self.loaded.iter().position(|module| module.path == path) {
            return Ok(index);
        }

        limits::IMPORT_DEPTH.check(depth)?;
        let code = includes::read(self.files, path, self.patch)?;
        self.loaded.push(Module::parse(path, depth, code)?);
        Ok(self.loaded.len() - 1)
    }

    /// The item that an import names. `None` if it names a whole file or folder, and an error if it names nothing.
    pub fn imported_item(&mut self, from: usize, import: &Import) -> Result<Option<Item>, Diagnostic> {
        let found = self.locate(from, &import.path).and_then(|whole| {
            if import.name == "*" {
                return self.load_beside(from, paths::folder(&whole)).map(|_| None);
            }
            match self.item(from, &import.path) {
                Err(error) if error.location.is_none() && (self.file_for(&whole).is_some() || whole.is_dir()) => {
                    Ok(None)
                }
                other => other.map(Some),
            }
        });
        found.map_err(|error| error.at(self.loaded[from].location(import.token)))
    }

    /// What a name or a `::` path means at the top level of a module. `None` if the module has no such name.
    pub fn resolve(&mut self, from: usize, path: &[String]) -> Result<Option<Item>, Diagnostic> {
        let module = &self.loaded[from];
        if let ([_], Some(declaration)) = (path, module.declaration_named(&path[0])) {
            return Ok(Some(Item { module: from, declaration }));
        }

        let imported = module.imports.iter().find(|import| import.name == path[0]);
        let full: Vec<String> = match imported {
            Some(import) => import.path.iter().chain(&path[1..]).cloned().collect(),
            None => path.to_vec(),
        };
        if path.len() > 1 {
            return self.item(from, &full).map(Some);
        }
        if imported.is_some() {
            // The import may name a file, which is no item.
            return Ok(self.item(from, &full).ok());
        }

        let globs: Vec<Import> = module.imports.iter().filter(|import| import.name == "*").cloned().collect();
        Ok(globs.into_iter().find_map(|mut glob| {
            glob.path.pop();
            glob.path.push(path[0].clone());
            self.item(from, &glob.path).ok()
        }))
    }

    fn item(&mut self, from: usize, path: &[String]) -> Result<Item, Diagnostic> {
        let whole = self.locate(from, path)?;
        let index = self.load_beside(from, paths::folder(&whole))?;
        let module = &self.loaded[index];
        let name = paths::file_name(&whole);

        let Some(declaration) = module.declaration_named(&name) else {
            let names = module.declarations.iter().map(|declaration| declaration.name(&module.tokens));
            let advice = words::suggest(&name, names.filter(|name| !name.is_empty()));
            return Err(Diagnostic::error(format!("{} declares no `{name}`{advice}", paths::file_name(&module.path))));
        };
        Ok(Item { module: index, declaration })
    }

    /// The place on disk of a `::` path, without an extension.
    fn locate(&self, from: usize, path: &[String]) -> Result<PathBuf, Diagnostic> {
        let start = match path[0].as_str() {
            "package" => self.package.clone(),
            "kiln" => PathBuf::from(embedded::LIBRARY),
            "super" => paths::folder(&self.loaded[from].path).to_owned(),
            other => {
                let error = Diagnostic::error(format!("unknown package `{other}`"));
                return Err(error.help("a path starts with `package::`, `super::` or `kiln::`"));
            }
        };

        let steps = path[1..].iter().map(|step| if step == "super" { ".." } else { step });
        Ok(paths::tidy(&steps.fold(start, |path, step| path.join(step))))
    }

    fn file_for(&mut self, module: &Path) -> Option<PathBuf> {
        let names = ["wgsl", "wesl", "WGSL", "WESL"].map(|extension| module.with_added_extension(extension));
        names.into_iter().find(|path| self.files.exists(path))
    }

    /// Loads the file for a module's path, as one that `from` imports.
    fn load_beside(&mut self, from: usize, module: &Path) -> Result<usize, Diagnostic> {
        let is_package = module == self.package;

        match self.file_for(&if is_package { module.join("package") } else { module.to_owned() }) {
            Some(path) => self.load(&path, self.loaded[from].depth + 1),
            // With no package.wgsl, `package::name` means an item of the root.
            None if is_package => Ok(0),
            None if module.starts_with(embedded::LIBRARY) => {
                let name = paths::stem(module);
                let known = embedded::list(Path::new(embedded::LIBRARY)).into_iter().map(|path| paths::stem(&path));
                let advice = words::suggest(&name, known);
                Err(Diagnostic::error(format!("the `kiln` library has no module `{name}`{advice}")))
            }
            None => Err(Diagnostic::error(format!("cannot import {}.wgsl: no such file", module.display()))),
        }
    }
}

/// The `root` of the nearest `wesl.toml` that holds the shader, or else the shader's own folder.
fn package_folder(shader: &Path) -> PathBuf {
    let declared = |folder: &Path| {
        let manifest = files::read_text(&folder.join("wesl.toml")).ok()?;
        let manifest = toml_edit::Document::parse(&*manifest.text).ok()?;
        let root = manifest.get("root").or_else(|| manifest.get("package")?.get("root"));
        let root = paths::resolve(folder, root.and_then(toml_edit::Item::as_str).unwrap_or("shaders"));
        shader.starts_with(&root).then_some(root)
    };
    shader.ancestors().skip(1).find_map(declared).unwrap_or_else(|| paths::folder(shader).to_owned())
}
