//! Reading for one build. Every path is noted, so that the caller knows what the result depends on.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_system::{Bytes, FileSystem, ReadError, Stamp, Unsaved};
use super::text::TextFile;
use super::{SourceFile, limits};

#[derive(Clone)]
pub struct Files {
    system: Arc<dyn FileSystem>,
    /// Every path that was read or looked for, as it was then.
    pub stamps: BTreeMap<PathBuf, Option<Stamp>>,
    /// The text files that were read, in order.
    pub texts: Vec<(PathBuf, TextFile)>,
    pub on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// How far the loading of a mesh or an image has come.
#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    pub path: PathBuf,
    pub step: &'static str,
    pub fraction: f32,
}

impl Files {
    pub fn new(system: Arc<dyn FileSystem>) -> Self {
        Self { system, stamps: BTreeMap::new(), texts: Vec::new(), on_progress: None }
    }

    /// The same file system with nothing noted yet.
    pub fn afresh(&self) -> Self {
        Self::new(self.system.clone())
    }

    /// As `afresh`, with these texts in place of their files.
    pub fn with_unsaved(&self, texts: HashMap<PathBuf, Arc<str>>) -> Self {
        Self::new(Arc::new(Unsaved { texts, below: self.system.clone() }))
    }

    /// For reading that is not noted: what is read this way gets no tab, and is not watched.
    pub fn system(&self) -> &dyn FileSystem {
        &*self.system
    }

    /// The same, for whatever outlives this build.
    pub fn shared_system(&self) -> Arc<dyn FileSystem> {
        self.system.clone()
    }

    pub fn stamp(&mut self, path: &Path) -> Option<Stamp> {
        *self.stamps.entry(path.to_owned()).or_insert_with(|| self.system.stamp(path))
    }

    pub fn exists(&mut self, path: &Path) -> bool {
        self.stamp(path);
        self.system.is_file(path)
    }

    /// A file is read only once, so that one build never sees two versions of it.
    pub fn text(&mut self, path: &Path) -> Result<SourceFile, ReadError> {
        self.stamp(path);
        if let Some((_, known)) = self.texts.iter().find(|(seen, _)| seen == path) {
            return Ok(SourceFile::new(path, known.text.clone()));
        }

        let file = self.system.text(path)?;
        let source = SourceFile::new(path, file.text.clone());
        self.texts.push((path.to_owned(), file));
        Ok(source)
    }

    /// One of the program's own texts. It is not noted, and is empty if the file system lacks it.
    pub fn built_in(&self, path: impl AsRef<Path>) -> SourceFile {
        let text = self.system.text(path.as_ref()).map(|file| file.text);
        SourceFile::new(path, text.unwrap_or_default())
    }

    pub fn bytes(&mut self, path: &Path) -> Result<Bytes, ReadError> {
        self.stamp(path);
        self.progress(path, "Reading", 0.05);
        self.system.bytes(path, limits::ASSET_BYTES)
    }

    pub fn progress(&self, path: &Path, step: &'static str, fraction: f32) {
        if let Some(report) = &self.on_progress {
            report(Progress { path: path.to_owned(), step, fraction });
        }
    }
}
