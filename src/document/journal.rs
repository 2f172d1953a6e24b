//! Unsaved work, written aside as it is made, for after a crash.
//!
//! Each run has `NAME.json` with the work, and `NAME.lock`, which it holds locked and whose one byte says what it
//! is doing. A journal whose lock can be taken belongs to a run that died.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{SystemTime, UNIX_EPOCH};

use shaderkiln_base::threads::lock;
use shaderkiln_base::{Diagnostic, paths, write};

use super::hold::{Activity, Hold};
use super::model::Document;
use super::recovery::JournalEntry;
use super::snapshot::Snapshot;

/// In the lock file, beside the bits of `Activity`.
const HAS_QUIT: u8 = 128;

pub struct Journal {
    pub path: PathBuf,
    marks: Mutex<Marks>,
    /// `None` once it is closed.
    written: Mutex<Option<Written>>,
}

#[derive(Default)]
struct Marks {
    /// `None` for as long as it cannot be made.
    lock_file: Option<File>,
    /// An entry for each piece of work that a thread is in, so two threads can be in the same kind.
    activities: Vec<Activity>,
    has_quit: bool,
}

#[derive(Default)]
struct Written {
    revision: u64,
    entry: Option<JournalEntry>,
}

impl Marks {
    fn write(&self) {
        let quit_bit = if self.has_quit { HAS_QUIT } else { 0 };
        let byte = self.activities.iter().fold(quit_bit, |byte, &activity| byte | activity as u8);
        if let Some(mut file) = self.lock_file.as_ref() {
            // Without the mark, the next run only lacks a reason to wait.
            let _ = file.rewind().and_then(|()| file.write_all(&[byte]));
        }
    }
}

impl Journal {
    pub fn new(folder: &Path) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let path = folder.join(format!("{}-{}.json", now.as_micros(), std::process::id()));
        Self { path, marks: Mutex::default(), written: Mutex::new(Some(Written::default())) }
    }

    /// If the run ends before `end`, the next one will not do this to the document unasked.
    pub fn begin(&self, activity: Activity) {
        let mut marks = lock(&self.marks);
        marks.activities.push(activity);
        marks.write();
    }

    pub fn end(&self, activity: Activity) {
        let mut marks = lock(&self.marks);
        if let Some(index) = marks.activities.iter().position(|&other| other == activity) {
            marks.activities.swap_remove(index);
            marks.write();
        }
    }

    /// Writes the snapshot, unless that or a newer one is there. A failed write is tried again at the next call.
    pub fn update(&self, document: &Snapshot) -> Result<(), Diagnostic> {
        let mut written = lock(&self.written);
        let Some(written) = written.as_mut().filter(|written| written.revision < document.revision) else {
            return Ok(());
        };

        // A save from another editor changes the document and not the entry.
        let entry = JournalEntry::of(document);
        if written.entry.as_ref() != Some(&entry) {
            self.store(&entry)?;
        }
        *written = Written { revision: document.revision, entry: Some(entry) };
        Ok(())
    }

    /// For a run that is about to end in a fault. Returns the file that holds the work, which is in the system's
    /// temporary folder if the journal cannot be written; or `None` if the journal is closed.
    pub fn rescue(&self, document: &Snapshot) -> Option<PathBuf> {
        lock(&self.written).as_ref()?;
        if self.update(document).is_ok() && self.path.exists() {
            return Some(self.path.clone());
        }

        let mut file = tempfile::Builder::new().prefix("shaderkiln-work-").suffix(".json").tempfile().ok()?;
        let activity = Activity::ALL.into_iter().find(|activity| lock(&self.marks).activities.contains(activity));
        let hold = activity.map(|activity| Hold { activity, is_restart: false, since: SystemTime::now() });
        let entry = JournalEntry { hold: hold.or(document.hold), ..JournalEntry::of(document) };
        serde_json::to_writer(&mut file, &entry).ok()?;
        Some(file.keep().ok()?.1)
    }

    fn store(&self, entry: &JournalEntry) -> Result<(), Diagnostic> {
        let folder = paths::folder(&self.path);
        self.hold_lock()
            .map_err(|error| Diagnostic::error(format!("cannot write to {}: {error}", folder.display())))?;
        Ok(write::atomically(&self.path, &serde_json::to_vec(entry)?)?)
    }

    /// Makes and locks the lock file, unless it is there. A journal without one would pass for a dead run's.
    fn hold_lock(&self) -> io::Result<()> {
        let mut marks = lock(&self.marks);
        let path = lock_path(&self.path);
        if marks.lock_file.is_none() || !path.exists() {
            std::fs::create_dir_all(paths::folder(&path))?;
            let file = File::create(path)?;
            file.try_lock()?;
            marks.lock_file = Some(file);
            marks.write();
        }
        Ok(())
    }

    /// For a run that ends as the user wished. What the next run has to know stays: unsaved work, and a hold.
    pub fn close(&self, document: &Snapshot, work: UnsavedWork) {
        let mut written = lock(&self.written);
        *written = None;

        let entry = match work {
            UnsavedWork::Keep => JournalEntry::of(document),
            UnsavedWork::Drop => JournalEntry::of(document).without_work(),
        };
        if !entry.has_work && document.hold.is_none() {
            remove(&self.path);
            return;
        }

        if let Err(error) = self.store(&entry) {
            eprintln!("{error}");
        }
        let mut marks = lock(&self.marks);
        marks.activities.clear();
        marks.has_quit = true;
        marks.write();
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
