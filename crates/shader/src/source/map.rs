//! The source map: generated text that remembers where in the user's files each part came from.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::{SourceFile, SourceLocation};

/// A stretch of the generated text. It runs from `start` to the next piece.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Piece {
    start: usize,
    file: usize,
    source: Range<usize>,
    kind: PieceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum PieceKind {
    /// The source, byte for byte.
    Copy,
    /// Other text that stands for the source as a whole, such as a new name.
    Replacement,
}

impl Piece {
    /// The part of the source that these bytes of the generated text stand for.
    fn source_of(&self, bytes: &Range<usize>) -> Range<usize> {
        let shifted = |offset: usize| (self.source.start + offset.saturating_sub(self.start)).min(self.source.end);
        match self.kind {
            PieceKind::Copy => shifted(bytes.start)..shifted(bytes.end),
            PieceKind::Replacement => self.source.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MappedText {
    pub text: Arc<str>,
    pub files: Vec<SourceFile>,
    pieces: Vec<Piece>,
}

/// Replaces a range of bytes; an empty range inserts.
pub type Edit = (Range<usize>, String);

pub fn insert(offset: usize, text: impl Into<String>) -> Edit {
    (offset..offset, text.into())
}

/// Makes edits to a text that needs no map.
pub fn apply(text: &str, edits: Vec<Edit>) -> String {
    MappedText::whole(&SourceFile::new("", text)).edited(edits).text.to_string()
}

impl MappedText {
    pub fn whole(file: &SourceFile) -> Self {
        let pieces = vec![Piece { start: 0, file: 0, source: 0..file.text.len(), kind: PieceKind::Copy }];
        Self { text: file.text.clone(), files: vec![file.clone()], pieces }
    }

    fn piece_at(&self, offset: usize) -> Option<&Piece> {
        self.pieces.get(self.pieces.partition_point(|piece| piece.start <= offset).saturating_sub(1))
    }

    /// The file and bytes that `range` came from. A range that runs into another file is cut short.
    pub fn origin(&self, range: Range<usize>) -> Option<(&SourceFile, Range<usize>)> {
        let first = self.piece_at(range.start)?;
        let last = self.piece_at(range.end.saturating_sub(1).max(range.start))?;

        let mut source = first.source_of(&range);
        if last.file == first.file {
            source.end = source.end.max(last.source_of(&range).end);
        }
        Some((&self.files[first.file], source))
    }

    pub fn origin_of_span(&self, span: naga::Span) -> Option<(&SourceFile, Range<usize>)> {
        self.origin(span.to_range()?)
    }

    pub fn location(&self, range: Range<usize>) -> Option<SourceLocation> {
        self.origin(range).map(|(file, bytes)| file.location(bytes))
    }

    pub fn file(&self, path: &Path) -> Option<&SourceFile> {
        self.files.iter().find(|file| &*file.path == path)
    }

    /// Where a byte of a user's file went, if it was copied here.
    pub fn offset_of(&self, path: &Path, offset: usize) -> Option<usize> {
        let holds = |piece: &&Piece| {
            piece.kind == PieceKind::Copy && piece.source.contains(&offset) && &*self.files[piece.file].path == path
        };
        self.pieces.iter().find(holds).map(|piece| piece.start + offset - piece.source.start)
    }

    pub fn edited(&self, edits: Vec<Edit>) -> Self {
        let mut builder = TextBuilder::default();
        self.files.iter().for_each(|file| builder.mention(file));
        builder.copy_edited(self, 0..self.text.len(), edits);
        builder.finish()
    }
}

#[derive(Default)]
pub struct TextBuilder {
    text: String,
    files: Vec<SourceFile>,
    pieces: Vec<Piece>,
}

impl TextBuilder {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds text of our own. A message about it points at the end of what stands before it.
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Adds text that stands for these bytes of a file.
    pub fn push_for(&mut self, file: &SourceFile, source: Range<usize>, text: &str) {
        let kind = if file.text.get(source.clone()) == Some(text) { PieceKind::Copy } else { PieceKind::Replacement };
        self.start_piece(file, source, kind);
        self.push(text);
    }

    /// Lists a file among the text's own, even if none of it is copied.
    pub fn mention(&mut self, file: &SourceFile) {
        self.index_of(file);
    }

    fn index_of(&mut self, file: &SourceFile) -> usize {
        self.files.iter().position(|known| known.path == file.path).unwrap_or_else(|| {
            self.files.push(file.clone());
            self.files.len() - 1
        })
    }

    fn start_piece(&mut self, file: &SourceFile, source: Range<usize>, kind: PieceKind) {
        let index = self.index_of(file);
        self.pieces.push(Piece { start: self.text.len(), file: index, source, kind });
    }

    pub fn copy(&mut self, from: &MappedText, range: Range<usize>) {
        let mut at = range.start;
        let mut next = from.pieces.partition_point(|piece| piece.start <= at);

        loop {
            let end = from.pieces.get(next).map_or(range.end, |piece| piece.start.min(range.end));
            if let Some(piece) = from.pieces.get(next.saturating_sub(1)) {
                self.start_piece(&from.files[piece.file], piece.source_of(&(at..end)), piece.kind);
            }
            self.text.push_str(&from.text[at..end]);

            if end >= range.end {
                return;
            }
            at = end;
            next += 1;
        }
    }

    /// Copies `range` with `edits` made. Insertions at one place keep their order; an overlapping edit is dropped.
    pub fn copy_edited(&mut self, from: &MappedText, range: Range<usize>, mut edits: Vec<Edit>) {
        edits.sort_by_key(|(bytes, _)| (bytes.start, bytes.end));

        let mut at = range.start;
        for (bytes, text) in edits {
            if bytes.start < at {
                continue;
            }
            self.copy(from, at..bytes.start);
            at = bytes.end;

            if let Some((file, source)) = from.origin(bytes) {
                self.start_piece(file, source, PieceKind::Replacement);
            }
            self.push(&text);
        }
        self.copy(from, at..range.end.max(at));
    }

    pub fn finish(self) -> MappedText {
        MappedText { text: self.text.into(), files: self.files, pieces: self.pieces }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_leads_back_through_two_rounds_of_edits() {
        let file = SourceFile::new("a.wgsl", "y = x + k;");
        let marked = MappedText::whole(&file).edited(vec![insert(4, "("), insert(5, " * 1)")]);
        let renamed = marked.edited(vec![(5..6, "x_2".into()), (14..15, "other".into())]);
        assert_eq!(&*renamed.text, "y = (x_2 * 1) + other;");

        let source = |part: &str| {
            let start = renamed.text.find(part).unwrap();
            &file.text[renamed.origin(start..start + part.len()).unwrap().1]
        };
        assert_eq!(["x_2 * 1", "other", "1", "(x_2 * 1) + other", ";"].map(source), ["x", "k", "", "x + k", ";"]);
    }
}
