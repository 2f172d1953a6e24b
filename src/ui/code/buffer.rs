//! One file's text with a cursor. Offsets are bytes, columns are characters, and both count from 0 as lines do.

use std::ops::Range;
use std::sync::Arc;

use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::syntax::lexer::{self, Kind, is_word_char};

use super::wrap::Rows;

/// How many lines away a bracket's partner is looked for.
const BRACKET_REACH: usize = 300;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Backward,
    Forward,
}

#[derive(Clone, Copy)]
pub enum Stride {
    Letter,
    Word,
}

#[derive(Default)]
pub struct TextBuffer {
    pub text: Arc<str>,
    pub language: Language,
    line_starts: Vec<usize>,
    pub rows: Rows,
    block_comments: Vec<Range<usize>>,
    /// In bytes.
    pub longest_line: usize,

    pub cursor: usize,
    /// The other end of the selection.
    pub anchor: usize,
    /// The column that moving up and down tries to keep.
    pub wanted_column: Option<usize>,
    pub should_scroll: bool,
    /// Whether that is to put the cursor well inside the pane, and not just into sight.
    pub should_center: bool,
}

impl TextBuffer {
    /// Takes on a new text, and keeps the cursor where it can.
    pub fn follow(&mut self, text: Arc<str>) {
        if Arc::ptr_eq(&self.text, &text) && !self.line_starts.is_empty() {
            return;
        }

        self.line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let line_ends = self.line_starts.iter().skip(1).copied().chain([text.len()]);
        self.longest_line = self.line_starts.iter().zip(line_ends).map(|(start, end)| end - start).max().unwrap_or(0);
        self.block_comments = block_comments(&text, self.language);

        self.rows.follow(&text, self.rows.columns());

        self.cursor = text.floor_char_boundary(self.cursor);
        self.anchor = text.floor_char_boundary(self.anchor);
        self.text = text;
    }

    pub fn set_language(&mut self, language: Language) {
        if std::mem::replace(&mut self.language, language) != language {
            self.block_comments = block_comments(&self.text, language);
        }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Without its line end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let line = line.min(self.line_count() - 1);
        self.line_starts[line]..self.line_starts.get(line + 1).map_or(self.text.len(), |next| next - 1)
    }

    pub fn offset(&self, line: usize, column: usize) -> usize {
        let line = self.line(line);
        self.text[line.clone()].char_indices().nth(column).map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn column(&self, offset: usize) -> usize {
        self.line_up_to(offset).chars().count()
    }

    /// The same as it is drawn, on its row.
    pub fn drawn_column(&self, offset: usize) -> usize {
        let row = self.rows.row_of(offset);
        self.indent_of_row(row) + self.text[self.rows.bytes(row).start..offset].chars().count()
    }

    pub fn offset_on_row(&self, row: usize, drawn_column: usize) -> usize {
        let row = row.min(self.rows.count() - 1);
        self.rows.offset(row, drawn_column.saturating_sub(self.indent_of_row(row)))
    }

    fn indent_of_row(&self, row: usize) -> usize {
        self.rows.indent(row, &self.text[self.line(self.line_of(self.rows.bytes(row).start))])
    }

    pub fn line_up_to(&self, offset: usize) -> &str {
        &self.text[self.line(self.line_of(offset)).start..offset]
    }

    pub fn indentation(&self, line: usize) -> &str {
        let text = &self.text[self.line(line)];
        &text[..text.len() - text.trim_start().len()]
    }

    /// How many bytes at the start of a line belong to a comment that began above it.
    pub fn commented_start(&self, line: usize) -> usize {
        let line = self.line(line);
        let last = self.block_comments.partition_point(|comment| comment.start < line.start).checked_sub(1);
        last.map_or(0, |last| self.block_comments[last].end.clamp(line.start, line.end) - line.start)
    }

    pub fn selection(&self) -> Range<usize> {
        self.cursor.min(self.anchor)..self.cursor.max(self.anchor)
    }

    /// What is copied or cut: with nothing selected, the whole line.
    pub fn selection_or_line(&self) -> Range<usize> {
        let line = self.line(self.line_of(self.cursor));
        if self.cursor == self.anchor { line.start..(line.end + 1).min(self.text.len()) } else { self.selection() }
    }

    pub fn move_to(&mut self, offset: usize) {
        self.extend_to(offset);
        self.anchor = self.cursor;
    }

    /// Moves the cursor's end of the selection.
    pub fn extend_to(&mut self, offset: usize) {
        self.cursor = self.text.floor_char_boundary(offset);
        self.wanted_column = None;
        self.should_scroll = true;
    }

    pub fn select(&mut self, range: Range<usize>) {
        self.move_to(range.start);
        self.extend_to(range.end);
    }

    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        self.follow([&self.text[..range.start], new, &self.text[range.end..]].concat().into());
        self.move_to(range.start + new.len());
    }

    pub fn word_at(&self, offset: usize) -> Range<usize> {
        let start = self.text[..offset].trim_end_matches(is_word_char).len();
        let end = self.text.len() - self.text[offset..].trim_start_matches(is_word_char).len();
        start..end
    }

    /// The offset one stride away from the cursor.
    pub fn step(&self, direction: Direction, stride: Stride) -> usize {
        let (before, after) = self.text.split_at(self.cursor);
        let next_letter = self.cursor + after.chars().next().map_or(0, char::len_utf8);
        let previous_letter = self.cursor - before.chars().next_back().map_or(0, char::len_utf8);

        match (direction, stride) {
            (Direction::Forward, Stride::Letter) => next_letter,
            (Direction::Backward, Stride::Letter) => previous_letter,
            (Direction::Forward, Stride::Word) => {
                self.word_at(self.text.len() - after.trim_start().len()).end.max(next_letter)
            }
            (Direction::Backward, Stride::Word) => self.word_at(before.trim_end().len()).start.min(previous_letter),
        }
    }

    /// The bracket beside the cursor, and its partner.
    pub fn matching_brackets(&self) -> Option<[usize; 2]> {
        let own = [self.cursor.wrapping_sub(1), self.cursor].into_iter().find(|&at| self.is_bracket(at))?;
        let line = self.line_of(own);

        // Most pairs are on one line, which is far quicker to read.
        let around = self.line(line.saturating_sub(BRACKET_REACH)).start..self.line(line + BRACKET_REACH).end;
        self.pair_with(own, self.line(line)).or_else(|| self.pair_with(own, around))
    }

    fn is_bracket(&self, offset: usize) -> bool {
        self.text.as_bytes().get(offset).is_some_and(|byte| b"()[]{}".contains(byte))
    }

    fn pair_with(&self, own: usize, within: Range<usize>) -> Option<[usize; 2]> {
        let signs = lexer::scan(&self.text[within.clone()]).filter(|token| token.kind == Kind::Sign);
        let mut unclosed = Vec::new();

        for at in signs.map(|token| within.start + token.bytes.start).filter(|&at| self.is_bracket(at)) {
            if b"([{".contains(&self.text.as_bytes()[at]) {
                unclosed.push(at);
            } else if let Some(opening) = unclosed.pop().filter(|&opening| opening == own || at == own) {
                return Some([opening, at]);
            }
        }
        None
    }
}

fn block_comments(text: &str, language: Language) -> Vec<Range<usize>> {
    let mut comments: Vec<Range<usize>> = Vec::new();

    // Most texts have none, and `contains` finds that out far sooner than the loop does.
    if !text.contains("/*") {
        return comments;
    }
    for (start, _) in text.match_indices("/*") {
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let is_nested = comments.last().is_some_and(|last| last.end > start);
        if !is_nested && !text[line_start..start].contains("//") {
            comments.push(start..start + language.block_comment_length(&text[start..]));
        }
    }
    comments
}
