//! Generated text that remembers where in the user's files each part came from.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::base::{SourceFile, SourceLocation};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Piece {
    start: usize,
    file: usize,
    source: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MappedText {
    pub text: Arc<str>,
    pub files: Vec<SourceFile>,
    pieces: Vec<Piece>,
}

/// Replaces a range of bytes; an empty range inserts.
pub type Edit = (Range<usize>, String);

impl MappedText {
    pub fn whole(file: &SourceFile) -> Self {
        let pieces = vec![Piece { start: 0, file: 0, source: 0..file.text.len() }];
        Self { text: file.text.clone(), files: vec![file.clone()], pieces }
    }

    /// The file and bytes that `range` came from. Inserted text belongs to what stands before it.
    pub fn origin(&self, range: Range<usize>) -> Option<(&SourceFile, Range<usize>)> {
        let piece =
            self.pieces.get(self.pieces.partition_point(|piece| piece.start <= range.start).saturating_sub(1))?;
        let map = |offset: usize| (piece.source.start + offset.saturating_sub(piece.start)).min(piece.source.end);
        Some((&self.files[piece.file], map(range.start)..map(range.end)))
    }

    pub fn location(&self, range: Range<usize>) -> Option<SourceLocation> {
        self.origin(range).map(|(file, bytes)| file.location(bytes))
    }

    pub fn file(&self, path: &Path) -> Option<&SourceFile> {
        self.files.iter().find(|file| &*file.path == path)
    }

    /// Where a byte of a user's file went, if it is here.
    pub fn offset_of(&self, path: &Path, offset: usize) -> Option<usize> {
        let holds = |piece: &&Piece| piece.source.contains(&offset) && &*self.files[piece.file].path == path;
        self.pieces.iter().find(holds).map(|piece| piece.start + offset - piece.source.start)
    }

    pub fn edited(&self, edits: Vec<Edit>) -> Self {
        let mut builder = Builder::default();
        builder.copy_edited(self, 0..self.text.len(), edits);
        builder.finish()
    }
}

#[derive(Default)]
pub struct Builder {
    text: String,
    files: Vec<SourceFile>,
    pieces: Vec<Piece>,
}

impl Builder {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Says that the text pushed next stands for these bytes.
    pub fn mark(&mut self, file: &SourceFile, source: Range<usize>) {
        let index = self.files.iter().position(|known| known.path == file.path).unwrap_or_else(|| {
            self.files.push(file.clone());
            self.files.len() - 1
        });
        self.pieces.push(Piece { start: self.text.len(), file: index, source });
    }

    pub fn copy(&mut self, from: &MappedText, range: Range<usize>) {
        let mut at = range.start;
        let mut next = from.pieces.partition_point(|piece| piece.start <= at);
        loop {
            let end = from.pieces.get(next).map_or(range.end, |piece| piece.start.min(range.end));
            if let Some((file, source)) = from.origin(at..end) {
                self.mark(file, source);
            }
            self.text.push_str(&from.text[at..end]);
            (at, next) = (end, next + 1);
            if at >= range.end {
                return;
            }
        }
    }

    /// Copies `range` with `edits` made. Insertions at one place keep their order; an overlapping edit is dropped.
    pub fn copy_edited(&mut self, from: &MappedText, range: Range<usize>, mut edits: Vec<Edit>) {
        edits.sort_by_key(|(bytes, _)| (bytes.start, bytes.end));
        let mut at = range.start;
        for (bytes, text) in edits {
            if bytes.start >= at {
                self.copy(from, at..bytes.start);
                self.push(&text);
                at = bytes.end;
            }
        }
        self.copy(from, at..range.end.max(at));
    }

    pub fn finish(self) -> MappedText {
        MappedText { text: self.text.into(), files: self.files, pieces: self.pieces }
    }
}

pub fn insert(offset: usize, text: impl Into<String>) -> Edit {
    (offset..offset, text.into())
}
