//! Writing that either replaces a file whole or leaves it alone.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::paths;
use super::threads::lock;

const DRAFT_PREFIX: &str = ".shaderkiln-";

/// The waits between tries to replace a file that another program has open. They come to 1.3 seconds.
const RETRY_WAITS_MS: [u64; 8] = [5, 10, 20, 40, 80, 160, 320, 640];

/// Links can form a ring. Linux gives up after as many.
const MAX_LINKS: usize = 40;

/// The paths of the drafts that are being written.
static OPEN_DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file being written beside its destination. Dropping it leaves nothing behind.
pub struct Draft {
    pub file: NamedTempFile,
    destination: PathBuf,
    _listed: Listed,
}

/// An entry in `OPEN_DRAFTS`, for as long as it lives.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        lock(&OPEN_DRAFTS).retain(|path| *path != self.0);
    }
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        Self::start(path).map_err(|error| WriteError::new(path, error))
    }

    fn start(path: &Path) -> io::Result<Self> {
        let destination = follow_links(&paths::absolute(path));
        let existing = destination.metadata().ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        if existing.as_ref().is_some_and(|about| about.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }

        std::fs::create_dir_all(paths::folder(&destination))?;

        // Opened by us so that a new file gets the usual permissions, not a temporary file's private ones.
        let create = |path: &Path| std::fs::File::create_new(path);
        let file = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(paths::folder(&destination), create)?;

        if let Some(about) = existing {
            file.as_file().set_permissions(about.permissions())?;
        }
        lock(&OPEN_DRAFTS).push(file.path().to_owned());
        Ok(Self { _listed: Listed(file.path().to_owned()), file, destination })
    }

    pub fn filled(path: &Path, bytes: &[u8]) -> Result<Self, WriteError> {
        let mut draft = Self::new(path)?;
        draft.file.write_all(bytes).map_err(|error| WriteError::new(path, error.kind()))?;
        Ok(draft)
    }

    pub fn commit(mut self) -> Result<(), WriteError> {
        let synced = self.file.as_file().sync_all();
        let moved = synced.and_then(|()| with_retries(|| std::fs::rename(self.file.path(), &self.destination)));

        self.file.disable_cleanup(moved.is_ok());
        moved.map_err(|error| WriteError::new(&self.destination, error))
    }

    /// Commits all of them. If one fails, the files before it are put back as they were.
    pub fn commit_all(mut drafts: Vec<Self>) -> Result<(), WriteError> {
        let Some(last) = drafts.pop() else { return Ok(()) };
        let mut backups = drafts.iter().map(Self::backup).collect::<Result<Vec<_>, _>>()?;
        drafts.push(last);

        for (committed, draft) in drafts.into_iter().enumerate() {
            if let Err(error) = draft.commit() {
                backups.drain(..committed).for_each(Backup::restore);
                return Err(error);
            }
        }
        Ok(())
    }

    fn backup(&self) -> Result<Backup, WriteError> {
        match with_retries(|| std::fs::read(&self.destination)) {
            Ok(bytes) => Self::filled(&self.destination, &bytes).map(Backup::Content),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Backup::NoFile(self.destination.clone())),
            Err(error) => Err(WriteError::new(&self.destination, error)),
        }
    }
}

/// What was at a draft's destination before it was committed.
enum Backup {
    Content(Draft),
    NoFile(PathBuf),
}

impl Backup {
    /// If this fails, the file holds the user's new text, which is no loss.
    fn restore(self) {
        match self {
            Self::Content(draft) => drop(draft.commit()),
            Self::NoFile(path) => drop(std::fs::remove_file(path)),
        }
    }
}

/// For a process that has to end while another thread is stuck in the middle of writing.
pub fn remove_open_drafts() {
    for path in lock(&OPEN_DRAFTS).drain(..) {
        let _ = std::fs::remove_file(path);
    }
}

/// On Windows a virus scanner or an indexer opens each new file for a moment, and nothing can replace it meanwhile.
fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;

    let is_held = matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION));
    (cfg!(windows) && is_held) || error.kind() == io::ErrorKind::ResourceBusy
}

/// Tries again while another program has the file open.
fn with_retries<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for wait_ms in RETRY_WAITS_MS {
        match attempt() {
            Err(error) if is_in_use(&error) => std::thread::sleep(Duration::from_millis(wait_ms)),
            result => return result,
        }
    }
    attempt()
}

pub fn atomically(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    Draft::filled(path, bytes)?.commit()
}

/// Where a chain of symbolic links ends, even if nothing is there.
pub fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(paths::tidy(&paths::folder(link).join(link.read_link().ok()?)));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).last().unwrap_or_default()
}

/// A file that cannot be written. `Cause` differs for files that go through an encoder.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError<Cause: Display = io::Error> {
    path: PathBuf,
    cause: Cause,
}

impl<Cause: Display> WriteError<Cause> {
    pub fn new(path: &Path, cause: impl Into<Cause>) -> Self {
        Self { path: path.to_owned(), cause: cause.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_in_use_is_tried_again_and_any_other_error_is_final() {
        let tries = |kind: io::ErrorKind, failures: usize| {
            let mut count = 0;
            let result = with_retries(|| {
                count += 1;
                if count > failures { Ok(()) } else { Err(kind.into()) }
            });
            (result.is_ok(), count)
        };

        assert_eq!(tries(io::ErrorKind::ResourceBusy, 3), (true, 4));
        assert_eq!(tries(io::ErrorKind::ResourceBusy, 99), (false, 9));
        assert_eq!(tries(io::ErrorKind::StorageFull, 3), (false, 1));
    }

    #[test]
    fn when_the_last_file_cannot_be_replaced_the_others_are_put_back() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, blocked] = ["old", "new", "blocked"].map(|name| folder.path().join(name));
        std::fs::write(&old, "before").unwrap();

        let drafts = [&old, &new, &blocked].map(|path| Draft::filled(path, b"after").unwrap());
        std::fs::create_dir(&blocked).unwrap();
        assert!(Draft::commit_all(drafts.into()).unwrap_err().to_string().contains("blocked"));

        assert_eq!(std::fs::read_to_string(&old).unwrap(), "before");
        assert_eq!(paths::files_in(folder.path()).len(), 2);
    }
}
