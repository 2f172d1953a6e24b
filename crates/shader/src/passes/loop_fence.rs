//! Keeps a long row of loops from stalling the software renderer's compiler.
//!
//! That renderer counts the steps of all loops in one variable. LLVM works out each loop's count from the one before,
//! in a time that doubles with every loop in the row. It cannot see through a loop inside a loop, so a pair of those
//! that runs once ends the row. Such a pair is a fence.

use naga::BinaryOperator::{Add, NotEqual};
use naga::Literal::I32;
use naga::{Block, GlobalVariable, Handle, Module, Statement};

use super::builder::{Builder, rebuild_functions};
use super::loop_guard::NEVER;
use crate::ir;

/// Eight loops in a row compile in no time to speak of, and fourteen take seconds.
pub const MAX_LOOPS_IN_A_ROW: usize = 8;

/// `steps` is the loop guard's count.
pub fn add(module: &mut Module, steps: Handle<GlobalVariable>) {
    let mut rows: Vec<usize> = Vec::new();

    rebuild_functions(module, |code, _, body| {
        let mut fencer = Fencer { steps, rows: &rows, row: 0, fences: 0 };
        fencer.block(code, body);
        rows.push(if fencer.fences > 0 { MAX_LOOPS_IN_A_ROW } else { fencer.row });
    });
}

/// Goes through one function in the order of its text, since that renderer runs both sides of a branch in turn.
struct Fencer<'a> {
    steps: Handle<GlobalVariable>,
    /// For each function before this one, the most loops that a call to it adds to a row.
    rows: &'a [usize],
    /// Loops since the last fence.
    row: usize,
    fences: usize,
}

impl Fencer<'_> {
    fn block(&mut self, code: &mut Builder<'_>, block: Block) {
        for (mut statement, span) in block.span_into_iter() {
            let loops = match &statement {
                Statement::Call { function, .. } => self.rows.get(function.index()).copied().unwrap_or(0),
                Statement::Loop { .. } => 1,
                _ => 0,
            };
            if self.row + loops > MAX_LOOPS_IN_A_ROW {
                self.one_round(code, 1, |code| self.one_round(code, -1, |_| {}));
                self.row = 0;
                self.fences += 1;
            }
            self.row += loops;

            let fences_before = self.fences;
            for inner in ir::inner_blocks_mut(&mut statement) {
                *inner = code.block(|code| self.block(code, std::mem::take(inner)));
            }
            // A branch that is never taken is compiled away, and its fence with it.
            if self.fences > fences_before {
                self.row = MAX_LOOPS_IN_A_ROW;
            }
            code.keep(statement, span);
        }
    }

    /// Writes `loop { inner; steps += change; continuing { break if steps != NEVER; } }`.
    ///
    /// A loop that changed nothing would be compiled away.
    fn one_round(&self, code: &mut Builder<'_>, change: i32, inner: impl FnOnce(&mut Builder<'_>)) {
        let mut break_if = None;
        let body = code.block(|code| {
            inner(code);
            let before = code.get(self.steps);
            let after = code.binary_with(before, Add, I32(change));
            code.set(self.steps, after);
            break_if = Some(code.binary_with(after, NotEqual, I32(NEVER)));
        });
        code.push(Statement::Loop { body, continuing: Block::new(), break_if });
    }
}
