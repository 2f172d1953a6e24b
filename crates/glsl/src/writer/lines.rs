//! The lines of a function. One can be kept free and filled in later, or emptied when it is folded into another.

use std::ops::{Index, IndexMut, Range};

const INDENT: &str = "    ";

/// What a line does, as far as that decides where it may stand.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    /// An assignment or a call, which can be the step of a `for`.
    Simple,
    Return,
    #[default]
    Other,
}

#[derive(Default)]
pub struct Line {
    pub kind: Kind,
    /// Says which of the user's bytes it stands for.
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

    /// The one line of these that holds code, unless none or several do.
    pub fn only_code(&self, range: Range<usize>) -> Option<usize> {
        let mut lines = self.with_code(range);
        let first = lines.next();
        if lines.next().is_none() { first } else { None }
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

        for Line { mark, code, above, after, .. } in self.0 {
            for comment in above {
                if !comment.is_empty() {
                    text += &format!("{}{comment}\n", INDENT.repeat(depth));
                } else if !follows_gap {
                    text.push('\n');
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
