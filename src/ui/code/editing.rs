//! Edits that know about indentation and comments.

use std::ops::Range;

use super::buffer::{Direction, Stride, TextBuffer};

const INDENT: &str = "    ";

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
