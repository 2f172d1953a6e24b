//! Follows the flow of control through a function's statements, and the values of its variables along with it.

use naga::{Block, Expression, Handle, Span, Statement, SwitchCase};

use super::analysis::{Analysis, Exits, Variables};
use super::graph::Node;
use super::summary::{CauseKind, Rule};

/// The ways in which a statement can end.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Ways {
    pub goes_on: bool,
    breaks: bool,
    continues: bool,
    returns: bool,
}

impl Ways {
    const NONE: Self = Self { goes_on: false, breaks: false, continues: false, returns: false };
    const ONWARD: Self = Self { goes_on: true, ..Self::NONE };

    fn or(self, other: Self) -> Self {
        Self {
            goes_on: self.goes_on || other.goes_on,
            breaks: self.breaks || other.breaks,
            continues: self.continues || other.continues,
            returns: self.returns || other.returns,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub flow: Node,
    pub ways: Ways,
}

impl Analysis<'_> {
    /// What cannot be reached is left out.
    pub fn block(&mut self, block: &Block, flow: Node) -> Ending {
        let mut ending = Ending { flow, ways: Ways::ONWARD };
        for (statement, &span) in block.span_iter() {
            if !ending.ways.goes_on {
                break;
            }

            let next = self.statement(statement, span, ending.flow);
            ending = Ending { flow: next.flow, ways: Ways { goes_on: false, ..ending.ways }.or(next.ways) };
        }
        ending
    }

    fn statement(&mut self, statement: &Statement, span: Span, flow: Node) -> Ending {
        let ways = match *statement {
            Statement::Block(ref body) => return self.block(body, flow),
            Statement::If { condition, ref accept, ref reject } => {
                return self.branch(condition, [accept, reject], flow);
            }
            Statement::Switch { selector, ref cases } => return self.switch(selector, cases, flow),
            Statement::Loop { ref body, ref continuing, break_if } => {
                return self.repeat(body, continuing, break_if, flow);
            }
            Statement::Break => {
                self.note_break();
                Ways { breaks: true, ..Ways::NONE }
            }
            Statement::Continue => {
                let of_loop = self.exits.iter_mut().rev().find_map(|exits| exits.at_continues.as_mut());
                of_loop.into_iter().for_each(|all| all.push(self.variables.clone()));
                Ways { continues: true, ..Ways::NONE }
            }
            Statement::Return { value } => {
                self.graph.link(self.result, flow);
                value.into_iter().for_each(|value| self.graph.link(self.result, self.values[value.index()]));
                self.leave_function();
                Ways { returns: true, ..Ways::NONE }
            }
            _ => {
                self.plain_statement(statement, span, flow);
                Ways::ONWARD
            }
        };
        Ending { flow, ways }
    }

    /// `discard` is among these, since a discarded pixel goes on helping its neighbours.
    fn plain_statement(&mut self, statement: &Statement, span: Span, flow: Node) {
        match *statement {
            Statement::Emit(ref range) => range.clone().for_each(|handle| self.evaluate(handle, flow)),
            Statement::Store { pointer, value } => self.store(pointer, self.values[value.index()], flow),
            Statement::Call { function, ref arguments, result } => self.call(function, arguments, result, span, flow),
            Statement::ControlBarrier(_) | Statement::MemoryBarrier(_) => self.demand(flow, Rule::Barrier, span),
            Statement::WorkGroupUniformLoad { pointer, result } => {
                let needed = self.graph.add([flow, self.values[pointer.index()]]);
                self.demand(needed, Rule::Barrier, span);
                self.values[result.index()] = needed;
            }
            Statement::Atomic { result: Some(result), .. }
            | Statement::SubgroupBallot { result, .. }
            | Statement::SubgroupGather { result, .. }
            | Statement::SubgroupCollectiveOperation { result, .. } => {
                self.values[result.index()] = self.varying(CauseKind::Result, "", span);
            }
            _ => {}
        }
    }

    pub fn leave_function(&mut self) {
        let pointees = &self.variables[self.function.local_variables.len()..];
        self.final_pointees.iter().zip(pointees).for_each(|(&at_end, &now)| self.graph.link(at_end, now));
    }

    fn note_break(&mut self) {
        self.exits.last_mut().into_iter().for_each(|exits| exits.at_breaks.push(self.variables.clone()));
    }

    /// The flow inside a branch on this value.
    fn condition(&mut self, value: Handle<Expression>, flow: Node) -> Node {
        self.graph.add_condition([self.values[value.index()], flow], self.function.expressions.get_span(value))
    }

    /// Where several ways meet, a variable may hold what any of them gave it.
    fn merge(&mut self, arriving: &[Variables]) {
        let Some(first) = arriving.first() else { return };
        for (index, &node) in first.iter().enumerate() {
            let all = || arriving.iter().map(|variables| variables[index]);
            self.variables[index] = if all().all(|other| other == node) { node } else { self.graph.add(all()) };
        }
    }

    /// Runs each block from the same start. Also returns the variables of those that reach their end.
    fn alternatives<'b>(
        &mut self,
        blocks: impl IntoIterator<Item = &'b Block>,
        flow: Node,
    ) -> (Ending, Vec<Variables>) {
        let before = self.variables.clone();
        let mut all = Ending { flow: self.graph.add([]), ways: Ways::NONE };
        let mut arriving = Vec::new();

        for block in blocks {
            self.variables.clone_from(&before);
            let ending = self.block(block, flow);

            self.graph.link(all.flow, ending.flow);
            all.ways = all.ways.or(ending.ways);
            arriving.extend(ending.ways.goes_on.then(|| self.variables.clone()));
        }
        (all, arriving)
    }

    fn branch(&mut self, condition: Handle<Expression>, blocks: [&Block; 2], flow: Node) -> Ending {
        let inside = self.condition(condition, flow);
        let (ending, arriving) = self.alternatives(blocks, inside);
        self.merge(&arriving);
        reconverged(ending, flow)
    }

    fn switch(&mut self, selector: Handle<Expression>, cases: &[SwitchCase], flow: Node) -> Ending {
        let inside = self.condition(selector, flow);
        self.exits.push(Exits { at_breaks: Vec::new(), at_continues: None });

        // naga gives a case with several values as empty cases that fall through.
        let bodies = cases.iter().filter(|case| !case.fall_through).map(|case| &case.body);
        let (Ending { flow: after, ways }, mut arriving) = self.alternatives(bodies, inside);
        arriving.extend(self.exits.pop().into_iter().flat_map(|exits| exits.at_breaks));
        self.merge(&arriving);

        reconverged(
            Ending { flow: after, ways: Ways { goes_on: ways.goes_on || ways.breaks, breaks: false, ..ways } },
            flow,
        )
    }

    fn repeat(&mut self, body: &Block, continuing: &Block, break_if: Option<Handle<Expression>>, flow: Node) -> Ending {
        let head = self.graph.add([flow]);
        let at_head: Variables = self.variables.iter().map(|&before| self.graph.add([before])).collect();
        self.variables.clone_from(&at_head);
        self.exits.push(Exits { at_breaks: Vec::new(), at_continues: Some(Vec::new()) });

        let Ending { flow: mut last, mut ways } = self.block(body, head);
        let mut arriving = self.exits.last_mut().and_then(|exits| exits.at_continues.take()).unwrap_or_default();
        arriving.extend(ways.goes_on.then(|| self.variables.clone()));

        // The end of one round leads to the start of the next, if anything gets there.
        if !arriving.is_empty() {
            self.merge(&arriving);
            last = self.block(continuing, last).flow;
            if let Some(condition) = break_if {
                last = self.condition(condition, last);
                self.note_break();
                ways.breaks = true;
            }

            self.graph.link(head, last);
            at_head.iter().zip(&self.variables).for_each(|(&next, &now)| self.graph.link(next, now));
        }

        let at_breaks = self.exits.pop().map_or(Vec::new(), |exits| exits.at_breaks);
        self.merge(&at_breaks);
        reconverged(
            Ending { flow: last, ways: Ways { goes_on: ways.breaks, returns: ways.returns, ..Ways::NONE } },
            flow,
        )
    }
}

/// If nothing can leave a statement by another way, all that went in come out together.
fn reconverged(ending: Ending, flow_before: Node) -> Ending {
    if ending.ways == Ways::ONWARD { Ending { flow: flow_before, ..ending } } else { ending }
}
