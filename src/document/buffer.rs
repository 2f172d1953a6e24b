//! One text file of the document, beside what the disk holds.

use std::sync::Arc;

use shaderkiln_base::text::TextFile;

#[derive(Clone)]
pub struct Buffer {
    pub text: Arc<str>,
    /// As it was last read or written.
    pub saved: TextFile,
    /// What the disk holds now, if it changed under unsaved edits.
    pub conflict: Option<TextFile>,
    /// Why the file can no longer be read.
    pub read_error: Option<String>,
}

impl Buffer {
    pub fn new(saved: TextFile) -> Self {
        Self { text: saved.text.clone(), saved, conflict: None, read_error: None }
    }

    pub fn is_edited(&self) -> bool {
        self.text != self.saved.text
    }
}
