//! Unsaved work, written aside as it is made, for after a crash.
//!
//! Each run has `NAME.json` with the work, and `NAME.lock`, which it holds locked and whose one byte says whether a
//! frame is being drawn. A journal whose lock can be taken belongs to a run that died.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{SystemTime, UNIX_EPOCH};

use super::model::Document;
use super::recovery::JournalEntry;
use crate::base::threads::lock;
use crate::base::write;

const IDLE: u8 = 0;
const DRAWING: u8 = 1;

pub struct Journal {
    pub path: PathBuf,
    lock_file: Option<File>,
    /// The id and revision of the document that it holds; `None` once it is closed.
    written: Mutex<Option<(u64, u64)>>,
}

impl Journal {
    pub fn new(folder: &Path) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let path = folder.join(format!("{}-{}.json", now.as_micros(), std::process::id()));

        let created = std::fs::create_dir_all(folder).and_then(|()| File::create(lock_path(&path)));
        let lock_file = created.ok().filter(|file| file.try_lock().is_ok());
        Self { path, lock_file, written: Mutex::new(Some((0, 0))) }
    }

    pub fn works(&self) -> bool {
        self.lock_file.is_some()
    }

    /// If the run ends before `mark_idle`, the next one will not draw this document unasked.
    pub fn mark_drawing(&self) {
        self.mark(DRAWING);
    }

    pub fn mark_idle(&self) {
        self.mark(IDLE);
    }

    fn mark(&self, byte: u8) {
        if let Some(mut file) = self.lock_file.as_ref() {
            let _ = file.rewind().and_then(|()| file.write_all(&[byte]));
        }
    }

    /// Writes the document if it has changed. A failed write is tried again at the next call.
    pub fn update(&self, document: &Mutex<Document>) {
        let mut document = lock(document);
        let mut written = lock(&self.written);
        let present = (document.id, document.revision);
        if written.is_none_or(|written| written == present) {
            return;
        }

        // The window need not wait for the disk.
        let entry = JournalEntry::of(&mut document);
        drop(document);

        if self.store(&entry) {
            *written = Some(present);
        }
    }

    /// Writes at once, and returns whether that worked.
    pub fn write(&self, document: &mut Document) -> bool {
        self.store(&JournalEntry::of(document))
    }

    fn store(&self, entry: &JournalEntry) -> bool {
        serde_json::to_vec(entry).is_ok_and(|bytes| write::atomically(&self.path, &bytes).is_ok())
    }

    /// For a run that ends as the user wished.
    pub fn close(&self) {
        *lock(&self.written) = None;
        remove(&self.path);
    }
}

fn lock_path(journal: &Path) -> PathBuf {
    journal.with_extension("lock")
}

fn remove(journal: &Path) {
    for path in [journal.to_owned(), lock_path(journal)] {
        let _ = std::fs::remove_file(path);
    }
}

/// The journal of a run that died.
#[derive(Clone, Debug)]
pub struct RecoveredJournal {
    pub file: PathBuf,
    pub entry: JournalEntry,
    pub died_drawing: bool,
}

impl RecoveredJournal {
    /// The newest first.
    pub fn find_all(folder: &Path) -> Vec<Self> {
        let files = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut journals: Vec<PathBuf> =
            files.filter(|path| path.extension().is_some_and(|ending| ending == "json")).collect();
        journals.sort();

        let is_dead = |journal: &PathBuf| File::open(lock_path(journal)).map_or(true, |file| file.try_lock().is_ok());
        journals.into_iter().rev().filter(is_dead).filter_map(Self::read).collect()
    }

    pub fn read(file: PathBuf) -> Option<Self> {
        let entry = serde_json::from_slice(&std::fs::read(&file).ok()?).ok()?;
        let died_drawing = std::fs::read(lock_path(&file)).is_ok_and(|bytes| bytes == [DRAWING]);
        Some(Self { file, entry, died_drawing })
    }

    pub fn discard(&self) {
        remove(&self.file);
    }
}
