//! The lines of a function. One can be kept free and filled in later, or emptied when it is folded into another.

use std::ops::{Index, IndexMut, Range};

const INDENT: &str = "    ";

#[derive(Default)]
pub struct Line {
    pub mark: String,
    pub code: String,
    /// Comments on lines of their own. An empty one is a blank line.
    pub above: Vec<String>,
    pub after: String,
}

#[derive(Default)]
pub struct Lines(Vec<Line>);

impl Lines {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, line: Line) -> usize {
        self.0.push(line);
        self.0.len() - 1
    }

    /// The indices of those that hold code.
    pub fn with_code(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = usize> + '_ {
        range.filter(|&index| !self.0[index].code.is_empty())
    }

    pub fn has_code_after(&self, index: usize) -> bool {
        self.with_code(index + 1..self.len()).next().is_some()
    }

    pub fn last_code(&self) -> Option<usize> {
        self.with_code(0..self.len()).next_back()
    }

    /// Empties a line, and returns its code.
    pub fn take(&mut self, index: usize) -> String {
        std::mem::take(&mut self.0[index].code)
    }

    /// The text, indented by its braces.
    pub fn finish(self) -> String {
        let mut text = String::new();
        let mut depth: usize = 1;
        let mut follows_gap = true;

        for Line { mark, code, above, after } in self.0 {
            for comment in above {
                match comment.is_empty() {
                    true if follows_gap => {}
                    true => text.push('\n'),
                    false => text += &format!("{}{comment}\n", INDENT.repeat(depth)),
                }
                follows_gap = comment.is_empty();
            }

            if !code.is_empty() || !after.is_empty() {
                depth -= usize::from(code.starts_with('}'));
                let after = if code.is_empty() { after.trim_start() } else { &after };
                text += &format!("{}{mark}{code}{after}\n", INDENT.repeat(depth));

                follows_gap = code.ends_with('{');
                depth += usize::from(follows_gap);
            }
        }
        text
    }
}

impl Index<usize> for Lines {
    type Output = Line;

    fn index(&self, index: usize) -> &Line {
        &self.0[index]
    }
}

impl IndexMut<usize> for Lines {
    fn index_mut(&mut self, index: usize) -> &mut Line {
        &mut self.0[index]
    }
}
