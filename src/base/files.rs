//! Reading for one build: unsaved text stands in for the disk, and every path is noted for the watcher.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::limits::{self, Limit};
use super::text::TextFile;
use super::{SourceFile, embedded};

/// Differs whenever a file may have changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Tells apart files that were moved or copied in with their old date, where the platform can.
    identity: (u64, i64, i64),
}

impl Stamp {
    /// Large enough for loading it to be noticed.
    pub fn is_large(self) -> bool {
        self.length > 1 << 20
    }

    /// So new that a coarse clock could give a further write the same date.
    pub fn is_fresh(self) -> bool {
        self.modified.is_none_or(|modified| modified.elapsed().map_or(true, |age| age.as_secs() < 3))
    }
    /// `None` when there is no such file on disk.
    pub fn of(path: &Path) -> Option<Self> {
        let about = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (about.ino(), about.ctime(), about.ctime_nsec())
        };
        #[cfg(not(unix))]
        let identity = (0, 0, 0);
        Some(Self { length: about.len(), modified: about.modified().ok(), identity })
    }
}

#[derive(Clone, Default)]
pub struct Files {
    unsaved: HashMap<PathBuf, Arc<str>>,
    /// Every path that was read or looked for, as it was then.
    pub stamps: BTreeMap<PathBuf, Option<Stamp>>,
    /// The text files that were asked for, in order, with their content if it came from disk.
    pub texts: Vec<(PathBuf, Option<TextFile>)>,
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
    pub fn with_unsaved(unsaved: HashMap<PathBuf, Arc<str>>) -> Self {
        Self { unsaved, ..Self::default() }
    }

    pub fn stamp(&mut self, path: &Path) -> Option<Stamp> {
        *self.stamps.entry(path.to_owned()).or_insert_with(|| Stamp::of(path))
    }

    pub fn exists(&mut self, path: &Path) -> bool {
        self.stamp(path).is_some() || self.unsaved.contains_key(path) || embedded::read(path).is_some()
    }

    pub fn text(&mut self, path: &Path) -> Result<SourceFile, String> {
        self.stamp(path);
        let known = self.texts.iter().find(|(seen, _)| seen == path).map(|(_, loaded)| loaded);
        let is_new = known.is_none();
        let (text, loaded) = match (self.unsaved.get(path), known) {
            (Some(text), _) => (text.clone(), None),
            (None, Some(Some(loaded))) => (loaded.text.clone(), None),
            (None, _) => read_text(path).map(|loaded| (loaded.text.clone(), Some(loaded)))?,
        };
        if is_new {
            self.texts.push((path.to_owned(), loaded));
        }
        Ok(SourceFile::new(path, text))
    }

    pub fn bytes(&mut self, path: &Path) -> Result<Cow<'static, [u8]>, String> {
        self.stamp(path);
        self.progress(path, "Reading", 0.05);
        read(path, limits::ASSET_BYTES)
    }

    pub fn progress(&self, path: &Path, step: &'static str, fraction: f32) {
        if let Some(report) = &self.on_progress {
            report(Progress { path: path.to_owned(), step, fraction });
        }
    }
}

pub fn read_text(path: &Path) -> Result<TextFile, String> {
    TextFile::decode(&read(path, limits::TEXT_BYTES)?).map_err(|error| cannot_read(path, error))
}

pub fn read(path: &Path, limit: Limit) -> Result<Cow<'static, [u8]>, String> {
    if embedded::contains(path) {
        return embedded::read(path).map(Cow::Borrowed).ok_or_else(|| cannot_read(path, "no such built-in file"));
    }
    let failed = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => cannot_read(path, "no such file"),
        _ => cannot_read(path, error),
    };
    let about = path.metadata().map_err(failed)?;
    // Reading a pipe or a device could wait for ever.
    if !about.is_file() {
        return Err(cannot_read(path, if about.is_dir() { "it is a folder" } else { "it is not a regular file" }));
    }
    limit.check(about.len()).map_err(|error| cannot_read(path, error))?;
    std::fs::read(path).map(Cow::Owned).map_err(failed)
}

pub fn cannot_read(path: &Path, error: impl std::fmt::Display) -> String {
    format!("cannot read {}: {error}", path.display())
}
