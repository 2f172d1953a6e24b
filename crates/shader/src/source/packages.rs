//! Finds the folders of WESL packages: the shader's own, and those that it names.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, FileSystem, Files, SourceFile, paths};
use toml_edit::{DocumentMut, Item};

const MANIFEST: &str = "wesl.toml";

#[derive(Clone, Debug, PartialEq)]
pub struct Package {
    /// The folder that `package::` means.
    pub root: PathBuf,
    /// Its `wesl.toml`, if it has one.
    manifest: Option<PathBuf>,
}

impl Package {
    /// That of the nearest `wesl.toml` whose `root` holds the shader, or else the shader's own folder.
    pub fn of_shader(files: &mut Files, shader: &Path) -> Result<Self, Diagnostic> {
        let own_folder = paths::folder(shader);
        let mut nearest_manifest = None;

        for folder in paths::folders_above(shader) {
            if !files.system().is_file(&folder.join(MANIFEST)) {
                continue;
            }

            let package = Self::in_folder(files, &folder)?;
            if paths::absolute(shader).starts_with(paths::absolute(&package.root)) {
                return Ok(package);
            }
            nearest_manifest = nearest_manifest.or(package.manifest);
        }

        // A shader that lies outside the root can still use the manifest's dependencies.
        Ok(Self { root: own_folder.to_owned(), manifest: nearest_manifest })
    }

    /// One with no manifest.
    pub fn of_folder(folder: &Path) -> Self {
        Self { root: folder.to_owned(), manifest: None }
    }

    /// A folder with no manifest is its own root.
    fn in_folder(files: &mut Files, folder: &Path) -> Result<Self, Diagnostic> {
        let path = folder.join(MANIFEST);
        if !files.system().is_file(&path) {
            return Ok(Self::of_folder(folder));
        }

        let manifest = read_manifest(files, &path)?;
        let root = manifest.get("root").or_else(|| manifest.get("package")?.get("root"));
        let root = paths::resolve(folder, root.and_then(Item::as_str).unwrap_or("shaders"));
        Ok(Self {
            root: if files.system().is_file(&root) { paths::folder(&root).to_owned() } else { root },
            manifest: Some(path),
        })
    }

    /// The package that this one's files call `name`.
    pub fn dependency(&self, files: &mut Files, name: &str) -> Result<Self, Diagnostic> {
        let mut published_name = name.to_owned();

        if let Some(path) = &self.manifest {
            let manifest = read_manifest(files, path)?;
            let setting = |key: &str| manifest.get("dependencies")?.get(name)?.get(key)?.as_str();
            if let Some(folder) = setting("path") {
                return Self::in_folder(files, &paths::resolve(paths::folder(path), folder));
            }
            published_name = setting("package").unwrap_or(name).to_owned();
        }

        match paths::folders_above(&self.root.join(MANIFEST))
            .find_map(|folder| find_in(files.system(), &folder, &published_name))
        {
            Some(folder) => Self::in_folder(files, &folder),
            None => Err(Diagnostic::error(format!("unknown package `{name}`")).help(format!(
                "a path starts with `package::`, `super::`, `kiln::` or a package's name. Put a folder called `{name}` \
                 beside the shader, or write `{name} = {{ path = \"…\" }}` under [dependencies] in {MANIFEST}"
            ))),
        }
    }
}

/// A copy of the package in `folder`, one that npm has put there, or the package that `folder` itself is.
fn find_in(system: &dyn FileSystem, folder: &Path, name: &str) -> Option<PathBuf> {
    let copies = [folder.join(name), folder.join("node_modules").join(name)];
    match copies.into_iter().find(|copy| system.is_folder(copy)) {
        None if is_published_as(system, folder, name) => Some(folder.to_owned()),
        found => found,
    }
}

/// A library's own files may use its name in place of `package`.
fn is_published_as(system: &dyn FileSystem, folder: &Path, name: &str) -> bool {
    let read = |file: &str| system.text(&folder.join(file)).ok().map(|file| file.text);
    let npm_name =
        || Some(serde_json::from_str::<serde_json::Value>(&read("package.json")?).ok()?["name"].as_str()?.to_owned());
    let cargo_name =
        || Some(read("Cargo.toml")?.parse::<DocumentMut>().ok()?.get("package")?.get("name")?.as_str()?.to_owned());

    system.is_file(&folder.join(MANIFEST))
        && [npm_name(), cargo_name()].into_iter().flatten().any(|own| own.replace('-', "_") == name.replace('-', "_"))
}

/// The manifest is watched like any file of the shader, but gets no tab.
fn read_manifest(files: &mut Files, path: &Path) -> Result<DocumentMut, Diagnostic> {
    files.stamp(path);
    let file = SourceFile::new(path, files.system().text(path)?.text);

    file.text.parse().map_err(|error: toml_edit::TomlError| {
        Diagnostic::error(error.message().trim().replace('\n', "; ")).at(file.location(error.span().unwrap_or(0..0)))
    })
}
