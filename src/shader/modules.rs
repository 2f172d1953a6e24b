//! The files of a shader, and what a path such as `package::noise::fbm` means in each.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::imports::{self, Import};
use super::lexer::Tokens;
use super::mapped::MappedText;
use super::measure;
use super::outline::{self, Declaration};
use crate::base::{Diagnostic, Files, embedded, limits, paths, words};

pub struct Module {
    path: PathBuf,
    depth: usize,
    pub code: MappedText,
    pub tokens: Tokens,
    pub declarations: Vec<Declaration>,
    by_name: HashMap<String, usize>,
    pub imports: Vec<Import>,
}

impl Module {
    pub fn error(&self, token: usize, message: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(message).at(self.code.location(self.tokens.bytes(token)))
    }
}

/// A declaration: the index of its module, and its index there.
pub type Item = (usize, usize);

pub struct Modules<'a> {
    files: &'a mut Files,
    /// The folder that `package` means.
    package: PathBuf,
    pub loaded: Vec<Module>,
}

impl<'a> Modules<'a> {
    pub fn new(files: &'a mut Files, root: &Path) -> Self {
        Self { files, package: package_folder(root), loaded: Vec::new() }
    }

    pub fn load(&mut self, path: &Path, depth: usize) -> Result<usize, Diagnostic> {
        if let Some(index) = self.loaded.iter().position(|module| module.path == path) {
            return Ok(index);
        }
        limits::IMPORT_DEPTH.check(depth)?;
        let code = imports::with_includes(self.files, path)?;
        let tokens = Tokens::new(code.text.clone());
        measure::check_text(&code, &tokens)?;
        let declarations = outline::declarations(&tokens);
        let named = declarations.iter().enumerate().filter(|(_, found)| found.name.is_some());
        let by_name = named.map(|(index, found)| (found.name(&tokens).to_owned(), index)).collect();
        let mut module = Module { path: path.into(), depth, code, tokens, declarations, by_name, imports: Vec::new() };
        // With a bracket missing, an item would seem absent and the importing file would get the blame.
        if let Some((token, error)) = measure::unbalanced(&module.tokens).filter(|_| depth > 0) {
            return Err(module.error(token, error));
        }
        for (count, found) in module.declarations.iter().enumerate() {
            limits::DECLARATIONS.check(count + 1).map_err(|error| module.error(found.keyword, error))?;
            match found.kind(&module.tokens) {
                "import" => {
                    let parsed = imports::parse(&module.tokens, found.keyword);
                    let parsed = parsed.map_err(|(token, error)| module.error(token, error))?;
                    module.imports.extend(parsed);
                }
                "#" => {
                    let error =
                        format!("`#{}` belongs to another tool's preprocessor", module.tokens.word(found.keyword + 1));
                    let help = "write `import package::file::item;` or `#include \"file.wgsl\"`";
                    return Err(module.error(found.keyword, error).help(help));
                }
                _ => {}
            }
        }
        self.loaded.push(module);
        Ok(self.loaded.len() - 1)
    }

    /// Checks that an import names a file, a folder or an item.
    pub fn check_import(&mut self, from: usize, import: &Import) -> Result<(), Diagnostic> {
        let checked = self.locate(from, &import.path).and_then(|whole| {
            if import.name == "*" {
                return self.load_beside(from, paths::folder(&whole)).map(drop);
            }
            match self.item(from, &import.path) {
                Err(error) if error.location.is_none() && (self.file_for(&whole).is_some() || whole.is_dir()) => Ok(()),
                other => other.map(drop),
            }
        });
        checked.map_err(|error| self.blame(from, import.token, error))
    }

    /// What a name or a `::` path means at a token of a module; `None` for locals and WGSL's own names.
    pub fn resolve(&mut self, from: usize, token: usize, path: &[String]) -> Result<Option<Item>, Diagnostic> {
        let module = &self.loaded[from];
        if let ([_], Some(&index)) = (path, module.by_name.get(&path[0])) {
            return Ok(Some((from, index)));
        }
        let imported = module.imports.iter().find(|import| import.name == path[0]);
        let full: Vec<String> = match imported {
            Some(import) => import.path.iter().chain(&path[1..]).cloned().collect(),
            None => path.to_vec(),
        };
        if path.len() > 1 {
            return self.item(from, &full).map(Some).map_err(|error| self.blame(from, token, error));
        }
        if imported.is_some() {
            // A local variable may share the name of an imported file.
            return Ok(self.item(from, &full).ok());
        }
        let globs: Vec<Import> = module.imports.iter().filter(|import| import.name == "*").cloned().collect();
        Ok(globs.into_iter().find_map(|mut glob| {
            glob.path.pop();
            glob.path.push(path[0].clone());
            self.item(from, &glob.path).ok()
        }))
    }

    fn blame(&self, from: usize, token: usize, error: Diagnostic) -> Diagnostic {
        error.at(self.loaded[from].code.location(self.loaded[from].tokens.bytes(token)))
    }

    fn item(&mut self, from: usize, path: &[String]) -> Result<Item, Diagnostic> {
        let whole = self.locate(from, path)?;
        let index = self.load_beside(from, paths::folder(&whole))?;
        let (module, name) = (&self.loaded[index], paths::file_name(&whole));
        module.by_name.get(&name).map(|&item| (index, item)).ok_or_else(|| {
            let names =
                module.declarations.iter().map(|found| found.name(&module.tokens)).filter(|name| !name.is_empty());
            format!("{} declares no `{name}`{}", paths::file_name(&module.path), words::suggest(&name, names)).into()
        })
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

    fn load_beside(&mut self, from: usize, module: &Path) -> Result<usize, Diagnostic> {
        let is_package = module == self.package;
        match self.file_for(&if is_package { module.join("package") } else { module.to_owned() }) {
            Some(path) => self.load(&path, self.loaded[from].depth + 1),
            None if is_package => Ok(0),
            None if module.starts_with(embedded::LIBRARY) => {
                let name = paths::stem(module);
                let known = embedded::list(Path::new(embedded::LIBRARY)).into_iter().map(|path| paths::stem(&path));
                Err(format!("the `kiln` library has no module `{name}`{}", words::suggest(&name, known)).into())
            }
            None => Err(format!("cannot import {}.wgsl: no such file", module.display()).into()),
        }
    }
}

/// The `root` of the nearest `wesl.toml` that holds the shader, or else the shader's own folder.
fn package_folder(shader: &Path) -> PathBuf {
    let declared = |folder: &Path| {
        let manifest = crate::base::files::read_text(&folder.join("wesl.toml")).ok()?;
        let manifest = toml_edit::Document::parse(&*manifest.text).ok()?;
        let root = manifest.get("root").or_else(|| manifest.get("package")?.get("root"));
        let root = paths::resolve(folder, root.and_then(toml_edit::Item::as_str).unwrap_or("shaders"));
        shader.starts_with(&root).then_some(root)
    };
    shader.ancestors().skip(1).find_map(declared).unwrap_or_else(|| paths::folder(shader).to_owned())
}
