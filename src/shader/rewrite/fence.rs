//! Keeps a long row of loops from stalling the software renderer's compiler.
//!
//! That renderer counts the steps of all loops in one variable. LLVM works out each loop's count from the one before,
//! in a time that doubles with every loop in the row. It cannot see through a loop inside a loop, so a pair of those
//! that runs once ends the row.

use naga::{BinaryOperator, Block, Expression, Function, Handle, Literal, Module, Span, Statement};

use super::guard::{NEVER, STEPS};

/// Eight loops in a row compile in no time to speak of, and fourteen take seconds.
pub const LONGEST_ROW: usize = 8;

/// For a module that has the loop guard.
pub fn add(module: &mut Module) {
    let steps = module.global_variables.iter().find(|(_, variable)| variable.name.as_deref() == Some(STEPS));
    let Some((steps, _)) = steps else { return };
    let mut rows: Vec<usize> = Vec::new();
    let helpers = module.functions.iter_mut().map(|(_, function)| function);
    for function in helpers.chain(module.entry_points.iter_mut().map(|entry| &mut entry.function)) {
        let mut body = std::mem::take(&mut function.body);
        let mut walk = Walk { function, steps, rows: &rows, row: 0, fences: 0 };
        walk.block(&mut body);
        let row = if walk.fences > 0 { LONGEST_ROW } else { walk.row };
        function.body = body;
        rows.push(row);
    }
}

/// Goes through one function in the order of its text, since that renderer runs both sides of a branch in turn.
struct Walk<'a> {
    function: &'a mut Function,
    steps: Handle<naga::GlobalVariable>,
    /// For each function, the most loops that a call adds to a row.
    rows: &'a [usize],
    row: usize,
    fences: usize,
}

impl Walk<'_> {
    fn block(&mut self, block: &mut Block) {
        for (mut statement, span) in std::mem::take(block).span_into_iter() {
            let adds = match &statement {
                Statement::Call { function, .. } => self.rows.get(function.index()).copied().unwrap_or(0),
                Statement::Loop { .. } => 1,
                _ => 0,
            };
            if self.row + adds > LONGEST_ROW {
                let inner = self.one_round(-1, None);
                block.push(self.one_round(1, Some(inner)), span);
                (self.row, self.fences) = (0, self.fences + 1);
            }
            self.row += adds;
            let fences = self.fences;
            match &mut statement {
                Statement::Block(body) => self.block(body),
                Statement::If { accept, reject, .. } => [accept, reject].into_iter().for_each(|side| self.block(side)),
                Statement::Loop { body, continuing, .. } => {
                    [body, continuing].into_iter().for_each(|part| self.block(part))
                }
                Statement::Switch { cases, .. } => cases.iter_mut().for_each(|case| self.block(&mut case.body)),
                _ => {}
            }
            // A branch that is never taken is compiled away, and its fence with it.
            if self.fences > fences {
                self.row = LONGEST_ROW;
            }
            block.push(statement, span);
        }
    }

    /// `loop { inner; steps += change; continuing { break if steps != NEVER; } }`. A loop that changed nothing would be
    /// compiled away.
    fn one_round(&mut self, change: i32, inner: Option<Statement>) -> Statement {
        let expressions = &mut self.function.expressions;
        let [pointer, change, never] = [
            Expression::GlobalVariable(self.steps),
            Expression::Literal(Literal::I32(change)),
            Expression::Literal(Literal::I32(NEVER)),
        ]
        .map(|leaf| expressions.append(leaf, Span::UNDEFINED));
        let first = expressions.len();
        let mut append = |expression: Expression| expressions.append(expression, Span::UNDEFINED);
        let left = append(Expression::Load { pointer });
        let value = append(Expression::Binary { op: BinaryOperator::Add, left, right: change });
        let is_done = append(Expression::Binary { op: BinaryOperator::NotEqual, left: value, right: never });
        let own = [Statement::Emit(expressions.range_from(first)), Statement::Store { pointer, value }];
        let body = Block::from_vec(inner.into_iter().chain(own).collect());
        Statement::Loop { body, continuing: Block::new(), break_if: Some(is_done) }
    }
}
