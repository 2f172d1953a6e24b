//! Unsaved work, written aside as it is made, for after a crash.
//!
//! Each run has `NAME.json` with the work, and `NAME.lock`, which it holds locked and whose one byte says whether a
//! frame is being drawn. A journal whose lock can be taken belongs to a run that died.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::Document;
use crate::base::threads::lock;
use crate::base::write;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry {
    pub version: u32,
    /// The file that was open.
    pub path: PathBuf,
    /// For a bare shader, the TOML of its unsaved settings.
    pub settings: Option<String>,
    pub files: Vec<UnsavedFile>,
    /// False when all that differs is the camera.
    pub has_work: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnsavedFile {
    pub path: PathBuf,
    pub text: String,
    /// What the disk held, to tell whether it has changed since.
    pub saved: String,
}

pub struct Journal {
    pub path: PathBuf,
    lock: Option<File>,
    /// The document and revision that it holds; `None` once it is closed.
    written: Mutex<Option<(u64, u64)>>,
}

impl Journal {
    pub fn new(folder: PathBuf) -> Self {
        let now = std::time::SystemTime::now().duration_since(std::time::UNIX_EPOCH).unwrap_or_default();
        let path = folder.join(format!("{}-{}.json", now.as_micros(), std::process::id()));
        let lock = std::fs::create_dir_all(&folder).and_then(|()| File::create(path.with_extension("lock"))).ok();
        Self { path, lock: lock.filter(|file| file.try_lock().is_ok()), written: Mutex::new(Some((0, 0))) }
    }

    pub fn works(&self) -> bool {
        self.lock.is_some()
    }

    pub fn set_drawing(&self, is_drawing: bool) {
        if let Some(mut file) = self.lock.as_ref() {
            let _ = file.rewind().and_then(|()| file.write_all(&[u8::from(is_drawing)]));
        }
    }

    /// A failed write is tried again at the next call.
    pub fn update(&self, document: &Mutex<Document>) {
        let mut document = lock(document);
        let (mut written, now) = (lock(&self.written), (document.id, document.revision));
        if written.is_none_or(|written| written == now) {
            return;
        }
        let entry = document.journal_entry();
        drop(document);
        if self.store(&entry) {
            *written = Some(now);
        }
    }

    /// Writes at once, and returns whether that worked.
    pub fn write(&self, document: &mut Document) -> bool {
        self.store(&document.journal_entry())
    }

    fn store(&self, entry: &Entry) -> bool {
        serde_json::to_vec(entry).is_ok_and(|bytes| write::atomically(&self.path, &bytes).is_ok())
    }

    /// For a run that ends as the user wished.
    pub fn close(&self) {
        *lock(&self.written) = None;
        remove(&self.path);
    }
}

fn remove(journal: &Path) {
    for path in [journal.to_owned(), journal.with_extension("lock")] {
        let _ = std::fs::remove_file(path);
    }
}

/// The journal of a run that died.
#[derive(Clone, Debug)]
pub struct RecoveredJournal {
    pub file: PathBuf,
    pub entry: Entry,
    pub died_drawing: bool,
}

impl RecoveredJournal {
    /// The newest first.
    pub fn find_all(folder: &Path) -> Vec<Self> {
        let names = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut journals: Vec<PathBuf> =
            names.filter(|path| path.extension().is_some_and(|ending| ending == "json")).collect();
        journals.sort();
        let is_dead =
            |journal: &PathBuf| File::open(journal.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok());
        journals.into_iter().rev().filter(is_dead).filter_map(Self::read).collect()
    }

    pub fn read(file: PathBuf) -> Option<Self> {
        let entry = serde_json::from_slice(&std::fs::read(&file).ok()?).ok()?;
        Some(Self {
            entry,
            died_drawing: std::fs::read(file.with_extension("lock")).is_ok_and(|flag| flag == [1]),
            file,
        })
    }

    pub fn discard(&self) {
        remove(&self.file);
    }
}
