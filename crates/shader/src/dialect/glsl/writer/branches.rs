//! Walks a function's blocks, and finds its `if`, `switch`, `&&`, `||` and `? :` again.

use shaderkiln_base::limits;
use spirv::Op;

use super::body::{Body, Jumps, Written};
use super::expression::Expression;
use crate::dialect::glsl::spirv::{Block, Effects, Id, Instruction};

/// A `? :` whose two sides are together no longer than this becomes a `select`, which works out both.
const LONGEST_SELECT: usize = 200;

impl<'a> Body<'a, '_> {
    pub fn block(&self, label: Id) -> &'a Block {
        &self.function.blocks[self.block_indices[&label]]
    }

    /// Writes the blocks from `label` on, until `end` or a jump.
    pub fn sequence(&mut self, mut label: Id, end: Id) -> Written {
        // The first instruction of the next block, if the construct before it has already dealt with that.
        let mut done = 0;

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
                if !is_marker && self.usage.is_needed(instruction) && (instruction.id == 0 || instruction.id != done) {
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
        let (code, effects) = match instruction.op {
            Op::Return => ("return;".to_owned(), Effects::default()),
            Op::Kill => ("discard;".to_owned(), Effects::default()),
            Op::ReturnValue => {
                let value = self.take(instruction.operands[0])?;
                (format!("return {};", value.text), value.effects)
            }
            _ => return Ok(()),
        };
        self.add_statement(code, &effects);
        Ok(())
    }

    pub fn scoped_sequence(&mut self, label: Id, end: Id) -> Written {
        self.open_scope();
        self.sequence(label, end)?;
        self.close_scope();
        Ok(())
    }

    /// Returns the value that it has defined in place of the first instruction of `merge`, or else 0.
    fn selection(&mut self, branch: &Instruction, merge: Id) -> Written<Id> {
        let condition = self.take(branch.operands[0])?;
        self.settle_before_branch();
        self.settle(&condition.effects);

        let first = self.block(merge).instructions.first();
        if let Some(phi) = first.filter(|first| first.op == Op::Phi) {
            return self.short_circuit(condition, branch, phi, merge).map(|()| phi.id);
        }
        if let Some(load) = self.choice_read_by(merge).cloned() {
            return self.choice(condition, branch, &load, merge).map(|()| load.id);
        }
        self.write_if(&condition, branch, merge).map(|()| 0)
    }

    fn write_if(&mut self, condition: &Expression, branch: &Instruction, merge: Id) -> Written {
        let start = self.add_statement(format!("if {} {{", condition.text), &condition.effects);
        self.scoped_sequence(branch.operands[1], merge)?;

        let middle = self.add_line("} else {");
        self.scoped_sequence(branch.operands[2], merge)?;

        let first = self.lines.with_code(middle + 1..self.lines.len()).next();
        let end = match (first, self.lines.last_code()) {
            (Some(first), Some(last)) if (first, last) == self.last_if => {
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
        self.last_if = (start, end);
        Ok(())
    }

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
            self.bound(result);
        }
        Ok(())
    }

    fn choice(&mut self, condition: Expression, branch: &Instruction, load: &Instruction, merge: Id) -> Written {
        let variable = load.operands[0];
        let name = self.temporary_name();
        let start = self.add_line(format!("var {name}: {};", self.type_name(variable)));
        self.locals.insert(variable, Expression::name(&name));
        self.choices.insert(variable, Vec::new());

        self.write_if(&condition, branch, merge)?;
        let sides = self.choices.remove(&variable).unwrap_or_default();
        let lines: Vec<usize> = self.lines.with_code(start..self.lines.len()).take(7).collect();

        let is_light = |side: &Expression| !side.is_costly && side.effects.writes.is_empty();
        let result = match &sides[..] {
            [if_true, if_false]
                if lines.len() == 6
                    && self.ty(variable).is_vector()
                    && sides.iter().all(is_light)
                    && condition.effects.writes.is_empty()
                    && if_true.text.len() + if_false.text.len() <= LONGEST_SELECT =>
            {
                lines.into_iter().for_each(|line| drop(self.lines.take(line)));
                Expression::runtime_call("select", &[if_false.clone(), if_true.clone(), condition])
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
        self.add_statement(format!("switch {} {{", selector.text), &selector.effects);

        let cases =
            switch.operands[2..].chunks_exact(2).map(|case| (case[1], super::constants::literal(scalar, case[0])));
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
}
