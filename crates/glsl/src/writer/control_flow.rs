//! Walks a function's blocks, and finds its `if`, `switch`, `&&`, `||`, `? :` and loops again.

use shaderkiln_base::limits;
use spirv::Op;

use super::body::{Body, IfLines, Jumps, Placed};
use super::expression::{self, Expression};
use super::lines::Kind;
use super::program::Written;
use crate::spirv::{Block, Effects, Id, Instruction};

/// A `? :` whose two sides are together no longer than this becomes a `select`, which works out both.
const LONGEST_SELECT: usize = 200;

impl<'a> Body<'a, '_> {
    fn block(&self, label: Id) -> &'a Block {
        &self.function.blocks[self.block_indices[&label]]
    }

    /// Writes the blocks from `label` on, until `end` or a jump.
    pub fn sequence(&mut self, mut label: Id, end: Id) -> Written {
        // The first instruction of the next block, if the construct before it has already dealt with that.
        let mut done = None;

        while label != end {
            if label == self.jumps.break_to || label == self.jumps.continue_to {
                self.add_line(if label == self.jumps.break_to { "break;" } else { "continue;" });
                break;
            }
            // A case that falls through is written once for each way to it.
            limits::INLINED_SIZE.check(self.lines.len() as u64).map_err(|error| self.error(error))?;

            let Some((last, code)) = self.block(label).instructions.split_last() else { break };
            let merge = code.iter().find(|found| matches!(found.op, Op::SelectionMerge | Op::LoopMerge));
            for instruction in code {
                let is_marker = matches!(instruction.op, Op::SelectionMerge | Op::LoopMerge | Op::AccessChain);
                if !is_marker && self.usage.is_needed(instruction) && done != Some(instruction.id) {
                    self.reach(instruction.line);
                    self.instruction(instruction)?;
                }
            }

            if !matches!(last.op, Op::Branch | Op::Unreachable) || merge.is_some() {
                self.reach(last.line);
            }
            label = match (last.op, merge) {
                (_, Some(merge)) if merge.op == Op::LoopMerge => self.write_loop(label, merge, last)?,
                (Op::Switch, Some(merge)) => self.switch(last, merge.operands[0])?,
                (_, Some(merge)) => {
                    done = self.selection(last, merge.operands[0])?;
                    merge.operands[0]
                }
                (Op::Branch, None) => last.operands[0],
                (Op::BranchConditional, None) => self.loop_test(last)?,
                _ => return self.leave(last),
            };
        }
        Ok(())
    }

    fn leave(&mut self, instruction: &Instruction) -> Written {
        match instruction.op {
            Op::Return => self.add_statement(Kind::Return, "return;", &Effects::default()),
            Op::Kill => self.add_statement(Kind::Other, "discard;", &Effects::default()),
            Op::ReturnValue => {
                let value = self.take(instruction.operands[0])?;
                self.add_statement(Kind::Return, format!("return {};", value.text), &value.effects)
            }
            _ => return Ok(()),
        };
        Ok(())
    }

    fn scoped_sequence(&mut self, label: Id, end: Id) -> Written {
        self.open_scope();
        self.sequence(label, end)?;
        self.close_scope();
        Ok(())
    }

    /// Returns the value that it has defined in place of the first instruction of `merge`, if it has.
    fn selection(&mut self, branch: &Instruction, merge: Id) -> Written<Option<Id>> {
        let condition = self.take(branch.operands[0])?;
        self.settle_before_branch();
        self.settle(&condition.effects);

        let first = self.block(merge).instructions.first();
        if let Some(phi) = first.filter(|first| first.op == Op::Phi) {
            self.short_circuit(condition, branch, phi, merge)?;
            return Ok(Some(phi.id));
        }
        if let Some(load) = first.filter(|first| self.reads_choice(first)) {
            self.choice(condition, branch, load, merge)?;
            return Ok(Some(load.id));
        }
        self.write_if(&condition, branch, merge)?;
        Ok(None)
    }

    /// Whether this reads the variable that glslang has made for the result of a `? :`.
    fn reads_choice(&self, instruction: &Instruction) -> bool {
        if instruction.op != Op::Load {
            return false;
        }
        let variable = instruction.operands[0];
        let is_made_up = self.stage.module.name(variable).is_empty() && self.function.variables.contains(&variable);
        is_made_up && self.usage.change_count(variable) == 2
    }

    fn write_if(&mut self, condition: &Expression, branch: &Instruction, merge: Id) -> Written<IfLines> {
        let start = self.add_statement(Kind::Other, format!("if {} {{", condition.text), &condition.effects);
        self.scoped_sequence(branch.operands[1], merge)?;

        let middle = self.add_line("} else {");
        self.scoped_sequence(branch.operands[2], merge)?;

        let first = self.lines.with_code(middle + 1..self.lines.len()).next();
        let end = match (first, self.lines.last_code()) {
            // An `else` that holds only another `if` becomes `else if`.
            (Some(first), Some(last)) if first == self.last_if.start && last == self.last_if.end => {
                self.lines[first].code.insert_str(0, "} else ");
                self.lines.take(middle);
                last
            }
            (None, _) => {
                self.lines[middle].code = "}".into();
                middle
            }
            _ => self.add_line("}"),
        };
        self.last_if = IfLines { start, middle, end };
        Ok(self.last_if)
    }

    /// Writes `&&` or `||`. It stays an `if` when its right side needs statements.
    fn short_circuit(&mut self, left: Expression, branch: &Instruction, phi: &Instruction, merge: Id) -> Written {
        let is_and = branch.operands[2] == merge;
        let (declaration, test) = (self.add_line(""), self.add_line(""));

        self.open_scope();
        self.sequence(branch.operands[if is_and { 1 } else { 2 }], merge)?;
        let right = self.take(phi.operands[2])?;
        self.close_scope();

        let result = if self.lines.has_code_after(test) {
            let name = self.temporary_name();
            self.lines[declaration].code = format!("var {name} = {};", left.text);
            self.lines[test].code = format!("if {}{name} {{", if is_and { "" } else { "!" });
            self.add_line(format!("{name} = {};", right.text));
            self.add_line("}");
            Expression::name(name)
        } else {
            left.binary(if is_and { "&&" } else { "||" }, &right)
        };

        if self.usage.uses.contains_key(&phi.id) {
            self.define(phi.id, result);
        } else {
            self.in_variable(result);
        }
        Ok(())
    }

    /// Writes `? :` as an `if` that sets a variable, and then as a `select` if that does the same.
    fn choice(&mut self, condition: Expression, branch: &Instruction, load: &Instruction, merge: Id) -> Written {
        let variable = load.operands[0];
        let name = self.temporary_name();
        let declaration = self.add_line(format!("var {name}: {};", self.type_name(variable)));
        self.locals.insert(variable, Expression::name(&name));
        self.choices.insert(variable, Vec::new());

        let IfLines { start, middle, end } = self.write_if(&condition, branch, merge)?;
        let sides = self.choices.remove(&variable).unwrap_or_default();

        // A `select` works out both sides, so each has to be one store of something cheap with no side effects.
        let is_light = |side: &Placed, lines| {
            let value = &side.expression;
            self.lines.only_code(lines) == Some(side.line) && !value.is_costly && value.effects.writes.is_empty()
        };
        let result = match &sides[..] {
            [if_true, if_false]
                if is_light(if_true, start + 1..middle)
                    && is_light(if_false, middle + 1..end)
                    && self.ty(variable).is_vector()
                    && condition.effects.writes.is_empty()
                    && if_true.expression.text.len() + if_false.expression.text.len() <= LONGEST_SELECT =>
            {
                for line in [declaration, start, if_true.line, middle, if_false.line, end] {
                    self.lines.take(line);
                }
                Expression::runtime_call(
                    "select",
                    &[if_false.expression.clone(), if_true.expression.clone(), condition],
                )
            }
            _ => Expression::name(name),
        };
        self.define(load.id, result);
        Ok(())
    }

    fn switch(&mut self, switch: &Instruction, merge: Id) -> Written<Id> {
        let (selector, default) = (self.take(switch.operands[0])?, switch.operands[1]);
        let scalar = self.shape(switch.operands[0]).scalar;
        self.settle_before_branch();
        self.add_statement(Kind::Other, format!("switch {} {{", selector.text), &selector.effects);

        let cases =
            switch.operands[2..].chunks_exact(2).map(|case| (case[1], expression::number_text(scalar, case[0])));
        let mut cases: Vec<(Id, String)> = cases.chain([(default, "default".to_owned())]).collect();
        cases.sort_by_key(|(label, _)| self.block_indices[label]);

        let outer = self.jumps;
        self.jumps = Jumps { break_to: merge, ..outer };
        for group in cases.chunk_by(|a, b| a.0 == b.0) {
            let values: Vec<&str> = group.iter().map(|(_, value)| value.as_str()).collect();
            self.add_line(if values == ["default"] {
                "default: {".into()
            } else {
                format!("case {}: {{", values.join(", "))
            });
            self.scoped_sequence(group[0].0, merge)?;
            self.add_line("}");
        }
        self.jumps = outer;

        self.add_line("}");
        Ok(merge)
    }

    /// Writes a `for` or a `while` where it fits those, and a `loop` otherwise. Returns the block after it.
    fn write_loop(&mut self, header: Id, merge: &Instruction, branch: &Instruction) -> Written<Id> {
        let (after, continuing) = (merge.operands[0], merge.operands[1]);
        self.settle_before_loop();
        let counter = self.counter_of_loop_before(after);

        let outer = std::mem::replace(&mut self.jumps, Jumps { break_to: after, continue_to: continuing, header });
        let outer_tests = std::mem::take(&mut self.loop_tests);
        let start = self.add_statement(Kind::Other, "loop {", &Effects::default());
        self.scoped_sequence(branch.operands[0], continuing)?;

        let middle = self.add_line("continuing {");
        self.jumps.continue_to = 0;
        self.scoped_sequence(continuing, header)?;
        let steps: Vec<usize> = self.lines.with_code(middle + 1..self.lines.len()).collect();

        let first_line = self.lines.with_code(start + 1..middle).next();
        let tests = std::mem::replace(&mut self.loop_tests, outer_tests);
        let test = tests.into_iter().find(|test| Some(test.line) == first_line);
        self.jumps = outer;

        if let Some(Placed { line: test_line, expression: condition }) = test {
            match steps[..] {
                [] => {
                    self.lines.take(test_line);
                    self.lines[start].code = format!("while {} {{", condition.text);
                }
                [step] if self.lines[step].kind == Kind::Simple => {
                    let mut first = ";".to_owned();
                    if let Some(line) = counter {
                        first = self.lines.take(line);
                        self.close_last_declaration();
                    }

                    self.lines.take(test_line);
                    let step = self.lines.take(step);
                    self.lines[start].code =
                        format!("for ({first} {}; {}) {{", condition.text, step.trim_end_matches(';'));
                }
                _ => {}
            }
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
        let declared = self.last_declaration?;
        let ends_with_loop = *self.usage.last_blocks.get(&declared.variable)? < self.block_indices[&after];
        if ends_with_loop && self.lines.last_code() == Some(declared.line) { Some(declared.line) } else { None }
    }

    /// A branch that either leaves the loop or goes on. Returns the block that it goes on with.
    fn loop_test(&mut self, branch: &Instruction) -> Written<Id> {
        let condition = self.take(branch.operands[0])?;
        let (next, opposite) = (branch.operands[1], condition.negated().text);
        self.settle_before_branch();

        if next == self.jumps.header {
            self.add_statement(Kind::Other, format!("break if {opposite};"), &condition.effects);
        } else {
            let line = self.add_statement(Kind::Other, format!("if {opposite} {{ break; }}"), &condition.effects);
            self.loop_tests.push(Placed { line, expression: condition });
        }
        Ok(next)
    }
}
