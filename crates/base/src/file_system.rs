//! The one trait through which files are read, with the disk and unsaved text as two of its kinds.
//!
//! File systems lie on top of each other: each answers for its own paths, and asks the one below about the rest.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::limits::{self, Limit, LimitError};
use super::text::{DecodeError, TextFile};

pub type Bytes = Cow<'static, [u8]>;

pub trait FileSystem: Send + Sync {
    fn read(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadCause>;

    /// `None` if nothing is there.
    fn kind(&self, path: &Path) -> Option<EntryKind>;

    /// What lies directly inside a folder, in no order. A link to a folder counts as a file, so no walk is endless.
    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a>;

    /// `None` if there is no such file, or if it cannot change.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// For a file that may be too large to hold at once.
    fn stream(&self, path: &Path) -> Result<Stream, ReadCause> {
        self.read(path, limits::ASSET_BYTES).map(Stream::of_bytes)
    }

    fn text(&self, path: &Path) -> Result<TextFile, ReadError> {
        TextFile::decode(&self.bytes(path, limits::TEXT_BYTES)?).map_err(|error| ReadError::new(path, error))
    }

    /// As `read`, with the path in the error.
    fn bytes(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadError> {
        self.read(path, limit).map_err(|cause| ReadError::new(path, cause))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.kind(path) == Some(EntryKind::File)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.kind(path) == Some(EntryKind::Folder)
    }

    /// The files directly inside a folder, sorted.
    fn files_in(&self, folder: &Path) -> Vec<PathBuf> {
        let files = self.entries(folder).filter(|(_, kind)| *kind == EntryKind::File);
        let mut files: Vec<PathBuf> = files.map(|(path, _)| path).collect();
        files.sort();
        files
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EntryKind {
    File,
    Folder,
}

pub struct Stream {
    pub reader: Box<dyn Read + Send + Sync>,
    pub length_in_bytes: u64,
}

impl Stream {
    pub fn of_bytes(bytes: Bytes) -> Self {
        Self { length_in_bytes: bytes.len() as u64, reader: Box::new(Cursor::new(bytes)) }
    }
}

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

    pub fn is_after(self, moment: SystemTime) -> bool {
        self.modified.is_some_and(|modified| modified > moment)
    }
}

pub struct Disk;

impl Disk {
    /// In bytes. Only a regular file has one, since reading a pipe or a device could wait for ever.
    pub fn length_of(path: &Path) -> Result<u64, ReadCause> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(if metadata.is_dir() { ReadCause::Folder } else { ReadCause::NotRegular });
        }
        Ok(metadata.len())
    }
}

impl FileSystem for Disk {
    fn read(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadCause> {
        limit.check(Self::length_of(path)?)?;
        Ok(Cow::Owned(std::fs::read(path)?))
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        let metadata = path.metadata().ok()?;
        if metadata.is_dir() {
            return Some(EntryKind::Folder);
        }
        metadata.is_file().then_some(EntryKind::File)
    }

    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a> {
        // The empty path is the working folder.
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        Box::new(entries.map(|entry| {
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            (folder.join(entry.file_name()), if is_folder { EntryKind::Folder } else { EntryKind::File })
        }))
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let about = path.metadata().ok().filter(std::fs::Metadata::is_file)?;

        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            (about.ino(), about.ctime(), about.ctime_nsec())
        };

        #[cfg(not(unix))]
        let identity = (0, 0, 0);
        Some(Stamp { length: about.len(), modified: about.modified().ok(), identity })
    }

    fn stream(&self, path: &Path) -> Result<Stream, ReadCause> {
        let length_in_bytes = Self::length_of(path)?;
        Ok(Stream { reader: Box::new(std::fs::File::open(path)?), length_in_bytes })
    }
}

/// An editor's texts, in place of the files that they were read from.
pub struct Unsaved {
    pub texts: HashMap<PathBuf, Arc<str>>,
    pub below: Arc<dyn FileSystem>,
}

impl FileSystem for Unsaved {
    fn read(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadCause> {
        match self.texts.get(path) {
            Some(text) => Ok(Cow::Owned(text.as_bytes().to_vec())),
            None => self.below.read(path, limit),
        }
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        if self.texts.contains_key(path) { Some(EntryKind::File) } else { self.below.kind(path) }
    }

    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a> {
        self.below.entries(folder)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.below.stamp(path)
    }

    fn stream(&self, path: &Path) -> Result<Stream, ReadCause> {
        self.below.stream(path)
    }

    fn text(&self, path: &Path) -> Result<TextFile, ReadError> {
        match self.texts.get(path) {
            Some(text) => Ok(TextFile::new(text.clone())),
            None => self.below.text(path),
        }
    }
}

/// A file that cannot be read. `Cause` differs for files with a format of their own, such as meshes.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct ReadError<Cause: Display = ReadCause> {
    path: PathBuf,
    cause: Cause,
}

impl<Cause: Display> ReadError<Cause> {
    pub fn new(path: &Path, cause: impl Into<Cause>) -> Self {
        Self { path: path.to_owned(), cause: cause.into() }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ReadCause {
    #[error("no such file")]
    NotFound,
    #[error("no such built-in file")]
    NotBuiltIn,
    #[error("it is a folder")]
    Folder,
    #[error("it is not a regular file")]
    NotRegular,
    #[error(transparent)]
    TooLarge(#[from] LimitError),
    #[error(transparent)]
    Undecodable(#[from] DecodeError),
    /// The file is a part of another one, which has this fault.
    #[error("{0}")]
    BadContainer(String),
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for ReadCause {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::NotFound { Self::NotFound } else { Self::Io(error) }
    }
}
