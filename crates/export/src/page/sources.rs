//! The shaders' files, coloured, for people to read.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{SourceFile, embedded, paths};
use shaderkiln_ide::styles::{self, Style};
use shaderkiln_scene::Scene;
use shaderkiln_shader::dialect::Language;

use super::blobs::Blobs;

#[derive(Default)]
pub struct Sources {
    files: Vec<(SourceFile, Language)>,
    /// The author's folders, which an `#include` or a hint may spell out.
    folders: BTreeSet<PathBuf>,
}

impl Sources {
    pub fn add(&mut self, scene: &Scene) {
        for shader in scene.shaders.iter().flatten() {
            let images = shader.resources.iter().filter_map(|resource| shader.hinted_file(resource));
            let named = shader.code.files.iter().filter(|file| file.is_own()).map(|file| file.path.to_path_buf());
            let on_disk = named.chain(images).filter(|path| !embedded::contains(path));
            self.folders.extend(on_disk.flat_map(|path| paths::folders_above(&paths::absolute(&path))));

            for file in shader.code.files.iter().filter(|file| file.is_own()) {
                if self.index_of(&file.path).is_none() {
                    self.files.push((file.clone(), shader.defaults.language));
                }
            }
        }
    }

    pub fn index_of(&self, path: &Path) -> Option<usize> {
        self.files.iter().position(|(file, _)| *file.path == *path)
    }

    pub fn pack(&self, blobs: &mut Blobs) -> Value {
        let describe = |(file, language): &(SourceFile, Language)| {
            let lines = lines(&self.without_folders(&file.text), *language);
            json!({ "name": paths::file_name(&file.path), "lines": blobs.json(&lines) })
        };
        self.files.iter().map(describe).collect()
    }

    fn without_folders(&self, text: &str) -> String {
        let home = std::env::home_dir();
        let mut folders: Vec<String> = self
            .folders
            .iter()
            .chain(&home)
            .filter(|folder| folder.is_absolute() && folder.parent().is_some())
            .map(|folder| folder.display().to_string())
            .collect();
        folders.sort_by_key(|folder| std::cmp::Reverse(folder.len()));

        let spellings =
            folders.iter().flat_map(|folder| [format!("{folder}\\"), format!("{}/", folder.replace('\\', "/"))]);
        spellings.fold(text.to_owned(), |text, spelling| without_prefix(&text, &spelling))
    }
}

/// Drops `folder` wherever a path starts with it. After a name it may be a division, as in `x/tmp/2`.
fn without_prefix(text: &str, folder: &str) -> String {
    let mut pieces = text.split(folder);
    let mut out = pieces.next().unwrap_or_default().to_owned();

    for piece in pieces {
        if out.ends_with(|last: char| last.is_alphanumeric() || matches!(last, '_' | ')' | ']' | '.')) {
            out += folder;
        }
        out += piece;
    }
    out
}

/// Each line is a list of pairs of a style and a text.
fn lines(text: &str, language: Language) -> Value {
    let mut lines = Vec::new();
    let mut line: Vec<(&str, String)> = Vec::new();
    let mut start = 0;

    for (end, style) in styles::of_shader(text, 0, language).into_iter().chain([(text.len(), Style::Plain)]) {
        for (index, piece) in text[start..end.max(start)].split('\n').enumerate() {
            if index > 0 {
                lines.push(std::mem::take(&mut line));
            }

            match line.last_mut() {
                _ if piece.is_empty() => {}
                Some((last_style, run)) if *last_style == style.word() => *run += piece,
                _ => line.push((style.word(), piece.to_owned())),
            }
        }
        start = end.max(start);
    }
    lines.push(line);
    json!(lines)
}
