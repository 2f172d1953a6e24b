//! Unsaved work, written aside as it is made, for after a crash.
//!
//! Each run has `NAME.json` with the work, and `NAME.lock`, which it holds locked and whose one byte says what it
//! is doing. A journal whose lock can be taken belongs to a run that died.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{SystemTime, UNIX_EPOCH};

use shaderkiln_base::threads::lock;
use shaderkiln_base::write;

use super::hold::{Activity, Hold};
use super::model::Document;
use super::recovery::JournalEntry;

/// In the lock file, beside the bits of `Activity`.
const HAS_QUIT: u8 = 128;

pub struct Journal {
    pub path: PathBuf,
    lock_file: Option<File>,
    marks: Mutex<u8>,
    /// `None` once it is closed.
    written: Mutex<Option<Written>>,
}

#[derive(Default)]
struct Written {
    /// The id and revision of the document.
    version: (u64, u64),
    entry: Option<JournalEntry>,
}

impl Journal {
    pub fn new(folder: &Path) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let path = folder.join(format!("{}-{}.json", now.as_micros(), std::process::id()));

        let created = std::fs::create_dir_all(folder).and_then(|()| File::create(lock_path(&path)));
        let lock_file = created.ok().filter(|file| file.try_lock().is_ok());
        Self { path, lock_file, marks: Mutex::new(0), written: Mutex::new(Some(Written::default())) }
    }

    pub fn works(&self) -> bool {
        self.lock_file.is_some()
    }

    /// If the run ends before `end`, the next one will not do this to the document unasked.
    pub fn begin(&self, activity: Activity) {
        self.mark(|marks| marks | activity as u8);
    }

    pub fn end(&self, activity: Activity) {
        self.mark(|marks| marks & !(activity as u8));
    }

    fn mark(&self, change: impl FnOnce(u8) -> u8) {
        let mut marks = lock(&self.marks);
        let changed = change(*marks);

        if std::mem::replace(&mut *marks, changed) != changed
            && let Some(mut file) = self.lock_file.as_ref()
        {
            let _ = file.rewind().and_then(|()| file.write_all(&[changed]));
        }
    }

    /// Writes the document if it has changed. A failed write is tried again at the next call.
    pub fn update(&self, document: &Mutex<Document>) {
        let mut document = lock(document);
        let version = (document.id, document.revision);
        let mut written = lock(&self.written);
        let Some(written) = written.as_mut().filter(|written| written.version != version) else { return };

        // The window need not wait for the disk.
        let entry = JournalEntry::of(&mut document);
        drop(document);

        // A save from another editor changes the document and not the entry.
        if written.entry.as_ref() == Some(&entry) || self.store(&entry) {
            *written = Written { version, entry: Some(entry) };
        }
    }

    /// Writes at once, and returns whether that worked.
    pub fn write(&self, document: &mut Document) -> bool {
        let mut written = lock(&self.written);
        written.iter_mut().for_each(|written| *written = Written::default());
        self.store(&JournalEntry::of(document))
    }

    fn store(&self, entry: &JournalEntry) -> bool {
        serde_json::to_vec(entry).is_ok_and(|bytes| write::atomically(&self.path, &bytes).is_ok())
    }

    /// For a run that ends as the user wished. What the next run has to know stays: unsaved work, and a hold.
    pub fn close(&self, document: &mut Document, work: UnsavedWork) {
        let mut written = lock(&self.written);
        *written = None;

        let entry = match work {
            UnsavedWork::Keep => JournalEntry::of(document),
            UnsavedWork::Drop => JournalEntry::of(document).without_work(),
        };
        if entry.has_work || document.hold.is_some() {
            self.store(&entry);
            self.mark(|_| HAS_QUIT);
        } else {
            remove(&self.path);
        }
    }
}

/// What to do with unsaved work when a run ends.
#[derive(Clone, Copy)]
pub enum UnsavedWork {
    /// The system ended the run, and there was no asking.
    Keep,
    Drop,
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
    pub hold: Option<Hold>,
    /// Whether it was told to quit, and did not crash.
    pub has_quit: bool,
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

    /// That of the run that has just started this one, because it lost the GPU.
    pub fn resume(file: PathBuf) -> Option<Self> {
        let mut journal = Self::read(file)?;
        journal.hold.iter_mut().for_each(|hold| hold.is_restart = true);
        Some(journal)
    }

    pub fn read(file: PathBuf) -> Option<Self> {
        let entry: JournalEntry = serde_json::from_slice(&std::fs::read(&file).ok()?).ok()?;
        let lock_file = lock_path(&file);
        let marks = std::fs::read(&lock_file).ok().and_then(|bytes| bytes.first().copied()).unwrap_or(0);

        let since = lock_file.metadata().and_then(|about| about.modified()).unwrap_or_else(|_| SystemTime::now());
        let activity = Activity::ALL.into_iter().find(|&activity| marks & activity as u8 != 0);
        let hold = activity.map(|activity| Hold { activity, is_restart: false, since }).or(entry.hold);
        Some(Self { file, entry, hold, has_quit: marks & HAS_QUIT != 0 })
    }

    pub fn restore(&self) -> Document {
        self.entry.restore().held_by(self.hold)
    }

    pub fn discard(&self) {
        remove(&self.file);
    }
}
