//! One file's text with a cursor, and the ways to edit it. Offsets are bytes, and columns characters.

use std::ops::Range;
use std::sync::Arc;

use crate::shader::syntax::lexer::{self, Kind, is_word_char};

pub const INDENT: &str = "    ";

#[derive(Default)]
pub struct TextBuffer {
    pub text: Arc<str>,
    line_starts: Vec<usize>,
    block_comments: Vec<Range<usize>>,
    /// In bytes.
    pub longest_line: usize,
    pub cursor: usize,
    pub anchor: usize,
    /// The column that moving up and down tries to keep.
    pub wanted_column: Option<usize>,
    pub should_scroll: bool,
}

impl TextBuffer {
    /// Takes on a text that was changed elsewhere.
    pub fn follow(&mut self, text: Arc<str>) {
        if Arc::ptr_eq(&self.text, &text) && !self.line_starts.is_empty() {
            return;
        }
        self.line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let ends = self.line_starts.iter().skip(1).copied().chain([text.len()]);
        self.longest_line = self.line_starts.iter().zip(ends).map(|(start, end)| end - start).max().unwrap_or(0);
        self.block_comments.clear();
        for (start, _) in text.contains("/*").then(|| text.match_indices("/*")).into_iter().flatten() {
            let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
            if self.block_comments.last().is_none_or(|last| last.end <= start)
                && !text[line_start..start].contains("//")
            {
                self.block_comments.push(start..start + lexer::block_comment_length(&text[start..]));
            }
        }
        (self.cursor, self.anchor) = (text.floor_char_boundary(self.cursor), text.floor_char_boundary(self.anchor));
        self.text = text;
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
        self.text[self.line(self.line_of(offset)).start..offset].chars().count()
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

    pub fn move_to(&mut self, offset: usize, selects: bool) {
        self.cursor = self.text.floor_char_boundary(offset);
        self.anchor = if selects { self.anchor } else { self.cursor };
        (self.wanted_column, self.should_scroll) = (None, true);
    }

    pub fn select(&mut self, range: Range<usize>) {
        self.move_to(range.start, false);
        self.move_to(range.end, true);
    }

    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        self.follow([&self.text[..range.start], new, &self.text[range.end..]].concat().into());
        self.move_to(range.start + new.len(), false);
    }

    pub fn word_at(&self, offset: usize) -> Range<usize> {
        self.text[..offset].trim_end_matches(is_word_char).len()
            ..self.text.len() - self.text[offset..].trim_start_matches(is_word_char).len()
    }

    /// One character or word away from the cursor.
    pub fn step(&self, forwards: bool, by_word: bool) -> usize {
        let (before, after) = self.text.split_at(self.cursor);
        match (forwards, by_word) {
            (true, false) => self.cursor + after.chars().next().map_or(0, char::len_utf8),
            (false, false) => self.cursor - before.chars().next_back().map_or(0, char::len_utf8),
            (true, true) => self.word_at(self.text.len() - after.trim_start().len()).end.max(self.step(true, false)),
            (false, true) => self.word_at(before.trim_end().len()).start.min(self.step(false, false)),
        }
    }

    pub fn indentation(&self, line: usize) -> &str {
        let text = &self.text[self.line(line)];
        &text[..text.len() - text.trim_start().len()]
    }

    pub fn type_text(&mut self, typed: &str) {
        let (mut range, line) = (self.selection(), self.line_of(self.cursor));
        let before = &self.text[self.line(line).start.min(range.start)..range.start];
        if typed == "}" && before.trim().is_empty() && before.ends_with(INDENT) {
            range.start -= INDENT.len();
        }
        self.replace(range, typed);
    }

    pub fn new_line(&mut self) {
        let (range, line) = (self.selection(), self.line_of(self.selection().start));
        let before = &self.text[self.line(line).start..range.start];
        let (indent, opens) = (
            &self.indentation(line)[..self.indentation(line).len().min(before.len())],
            before.trim_end().ends_with(['{', '(', '[']),
        );
        let first = format!("\n{indent}{}", if opens { INDENT } else { "" });
        let second = if opens && self.text[range.end..].starts_with(['}', ')', ']']) {
            format!("\n{indent}")
        } else {
            String::new()
        };
        self.replace(range.clone(), &(first.clone() + &second));
        self.move_to(range.start + first.len(), false);
    }

    fn selected_lines(&self) -> Range<usize> {
        let range = self.selection();
        self.line(self.line_of(range.start)).start
            ..self.line(self.line_of(range.end - usize::from(!range.is_empty()))).end
    }

    fn change_lines(&mut self, change: impl Fn(&str) -> String) {
        let (range, had_selection) = (self.selected_lines(), self.cursor != self.anchor);
        let new = self.text[range.clone()].split('\n').map(change).collect::<Vec<_>>().join("\n");
        self.replace(range.clone(), &new);
        self.anchor = if had_selection { range.start } else { self.cursor };
    }

    pub fn indent(&mut self, outwards: bool) {
        match outwards {
            true => self.change_lines(|line| {
                line.strip_prefix(INDENT).or(line.strip_prefix('\t')).unwrap_or(line.trim_start_matches(' ')).to_owned()
            }),
            false if self.cursor == self.anchor => self.type_text(&INDENT[self.column(self.cursor) % INDENT.len()..]),
            false => self.change_lines(|line| if line.is_empty() { String::new() } else { format!("{INDENT}{line}") }),
        }
    }

    pub fn toggle_comment(&mut self, mark: &str) {
        let text = self.text.clone();
        let lines = || text[self.selected_lines()].lines().filter(|line| !line.trim().is_empty());
        let is_commented = lines().all(|line| line.trim_start().starts_with(mark));
        let indent = lines().map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).min().unwrap_or(0);
        self.change_lines(|line| match line.split_once(mark) {
            _ if line.trim().is_empty() => line.to_owned(),
            Some((start, rest)) if is_commented => format!("{start}{}", rest.strip_prefix(' ').unwrap_or(rest)),
            _ => format!("{}{mark} {}", &line[..indent], &line[indent..]),
        });
    }

    /// The bracket beside the cursor and its partner, if that is within a few hundred lines.
    pub fn matching_brackets(&self) -> Option<[usize; 2]> {
        let is_bracket = |&at: &usize| self.text.as_bytes().get(at).is_some_and(|byte| b"()[]{}".contains(byte));
        let own = [self.cursor.wrapping_sub(1), self.cursor].into_iter().find(is_bracket)?;
        let line = self.line_of(own);
        let reach =
            [0, 300].into_iter().map(|reach| self.line(line.saturating_sub(reach)).start..self.line(line + reach).end);
        reach.into_iter().find_map(|range| {
            let mut open = Vec::new();
            lexer::scan(&self.text[range.clone()])
                .filter(|token| token.kind == Kind::Sign)
                .map(|token| range.start + token.bytes.start)
                .filter(is_bracket)
                .find_map(|at| {
                    if b"([{".contains(&self.text.as_bytes()[at]) {
                        open.push(at);
                        return None;
                    }
                    Some([open.pop()?, at]).filter(|pair| pair.contains(&own))
                })
        })
    }
}
