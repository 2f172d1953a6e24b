//! What the journal holds of a document, and how a document is made from that again.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use shaderkiln_base::SourceFile;
use shaderkiln_base::text::TextFile;
use shaderkiln_scene::preset::Preset;

use super::history::Gesture;
use super::hold::Hold;
use super::model::{Document, is_text_file};
use super::snapshot::{Buffer, Snapshot};
use crate::files;

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct JournalEntry {
    pub version: u32,
    /// The file that was open.
    pub path: PathBuf,
    /// For a bare shader, the TOML of its unsaved settings.
    pub settings: Option<String>,
    pub files: Vec<UnsavedFile>,
    /// False when all that differs is the camera.
    pub has_work: bool,
    /// One that this run took over, and that is still on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<Hold>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnsavedFile {
    pub path: PathBuf,
    pub text: String,
    /// What the disk held, to tell whether it has changed since.
    pub saved: String,
}

impl JournalEntry {
    pub fn of(document: &Snapshot) -> Self {
        let path = document.path.clone();
        let files = document.buffers.iter().filter_map(|(path, buffer)| {
            let text = document.text(path).filter(|text| *text != buffer.saved.text)?;
            Some(UnsavedFile { path: path.clone(), text: text.to_string(), saved: buffer.saved.text.to_string() })
        });

        let has_loose_settings = !document.is_preset_file(&path) && document.base != document.saved;
        Self {
            version: FORMAT_VERSION,
            settings: has_loose_settings.then(|| document.preset_text(&document.base, &path)),
            files: files.collect(),
            has_work: document.has_unsaved_work(),
            hold: document.hold,
            path,
        }
    }

    /// Only which file was open, and its hold.
    pub fn without_work(self) -> Self {
        Self { settings: None, files: Vec::new(), has_work: false, ..self }
    }

    /// A file that has changed on disk since the entry was written shows as a conflict.
    pub fn restore(&self) -> Document {
        let mut document = Document::open(&self.path).unwrap_or_else(|_| {
            let own = self.files.iter().find(|file| file.path == self.path && is_text_file(&self.path));
            Document::from_text(self.path.clone(), own.map(|file| TextFile::new(file.saved.as_str())))
        });
        document.remember(Gesture::Single);

        for file in &self.files {
            document.now.buffers.insert(file.path.clone(), file.saved_buffer());
            document.now.stamps.insert(file.path.clone(), files::system().stamp(&file.path));
            document.put_text(&file.path, file.text.as_str().into());
            if !document.tabs.contains(&file.path) {
                document.now.tabs.push(file.path.clone());
            }
        }

        let settings = self.settings.as_ref().map(|text| Preset::parse(&SourceFile::new(&self.path, text.as_str())));
        if let Some(Ok(settings)) = settings {
            document.set_base(Arc::new(settings.with_paths(Path::to_owned)));
        }
        document
    }
}

impl UnsavedFile {
    /// The buffer as it was before the edits, compared with what the disk holds now.
    fn saved_buffer(&self) -> Buffer {
        let saved = TextFile::new(self.saved.as_str());
        match files::system().text(&self.path) {
            Ok(on_disk) if on_disk.text == saved.text => Buffer::new(on_disk),
            Ok(on_disk) => Buffer { conflict: Some(on_disk), ..Buffer::new(saved) },
            Err(error) => Buffer { read_error: Some(error.to_string()), ..Buffer::new(saved) },
        }
    }
}
