//! Lets a Shadertoy export act as a folder with a file for each tab, so `sea.json/Image.glsl` is read like any other.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use shaderkiln_base::file_system::{Bytes, EntryKind, ReadCause, Stamp, Stream};
use shaderkiln_base::limits::{self, Limit};
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{FileSystem, embedded, paths};
pub use shaderkiln_shader::dialect::shadertoy::is_export;
use shaderkiln_shader::dialect::shadertoy_export::Export;

/// The export that has this path as one of its tabs.
pub fn export_holding(path: &Path) -> Option<&Path> {
    path.parent().filter(|parent| is_export(parent) && !parent.is_dir())
}

/// Whether a file lies inside the program or inside an export, and so can be changed only as a copy.
pub fn is_packed(path: &Path) -> bool {
    embedded::contains(path) || export_holding(path).is_some()
}

/// The tabs of the exports in the file system below.
pub struct ExportTabs<Below>(pub Below);

impl<Below: FileSystem> ExportTabs<Below> {
    fn export_holding<'a>(&self, path: &'a Path) -> Option<&'a Path> {
        path.parent().filter(|parent| is_export(parent) && !self.0.is_folder(parent))
    }
}

impl<Below: FileSystem> FileSystem for ExportTabs<Below> {
    fn read(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadCause> {
        let Some(export) = self.export_holding(path) else { return self.0.read(path, limit) };

        let json = TextFile::decode(&self.0.read(export, limits::TEXT_BYTES)?)?;
        let export = Export::parse(&json.text).map_err(|error| ReadCause::BadContainer(error.to_string()))?;
        let code = export.into_code(&paths::file_name(path)).ok_or(ReadCause::NotFound)?;
        Ok(Cow::Owned(code.into_bytes()))
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        match self.export_holding(path) {
            Some(_) => self.read(path, limits::TEXT_BYTES).ok().map(|_| EntryKind::File),
            None => self.0.kind(path),
        }
    }

    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a> {
        self.0.entries(folder)
    }

    /// A tab has that of its export.
    fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.0.stamp(self.export_holding(path).unwrap_or(path))
    }

    fn stream(&self, path: &Path) -> Result<Stream, ReadCause> {
        self.0.stream(path)
    }
}
