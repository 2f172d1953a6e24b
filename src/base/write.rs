//! Writing that either replaces a file whole or leaves it alone.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::paths;

/// A file being written beside its destination. Dropping it leaves nothing behind.
pub struct Draft {
    pub file: NamedTempFile,
    destination: PathBuf,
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
        let file = tempfile::Builder::new().prefix(".shaderkiln-").make_in(paths::folder(&destination), create)?;

        if let Some(about) = existing {
            file.as_file().set_permissions(about.permissions())?;
        }
        Ok(Self { file, destination })
    }

    pub fn filled(path: &Path, bytes: &[u8]) -> Result<Self, WriteError> {
        let mut draft = Self::new(path)?;
        draft.file.write_all(bytes).map_err(|error| WriteError::new(path, error.kind()))?;
        Ok(draft)
    }

    pub fn commit(self) -> Result<(), WriteError> {
        let Self { file, destination } = self;
        let synced = file.as_file().sync_all();
        let moved = synced.and_then(|()| file.persist(&destination).map(drop).map_err(|failed| failed.error));
        moved.map_err(|error| WriteError::new(&destination, error))
    }
}

pub fn atomically(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    Draft::filled(path, bytes)?.commit()
}

/// Where a chain of symbolic links ends, even if nothing is there.
pub fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(paths::tidy(&paths::folder(link).join(link.read_link().ok()?)));
    std::iter::successors(Some(path.to_owned()), next).take(40).last().unwrap_or_default()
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
