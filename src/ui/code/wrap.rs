//! Breaks lines into the rows that are drawn. The font is monospaced, so this needs no font, only a count of columns.

use std::ops::Range;
use std::sync::Arc;

use shaderkiln_ide::colors;

/// A row that carries a line on begins this far right of the line's own start.
const HANGING_COLUMNS: usize = 4;

/// What a colour's swatch takes up.
pub const SWATCH_COLUMNS: usize = 2;

const TAB_COLUMNS: usize = 4;

/// A longer line is too dense for swatches.
pub const MAX_BYTES_WITH_SWATCHES: usize = 1000;

#[derive(Default)]
pub struct Rows {
    text: Arc<str>,
    /// `None` for no wrapping.
    columns: Option<usize>,
    /// The first byte of each row.
    starts: Vec<usize>,
}

impl Rows {
    /// Only the lines that have changed are broken anew.
    pub fn follow(&mut self, text: &Arc<str>, columns: Option<usize>) {
        if self.columns != columns || self.starts.is_empty() {
            *self = Self { text: text.clone(), columns, starts: break_lines(text, 0..text.len(), columns) };
        }
        if Arc::ptr_eq(&self.text, text) {
            return;
        }

        let (old, new) = (self.text.as_bytes(), text.as_bytes());
        let same_start = same_length(old.chunks(64), new.chunks(64));
        let same_end = same_length(old[same_start..].rchunks(64), new[same_start..].rchunks(64));

        let from = new[..same_start].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let changed_end = new.len() - same_end;
        let to = new[changed_end..].iter().position(|&byte| byte == b'\n').map_or(new.len(), |at| changed_end + at);

        let old_to = to + old.len() - new.len();
        let replaced =
            self.starts.partition_point(|&start| start < from)..self.starts.partition_point(|&start| start <= old_to);
        self.starts[replaced.end..].iter_mut().for_each(|start| *start = *start + new.len() - old.len());
        self.starts.splice(replaced, break_lines(text, from..to, columns));
        self.text = text.clone();
    }

    pub fn columns(&self) -> Option<usize> {
        self.columns
    }

    pub fn count(&self) -> usize {
        self.starts.len()
    }

    pub fn row_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// Without a line end.
    pub fn bytes(&self, row: usize) -> Range<usize> {
        let row = row.min(self.count() - 1);
        let end =
            self.starts.get(row + 1).map_or(self.text.len(), |&next| next - usize::from(self.starts_line(row + 1)));
        self.starts[row]..end
    }

    pub fn starts_line(&self, row: usize) -> bool {
        self.starts.get(row).is_none_or(|&start| start == 0 || self.text.as_bytes()[start - 1] == b'\n')
    }

    /// How many columns in the row begins, given the text of its line.
    pub fn indent(&self, row: usize, line: &str) -> usize {
        match self.columns {
            Some(columns) if !self.starts_line(row) => hanging_indent(line, columns),
            _ => 0,
        }
    }

    /// The offset after so many letters of the row. If the line goes on, it stops one letter short of the end, since
    /// that offset is the start of the next row.
    pub fn offset(&self, row: usize, letters: usize) -> usize {
        let bytes = self.bytes(row);
        let last = if self.starts_line(row + 1) { bytes.end } else { self.text.floor_char_boundary(bytes.end - 1) };
        self.text[bytes.clone()].char_indices().nth(letters).map_or(last, |(at, _)| bytes.start + at)
    }
}

/// The bytes in the chunks that are equal, up to the first that is not.
fn same_length<'a>(old: impl Iterator<Item = &'a [u8]>, new: impl Iterator<Item = &'a [u8]>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(chunk, _)| chunk.len()).sum()
}

fn width(letter: char) -> usize {
    match letter {
        '\t' => TAB_COLUMNS,
        // From here on are the scripts whose letters are square.
        '\u{2e80}'.. => 2,
        _ => 1,
    }
}

fn hanging_indent(line: &str, columns: usize) -> usize {
    let own: usize = line.chars().take_while(|letter| letter.is_whitespace()).map(width).sum();
    (own + HANGING_COLUMNS).min(columns / 2)
}

/// `bytes` runs from the start of a line to the end of one.
fn break_lines(text: &str, bytes: Range<usize>, columns: Option<usize>) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut start = bytes.start;

    for line in text[bytes].split('\n') {
        starts.push(start);
        if let Some(columns) = columns {
            starts.extend(breaks(line, columns).into_iter().map(|at| start + at));
        }
        start += line.len() + 1;
    }
    starts
}

/// Where each row after the first begins: before a comment if that saves a break in it, else after a space, else
/// after a sign, and else anywhere.
fn breaks(line: &str, columns: usize) -> Vec<usize> {
    // Most lines are so short that they fit with all the swatches that they could hold.
    if line.len() + 2 * SWATCH_COLUMNS <= columns && line.len() < 30 && !line.contains('\t') {
        return Vec::new();
    }

    let has_swatches = line.len() <= MAX_BYTES_WITH_SWATCHES;
    let swatches: Vec<usize> =
        if has_swatches { colors::on_line(line).iter().map(|color| color.start).collect() } else { Vec::new() };
    let code_start = line.len() - line.trim_start().len();
    let indent = hanging_indent(line, columns);
    let comment = line
        .find("//")
        .filter(|&at| at > code_start && indent + line.len() - at + SWATCH_COLUMNS * swatches.len() <= columns);

    let mut found: Vec<usize> = Vec::new();
    loop {
        let start = found.last().copied().unwrap_or(0);
        let mut used = if start == 0 { 0 } else { indent };
        let overflows = |&(at, letter): &(usize, char)| {
            used += width(letter) + if swatches.contains(&(start + at)) { SWATCH_COLUMNS } else { 0 };
            used > columns && at > 0
        };
        let Some((length, _)) = line[start..].char_indices().find(overflows) else { return found };

        let end = start + length;
        let after = |signs: &[char]| {
            line[start..end].rfind(signs).map(|at| start + at + 1).filter(|&at| at > code_start.max(start + length / 3))
        };
        let at_space = if line[end..].starts_with(' ') && end + 1 < line.len() { Some(end + 1) } else { None };
        let before_comment = comment.filter(|&at| start < at && at <= end);
        found.push(
            before_comment
                .or(at_space)
                .or_else(|| after(&[' ', '\t']))
                .or_else(|| after(&[',', '(', '.']))
                .unwrap_or(end),
        );
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use shaderkiln_testing::seeded;

    use super::*;

    fn drawn(text: &str, columns: usize) -> Vec<String> {
        let mut rows = Rows::default();
        rows.follow(&text.into(), Some(columns));
        (0..rows.count()).map(|row| " ".repeat(rows.indent(row, text)) + &text[rows.bytes(row)]).collect()
    }

    #[test]
    fn a_line_breaks_between_words_or_before_its_hint_and_goes_on_further_in() {
        assert_eq!(drawn("  let a = one + two * three;", 20), ["  let a = one + two ", "      * three;"]);
        assert_eq!(drawn("  rings: f32, // @range(1, 20)", 24), ["  rings: f32, ", "      // @range(1, 20)"]);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn following_edits_gives_the_rows_of_a_fresh_start_and_each_fits(
            edits in prop::collection::vec((0..400_usize, 0..9_usize, "[ab (,é漢\n]{0,90}"), 1..8), columns in 12..40_usize,
        ) {
            let mut rows = Rows::default();
            let mut text = String::new();
            for (at, removed, added) in edits {
                text.replace_range(text.floor_char_boundary(at)..text.floor_char_boundary(at + removed), &added);
                rows.follow(&text.as_str().into(), Some(columns));

                prop_assert_eq!(&rows.starts, &break_lines(&text, 0..text.len(), Some(columns)));
                for row in 0..rows.count() {
                    prop_assert!(text[rows.bytes(row)].trim_end().chars().map(width).sum::<usize>() <= columns);
                    prop_assert_eq!(rows.row_of(rows.offset(row, 999)), row);
                }
            }
        }
    }
}
