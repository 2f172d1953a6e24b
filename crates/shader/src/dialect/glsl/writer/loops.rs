//! Writes loops: as `for` or `while` where they fit those, and as `loop` otherwise.

use super::body::{Body, Jumps, Written};
use crate::dialect::glsl::spirv::{Effects, Id, Instruction};

impl Body<'_, '_> {
    /// Returns the block after the loop.
    pub fn write_loop(&mut self, header: Id, merge: &Instruction, branch: &Instruction) -> Written<Id> {
        let (after, continuing) = (merge.operands[0], merge.operands[1]);
        self.settle_before_loop();
        let counter = self.counter_of_loop_before(after);

        let outer = std::mem::replace(&mut self.jumps, Jumps { break_to: after, continue_to: continuing, header });
        let outer_tests = std::mem::take(&mut self.loop_tests);
        let start = self.add_statement("loop {", &Effects::default());
        self.scoped_sequence(branch.operands[0], continuing)?;

        let middle = self.add_line("continuing {");
        self.jumps.continue_to = 0;
        self.scoped_sequence(continuing, header)?;
        let steps: Vec<usize> = self.lines.with_code(middle + 1..self.lines.len()).collect();

        let first_line = self.lines.with_code(start + 1..middle).next();
        let tests = std::mem::replace(&mut self.loop_tests, outer_tests);
        let test = tests.into_iter().find(|(line, _)| Some(*line) == first_line);
        self.jumps = outer;

        let is_simple =
            |step: usize| !["let ", "var ", "break "].iter().any(|word| self.lines[step].code.starts_with(word));
        let head = match (test, &steps[..]) {
            (Some((line, condition)), &[step]) if is_simple(step) => {
                let first = counter.map_or(";".to_owned(), |line| self.lines.take(line));
                if counter.is_some() {
                    self.close_last_declaration();
                }

                let step = self.lines.take(step);
                Some((line, format!("for ({first} {}; {}) {{", condition.text, step.trim_end_matches(';'))))
            }
            (Some((line, condition)), _) if steps.is_empty() => Some((line, format!("while {} {{", condition.text))),
            _ => None,
        };
        if let Some((test_line, head)) = head {
            self.lines.take(test_line);
            self.lines[start].code = head;
        }

        if self.lines.has_code_after(middle) {
            self.add_line("}");
        } else {
            self.lines.take(middle);
        }
        self.add_line("}");
        self.last_declaration = None;
        Ok(after)
    }

    /// The line just above, if it declares a variable that is not used from the block `after` on.
    fn counter_of_loop_before(&self, after: Id) -> Option<usize> {
        let (line, variable) = self.last_declaration?;
        let ends_with_loop =
            self.usage.last_blocks.get(&variable).is_some_and(|last| *last < self.block_indices[&after]);
        (ends_with_loop && self.lines.last_code() == Some(line)).then_some(line)
    }

    /// A branch that either leaves the loop or goes on. Returns the block that it goes on with.
    pub fn loop_test(&mut self, branch: &Instruction) -> Written<Id> {
        let condition = self.take(branch.operands[0])?;
        let (next, opposite) = (branch.operands[1], condition.negated().text);
        self.settle_before_branch();

        if next == self.jumps.header {
            self.add_statement(format!("break if {opposite};"), &condition.effects);
        } else {
            let line = self.add_statement(format!("if {opposite} {{ break; }}"), &condition.effects);
            self.loop_tests.push((line, condition));
        }
        Ok(next)
    }
}
