//! The files of a shader, and what a path such as `package::noise::fbm` means in each.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, SourceFile, SourceLocation, embedded, limits, paths, words};

use super::defines::UsedDefines;
use super::imports::{self, Import};
use super::includes::{self, ReadOptions};
use super::map::MappedText;
use super::packages::Package;
use crate::compile::text_limits;
use crate::syntax::lexer::{self, Tokens};
use crate::syntax::outline::{self, Declaration};

/// The package whose items are the defines. Its one file is written by us.
const CONSTANTS: &str = "constants";
const CONSTANTS_PATH: &str = "(defines)";

/// One file, with its includes pasted in.
pub struct Module {
    pub path: PathBuf,
    /// How many imports lie between a root and this file.
    depth: usize,
    package: Package,
    pub code: MappedText,
    pub tokens: Tokens,
    pub declarations: Vec<Declaration>,
    by_name: HashMap<String, usize>,
    pub imports: Vec<Import>,
}

impl Module {
    fn parse(path: &Path, package: Package, depth: usize, code: MappedText) -> Result<Self, Diagnostic> {
        let tokens = Tokens::new(code.text.clone());
        text_limits::check_text(&code, &tokens)?;

        let declarations = outline::declarations(&tokens);
        let named = declarations.iter().enumerate().filter(|(_, declaration)| declaration.name.is_some());
        let by_name = named.map(|(index, declaration)| (declaration.name(&tokens).to_owned(), index)).collect();
        let mut module =
            Self { path: path.into(), depth, package, code, tokens, declarations, by_name, imports: Vec::new() };

        // With a bracket missing, an item would seem absent and the importing file would get the blame.
        if depth > 0
            && let Some((token, error)) = lexer::unbalanced_bracket(&module.tokens)
        {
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

/// Where a `::` path leads: a place on disk without an extension, in a package.
struct Place {
    path: PathBuf,
    package: Package,
}

impl Place {
    fn parent(&self) -> Self {
        Self { path: paths::folder(&self.path).to_owned(), package: self.package.clone() }
    }
}

/// Loads modules as paths lead to them.
pub struct Modules<'a> {
    files: &'a mut Files,
    options: ReadOptions<'a>,
    /// By the root of the package that names them, and that name.
    dependencies: HashMap<(PathBuf, String), Package>,
    pub loaded: Vec<Module>,
    pub used_defines: UsedDefines,
}

impl<'a> Modules<'a> {
    pub fn new(files: &'a mut Files, options: ReadOptions<'a>) -> Self {
        Self { files, options, dependencies: HashMap::new(), loaded: Vec::new(), used_defines: UsedDefines::default() }
    }

    pub fn load_root(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let index = self.load(path, Package::of_folder(paths::folder(path)), 0)?;

        // Most shaders name no other module, and no manifest can then be at fault.
        let root = &mut self.loaded[index];
        if !root.imports.is_empty() || root.code.text.contains("::") {
            root.package = Package::of_shader(self.files, path)?;
        }
        Ok(())
    }

    /// Returns the module's index.
    fn load(&mut self, path: &Path, package: Package, depth: usize) -> Result<usize, Diagnostic> {
        // The way through a manifest in a folder above may spell the path of a loaded file differently.
        let is_same =
            |other: &Path| other.file_name() == path.file_name() && paths::absolute(other) == paths::absolute(path);
        if let Some(index) = self.loaded.iter().position(|module| module.path == path || is_same(&module.path)) {
            return Ok(index);
        }

        limits::IMPORT_DEPTH.check(depth)?;
        let code = if path == Path::new(CONSTANTS_PATH) {
            self.constants_text()
        } else {
            includes::read(self.files, path, self.options, &mut self.used_defines)?
        };
        self.loaded.push(Module::parse(path, package, depth, code)?);
        Ok(self.loaded.len() - 1)
    }

    fn constants_text(&self) -> MappedText {
        let named = self.options.defines.iter().filter(|(name, _)| name.chars().all(lexer::is_word_char));
        let text: String = named.map(|(name, define)| format!("const {name} = {define};\n")).collect();
        MappedText::whole(&SourceFile::new(CONSTANTS_PATH, text))
    }

    /// The item that an import names. `None` if it names a whole file or folder, and an error if it names nothing.
    pub fn imported_item(&mut self, from: usize, import: &Import) -> Result<Option<Item>, Diagnostic> {
        let found = self.locate(from, &import.path).and_then(|whole| {
            if import.name == "*" {
                return self.load_module(from, &whole.parent()).map(|_| None);
            }

            let is_package = import.path.len() == 1;
            match self.item(from, &import.path) {
                Err(error) if error.location.is_none() && (is_package || self.is_module(&whole.path)) => Ok(None),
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
        let name = paths::file_name(&whole.path);
        if path[0] == CONSTANTS && path.len() == 2 {
            self.use_constant(&name)?;
        }

        let index = self.load_module(from, &whole.parent())?;
        let module = &self.loaded[index];

        let Some(declaration) = module.declaration_named(&name) else {
            let names = module.declarations.iter().map(|declaration| declaration.name(&module.tokens));
            let advice = words::suggest(&name, names.filter(|name| !name.is_empty()));
            return Err(Diagnostic::error(format!("{} declares no `{name}`{advice}", paths::file_name(&module.path))));
        };
        Ok(Item { module: index, declaration })
    }

    fn use_constant(&mut self, name: &str) -> Result<(), Diagnostic> {
        if !self.options.defines.contains_key(name) {
            let help = format!("write `defines.{name} = VALUE` in the preset, or pass `--set {name}=VALUE`");
            return Err(Diagnostic::error(format!("`{CONSTANTS}::{name}` has no value")).help(help));
        }

        self.used_defines.constants.insert(name.to_owned());
        Ok(())
    }

    fn locate(&mut self, from: usize, path: &[String]) -> Result<Place, Diagnostic> {
        if let Some(engine) = self.options.engine
            && let Some((file, count)) = engine.find_module(path)?
        {
            let package = Package::of_folder(paths::folder(&file));
            let path = path[count..].iter().fold(file.with_extension(""), |path, step| path.join(step));
            return Ok(Place { path, package });
        }

        let own = self.loaded[from].package.clone();
        let package = match path[0].as_str() {
            "package" | "super" => own,
            "kiln" => Package::of_folder(embedded::LIBRARY.as_ref()),
            CONSTANTS => Package::of_folder(CONSTANTS_PATH.as_ref()),
            name => match self.dependencies.entry((own.root.clone(), name.to_owned())) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(entry) => entry.insert(own.dependency(self.files, name)?).clone(),
            },
        };

        let start = if path[0] == "super" { paths::folder(&self.loaded[from].path) } else { &package.root };
        let steps = path[1..].iter().map(|step| if step == "super" { ".." } else { step });
        Ok(Place { path: paths::tidy(&steps.fold(start.to_owned(), |path, step| path.join(step))), package })
    }

    fn is_module(&mut self, path: &Path) -> bool {
        self.file_for(path).is_some() || self.files.system().is_folder(path)
    }

    /// WESL has `m.wesl` win over `m.wgsl`.
    fn file_for(&mut self, module: &Path) -> Option<PathBuf> {
        let names = ["wesl", "WESL", "wgsl", "WGSL"].map(|extension| module.with_added_extension(extension));
        names.into_iter().find(|path| self.files.exists(path))
    }

    /// Loads the file for a module, as one that `from` imports.
    fn load_module(&mut self, from: usize, Place { path, package }: &Place) -> Result<usize, Diagnostic> {
        let is_package = *path == package.root;
        let file = if !is_package {
            self.file_for(path)
        } else if path == Path::new(CONSTANTS_PATH) {
            Some(path.clone())
        } else if *package == self.loaded[0].package {
            self.file_for(&path.join("package"))
        } else {
            self.file_for(&path.join("package")).or_else(|| self.file_for(&path.join("lib")))
        };

        match file {
            Some(file) => self.load(&file, package.clone(), self.loaded[from].depth + 1),
            // With no package.wesl, `package::name` means an item of the root.
            None if is_package && *package == self.loaded[0].package => Ok(0),
            None if path.starts_with(embedded::LIBRARY) => {
                let name = paths::stem(path);
                let known = self.files.system().files_in(Path::new(embedded::LIBRARY));
                let advice = words::suggest(&name, known.iter().map(|path| paths::stem(path)));
                Err(Diagnostic::error(format!("the `kiln` library has no module `{name}`{advice}")))
            }
            None if is_package => Err(Diagnostic::error(format!("{} has no package.wesl or lib.wesl", path.display()))),
            None => Err(Diagnostic::error(format!("cannot import {}.wgsl: no such file", path.display()))),
        }
    }
}
