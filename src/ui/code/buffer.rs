//! One file's text with a cursor, and the edits to it. Offsets are bytes and columns are characters. Like lines, they
//! count from 0.

use std::ops::Range;
use std::sync::Arc;

use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::syntax::lexer::{self, Kind, is_word_char};

use super::wrap::Rows;

/// How many lines away a bracket's partner is looked for.
const BRACKET_REACH: usize = 300;

const INDENT: &str = "    ";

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

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scroll {
    #[default]
    Stay,
    /// It goes only as far as is needed to see the cursor.
    IntoSight,
    ToCenter,
}

#[derive(Default)]
pub struct TextBuffer {
    pub text: Arc<str>,
    pub language: Language,
    line_starts: Vec<usize>,
    pub rows: Rows,
    block_comments: Vec<Range<usize>>,
    /// The length of the longest line, in bytes.
    pub longest_line: usize,

    pub cursor: usize,
    /// The other end of the selection.
    pub anchor: usize,
    /// The column that moving up and down tries to keep.
    pub wanted_column: Option<usize>,
    /// How the next frame is to scroll to the cursor.
    pub scroll: Scroll,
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
        if self.language != language {
            self.language = language;
            self.block_comments = block_comments(&self.text, language);
        }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its line end.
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

    /// The column at which an offset is drawn, on its row of a wrapped line.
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
        self.scroll = Scroll::IntoSight;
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

/// Edits that know about indentation and comments.
impl TextBuffer {
    /// A closing brace at the start of a line takes one level of indentation away.
    pub fn type_text(&mut self, typed: &str) {
        let mut range = self.selection();
        if typed == "}" && self.follows_indent(range.start) {
            range.start -= INDENT.len();
        }
        self.replace(range, typed);
    }

    /// Deletes the selection, or else one stride or one level of indentation.
    pub fn delete(&mut self, direction: Direction, stride: Stride) {
        if self.cursor != self.anchor {
            self.replace(self.selection(), "");
            return;
        }
        let range = match direction {
            Direction::Backward if self.follows_indent(self.cursor) => self.cursor - INDENT.len()..self.cursor,
            Direction::Backward => self.step(direction, stride)..self.cursor,
            Direction::Forward => self.cursor..self.step(direction, stride),
        };
        self.replace(range, "");
    }

    /// Whether there is only indentation before `offset` on its line, and a whole level of it.
    fn follows_indent(&self, offset: usize) -> bool {
        let before = self.line_up_to(offset);
        before.trim().is_empty() && before.ends_with(INDENT)
    }

    /// Keeps the indentation, adds a level after an opening bracket, and moves its partner to a line of its own.
    pub fn new_line(&mut self) {
        let range = self.selection();
        let before = self.line_up_to(range.start);
        let indent = &before[..before.len() - before.trim_start().len()];
        let opens = before.trim_end().ends_with(['{', '(', '[']);
        let closes = self.text[range.end..].starts_with(['}', ')', ']']);

        let mut inserted = format!("\n{indent}{}", if opens { INDENT } else { "" });
        let cursor = range.start + inserted.len();
        if opens && closes {
            inserted += &format!("\n{indent}");
        }

        self.replace(range, &inserted);
        self.move_to(cursor);
    }

    pub fn indent(&mut self) {
        if self.cursor == self.anchor {
            self.type_text(&INDENT[self.column(self.cursor) % INDENT.len()..]);
        } else {
            self.change_lines(|line| if line.is_empty() { String::new() } else { format!("{INDENT}{line}") });
        }
    }

    pub fn outdent(&mut self) {
        self.change_lines(|line| {
            line.strip_prefix(INDENT).or(line.strip_prefix('\t')).unwrap_or(line.trim_start_matches(' ')).to_owned()
        });
    }

    /// Comments the selected lines out, or back in if all of them are comments.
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

    /// Trades places with the line above or below. The selection goes along.
    pub fn move_lines(&mut self, direction: Direction) {
        let own = self.selected_lines();
        let (other, new_start) = match direction {
            Direction::Backward if own.start > 0 => {
                let above = self.line(self.line_of(own.start - 1));
                (above.clone(), above.start)
            }
            Direction::Forward if own.end < self.text.len() => {
                let below = self.line(self.line_of(own.end + 1));
                (below.clone(), own.start + below.len() + 1)
            }
            _ => return,
        };

        let [upper, lower] = if other.start < own.start { [other, own.clone()] } else { [own.clone(), other] };
        let swapped = format!("{}\n{}", &self.text[lower.clone()], &self.text[upper.clone()]);
        self.replace_and_follow(upper.start..lower.end, &swapped, own.start, new_start);
    }

    /// The selection stays on the upper copy, or goes to the lower one.
    pub fn duplicate_lines(&mut self, direction: Direction) {
        let own = self.selected_lines();
        let new_start = if direction == Direction::Forward { own.end + 1 } else { own.start };
        let twice = format!("{0}\n{0}", &self.text[own.clone()]);
        self.replace_and_follow(own.clone(), &twice, own.start, new_start);
    }

    pub fn delete_lines(&mut self) {
        let own = self.selected_lines();
        let with_line_end =
            if own.end < self.text.len() { own.start..own.end + 1 } else { own.start.saturating_sub(1)..own.end };
        self.replace(with_line_end, "");
    }

    /// The selection keeps its place in the text that has moved from `old_start` to `new_start`.
    fn replace_and_follow(&mut self, range: Range<usize>, new: &str, old_start: usize, new_start: usize) {
        let [anchor, cursor] = [self.anchor, self.cursor].map(|offset| offset - old_start + new_start);
        self.replace(range, new);
        self.move_to(anchor);
        self.extend_to(cursor);
    }

    /// A selection that ends at the start of a line does not take that line in.
    fn selected_lines(&self) -> Range<usize> {
        let range = self.selection();
        let last_offset = range.end - usize::from(!range.is_empty());
        self.line(self.line_of(range.start)).start..self.line(self.line_of(last_offset)).end
    }

    fn change_lines(&mut self, change: impl Fn(&str) -> String) {
        let range = self.selected_lines();
        let had_selection = self.cursor != self.anchor;

        let changed: Vec<String> = self.text[range.clone()].split('\n').map(change).collect();
        self.replace(range.clone(), &changed.join("\n"));
        if had_selection {
            self.anchor = range.start;
        }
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
