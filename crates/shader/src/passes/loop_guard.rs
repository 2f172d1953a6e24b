//! The loop guard: all loops of an invocation draw on one budget of steps, and each leaves when that is spent.
//!
//! The first invocation to run out names the loop in the report. Those that start later see that and get no budget,
//! so a frame with an endless loop costs little more than one invocation.

use naga::BinaryOperator::{Add, And, Equal, Greater, GreaterEqual, InclusiveOr, Less, NotEqual, ShiftRight, Subtract};
use naga::Literal::{I32, U32};
use naga::{Block, GlobalVariable, Handle, Scalar, Statement, TypeInner};

use super::added::Instrumented;
use super::builder::{Builder, Value, rebuild_functions};
use super::report::Report;
use super::wrapper::wrap_entry;
use crate::ir;

/// A value that the count of steps never has. No compiler can know that, so a test for it is not optimised away.
pub const NEVER: i32 = -(1 << 30);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopGuard {
    /// Loop steps that one invocation may take.
    pub budget: u32,
    /// Whether to name the loop that ran away. That takes a stage which may write to storage.
    pub reports: bool,
}

/// Guards every loop of the module, and returns the variable that holds the steps that are left.
///
/// `loops` are those of the `Shader`. `driver_limits_loops` is for a driver that ends long loops by itself,
/// without a word.
pub fn add(
    shader: &mut Instrumented,
    guard: LoopGuard,
    loops: &[usize],
    driver_limits_loops: bool,
) -> Handle<GlobalVariable> {
    let budget = guard.budget.min(i32::MAX as u32) as i32;
    let stage = shader.module.entry_points[0].stage;
    let steps = shader.add_private(TypeInner::Scalar(Scalar::I32));
    let blame = guard.reports.then(|| Blame::new(shader, steps, budget));

    rebuild_functions(&mut shader.module, |code, _, body| {
        code.rewrite(body, &mut |code, statement, span| match statement {
            Statement::Loop { body, continuing, break_if } => {
                let steps_before = code.get(steps);
                let body = code.block(|code| count_step(code, body, steps));
                code.keep(Statement::Loop { body, continuing, break_if }, span);

                // Blame is worked out after the loop, to keep the work of each step small.
                if let Some(blame) = &blame {
                    let index = loops.partition_point(|&start| start < ir::start_of(span));
                    blame.after_loop(code, Report::tag(index, stage), steps_before);
                }
            }
            Statement::Kill => {
                if let Some(blame) = &blame {
                    blame.report(code);
                }
                code.keep(Statement::Kill, span);
            }
            other => code.keep(other, span),
        });
    });

    wrap_entry(&mut shader.module, |entry| {
        let full = entry.code.i32(budget);
        entry.code.set(steps, full);
        let Some(blame) = &blame else { return entry.call() };

        blame.give_up_if_reported(&mut entry.code);
        let result = entry.call();
        if driver_limits_loops {
            blame.probe_driver(&mut entry.code);
        }

        // One write to storage on the way out: a write beside every loop would take minutes to compile in software.
        blame.report(&mut entry.code);
        result
    });
    steps
}

/// Writes a loop's body with `steps -= 1; if steps < 0 { break; }` in it.
///
/// That goes after the test of a `for` or `while`, so that a loop of n rounds takes n steps.
fn count_step(code: &mut Builder<'_>, body: Block, steps: Handle<GlobalVariable>) {
    let is_exit_test = |statement: &Statement| match statement {
        Statement::If { accept, reject, .. } => accept.is_empty() && matches!(**reject, [Statement::Break]),
        _ => false,
    };
    // Every round has to pass the count, so no `continue` may come before it.
    let test = body.iter().take_while(|statement| !may_continue(statement)).position(is_exit_test);

    let mut statements = body.span_into_iter();
    for (statement, span) in statements.by_ref().take(test.map_or(0, |index| index + 1)) {
        code.keep(statement, span);
    }

    let before = code.get(steps);
    let left = code.binary_with(before, Subtract, I32(1));
    code.set(steps, left);
    let is_spent = code.binary_with(left, Less, I32(0));
    code.when(is_spent, |code| code.push(Statement::Break));

    for (statement, span) in statements {
        code.keep(statement, span);
    }
}

/// Whether a statement holds a `continue` for the loop around it.
fn may_continue(statement: &Statement) -> bool {
    match statement {
        Statement::Continue => true,
        Statement::Loop { .. } => false,
        _ => ir::inner_blocks(statement).into_iter().any(|block| block.iter().any(may_continue)),
    }
}

/// The private variables that work out which loop to name.
struct Blame {
    steps: Handle<GlobalVariable>,
    budget: i32,
    report: Handle<GlobalVariable>,
    /// The tag of the loop to name, or 0.
    culprit: Handle<GlobalVariable>,
    /// How many steps must have been left at a loop's start for it to become the culprit.
    threshold: Handle<GlobalVariable>,
    /// The tag of the innermost loop that took most steps, and a little more than the steps that it took.
    longest: Handle<GlobalVariable>,
    longest_steps: Handle<GlobalVariable>,
}

impl Blame {
    fn new(shader: &mut Instrumented, steps: Handle<GlobalVariable>, budget: i32) -> Self {
        Self {
            steps,
            budget,
            report: Report::variable(shader),
            culprit: shader.add_private(TypeInner::Scalar(Scalar::U32)),
            threshold: shader.add_private(TypeInner::Scalar(Scalar::I32)),
            longest: shader.add_private(TypeInner::Scalar(Scalar::U32)),
            longest_steps: shader.add_private(TypeInner::Scalar(Scalar::I32)),
        }
    }

    /// The budget may run out in a finite loop inside an endless one. So the culprit is the innermost loop that began
    /// with at least half of the budget, or if there is none, the one in which the budget ran out.
    fn after_loop(&self, code: &mut Builder<'_>, tag: u32, steps_before: Value) {
        let tag = code.u32(tag);
        let steps_left = code.get(self.steps);

        let is_spent = code.binary_with(steps_left, Less, I32(0));
        let threshold = code.get(self.threshold);
        let had_enough = code.binary(steps_before, GreaterEqual, threshold);
        let is_culprit = code.binary(is_spent, And, had_enough);
        code.set_if(is_culprit, self.culprit, tag);

        let half = code.i32(self.budget / 2);
        let out_of_reach = code.i32(i32::MAX);
        let had_half = code.binary(steps_before, GreaterEqual, half);
        let next_threshold = code.select(had_half, out_of_reach, half);
        code.set_if(is_culprit, self.threshold, next_threshold);

        // An outer loop takes over only if it adds more than an eighth to the steps of the loop inside it.
        let taken = code.binary(steps_before, Subtract, steps_left);
        let longest_steps = code.get(self.longest_steps);
        let is_longest = code.binary(taken, Greater, longest_steps);
        let eighth = code.binary_with(taken, ShiftRight, U32(3));
        let with_margin = code.binary(taken, Add, eighth);
        code.set_if(is_longest, self.longest, tag);
        code.set_if(is_longest, self.longest_steps, with_margin);
    }

    /// Finds out whether the driver's own count has run out, and if so blames the longest loop.
    ///
    /// After that no loop goes round twice, so a loop that should go round three times tells. Two would not do, since
    /// a count that is read after such an exit can be one ahead.
    fn probe_driver(&self, code: &mut Builder<'_>) {
        let rounds = code.local(TypeInner::Scalar(Scalar::I32));
        let steps_left = code.get(self.steps);

        // The compiler must not see that this is 3, or it would do without the loop.
        let three = code.i32(3);
        let is_impossible = code.binary_with(steps_left, Equal, I32(NEVER));
        let wanted = code.select(is_impossible, steps_left, three);

        let body = code.block(|code| {
            let before = code.load(rounds);
            let after = code.binary_with(before, Add, I32(1));
            code.store(rounds, after);
            let is_done = code.binary(after, GreaterEqual, wanted);
            code.when(is_done, |code| code.push(Statement::Break));
        });
        code.push(Statement::Loop { body, continuing: Block::new(), break_if: None });

        let rounds = code.load(rounds);
        let longest = code.get(self.longest);
        let was_cut = code.binary(rounds, Less, three);
        let has_loop = code.binary_with(longest, NotEqual, U32(0));
        let has_budget = code.binary_with(steps_left, GreaterEqual, I32(0));
        let by_driver = code.binary(was_cut, And, has_loop);
        let by_driver = code.binary(by_driver, And, has_budget);
        let tag = code.binary_with(longest, InclusiveOr, U32(Report::BY_DRIVER));
        code.set_if(by_driver, self.culprit, tag);
    }

    fn reported_runaway(&self, code: &mut Builder<'_>) -> Value {
        let report = code.global(self.report);
        code.part(report, Report::RUNAWAY)
    }

    /// The frame is lost once any invocation has reported a loop, so the others need not run theirs.
    fn give_up_if_reported(&self, code: &mut Builder<'_>) {
        let pointer = self.reported_runaway(code);
        let reported = code.load(pointer);
        let is_lost = code.binary_with(reported, NotEqual, U32(0));
        let none = code.i32(-1);
        code.set_if(is_lost, self.steps, none);
    }

    fn report(&self, code: &mut Builder<'_>) {
        let culprit = code.get(self.culprit);
        let has_culprit = code.binary_with(culprit, NotEqual, U32(0));
        code.when(has_culprit, |code| {
            let pointer = self.reported_runaway(code);
            code.store(pointer, culprit);
        });
    }
}
