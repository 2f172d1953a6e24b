//! The analysis of one function: it follows the flow of control through the statements, and the values of the variables
//! along with it.

use naga::diagnostic_filter::{FilterableTriggeringRule, Severity, StandardFilterableTriggeringRule};
use naga::{
    AddressSpace, Binding, Block, BuiltIn, Expression, Function, FunctionArgument, GlobalVariable, Handle, ImageClass,
    Module, SampleLevel, ShaderStage, Span, Statement, StorageAccess, SwitchCase, TypeInner,
};

use super::graph::{Graph, Node, Trail};
use super::summary::{Cause, CauseKind, Demand, Dependence, Input, Rule, Summary};
use crate::ir;

type Variables = Vec<Node>;

/// The variables at each `break` of a loop or a switch, and at each `continue` of a loop.
struct Exits {
    at_breaks: Vec<Variables>,
    at_continues: Option<Vec<Variables>>,
}

/// The ways in which a statement can end, which the specification calls its behaviors.
#[derive(Clone, Copy, Default, PartialEq)]
struct Behaviors {
    goes_on: bool,
    breaks: bool,
    continues: bool,
    returns: bool,
}

impl Behaviors {
    const NONE: Self = Self { goes_on: false, breaks: false, continues: false, returns: false };
    const NEXT: Self = Self { goes_on: true, ..Self::NONE };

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
struct Ending {
    flow: Node,
    behaviors: Behaviors,
}

/// What a pointer leads into.
enum Root {
    /// Among `Analysis::variables`.
    Variable(usize),
    Global(Handle<GlobalVariable>),
}

struct Analysis<'a> {
    module: &'a Module,
    function: &'a Function,
    /// The summaries of the functions that this one may call.
    summaries: &'a [Summary],
    graph: Graph,

    /// A node for each expression. That of a pointer stands for the indices in it.
    values: Vec<Node>,
    arguments: Vec<Node>,
    /// What each local variable holds now, and then what each argument points to.
    variables: Variables,
    /// The exits of the loops and switches around the present statement.
    exits: Vec<Exits>,
    result: Node,
    /// For each argument, what it points to at any return.
    final_pointees: Vec<Node>,

    causes: Vec<(Node, Cause)>,
    demands: Vec<(Node, Demand)>,
}

/// A demand that no caller can meet.
pub struct Unmet {
    pub demand: Demand,
    pub cause: Cause,
}

/// Returns what the function's callers have to know, and its own faults. `stage` is that of an entry point.
pub fn analyse(
    module: &Module,
    function: &Function,
    stage: Option<ShaderStage>,
    summaries: &[Summary],
) -> (Summary, Vec<Unmet>) {
    let mut graph = Graph::new();
    let mut for_each_argument = || function.arguments.iter().map(|_| graph.add([])).collect::<Vec<_>>();
    let arguments = for_each_argument();
    let pointees = for_each_argument();
    let final_pointees = for_each_argument();
    let start = graph.add([]);
    let result = graph.add([]);

    let mut inputs = vec![(Input::Flow, start)];
    inputs.extend(arguments.iter().enumerate().map(|(index, &node)| (Input::Argument(index), node)));
    inputs.extend(pointees.iter().enumerate().map(|(index, &node)| (Input::Pointee(index), node)));

    let mut analysis = Analysis {
        module,
        function,
        summaries,
        graph,
        values: vec![Node::UNIFORM; function.expressions.len()],
        arguments,
        variables: [vec![Node::UNIFORM; function.local_variables.len()], pointees].concat(),
        exits: Vec::new(),
        result,
        final_pointees,
        causes: Vec::new(),
        demands: Vec::new(),
    };
    analysis.read_arguments(stage);

    if analysis.block(&function.body, start).behaviors.goes_on {
        analysis.leave_function();
    }
    analysis.conclude(&inputs)
}

impl Analysis<'_> {
    fn varying(&mut self, kind: CauseKind, name: &str, span: Span) -> Node {
        self.varying_for(Cause { kind, name: name.to_owned(), span })
    }

    fn varying_for(&mut self, cause: Cause) -> Node {
        let node = self.graph.add([]);
        self.causes.push((node, cause));
        node
    }

    /// Notes that a call of a built-in function needs `node` to be uniform.
    fn demand(&mut self, node: Node, rule: Rule, span: Span) {
        if rule == Rule::Barrier || self.enforces_derivatives() {
            self.pass_on(node, Demand { rule, span, condition: None, through: None });
        }
    }

    fn pass_on(&mut self, node: Node, demand: Demand) {
        self.demands.push((node, demand));
    }

    /// The nearest `diagnostic` that names the rule decides.
    fn enforces_derivatives(&self) -> bool {
        let rule = FilterableTriggeringRule::Standard(StandardFilterableTriggeringRule::DerivativeUniformity);
        let filters = &self.module.diagnostic_filters;
        let mut from_here = std::iter::successors(self.function.diagnostic_filter_leaf, |&inner| filters[inner].parent);

        let nearest = from_here.find(|&filter| filters[filter].inner.triggering_rule == rule);
        nearest.is_none_or(|filter| filters[filter].inner.new_severity == Severity::Error)
    }

    fn read_arguments(&mut self, stage: Option<ShaderStage>) {
        for (handle, expression) in self.function.expressions.iter() {
            let &Expression::FunctionArgument(index) = expression else { continue };
            let argument = &self.function.arguments[index as usize];

            self.values[handle.index()] = match stage {
                Some(stage) if !is_uniform_input(self.module, argument, stage) => {
                    let name = argument.name.as_deref().unwrap_or_default();
                    self.varying(CauseKind::StageInput, name, self.function.expressions.get_span(handle))
                }
                _ => self.arguments[index as usize],
            };
        }
    }

    fn conclude(self, inputs: &[(Input, Node)]) -> (Summary, Vec<Unmet>) {
        let from_causes = self.graph.trails_from(self.causes.iter().map(|(node, _)| *node));
        let from_inputs: Vec<_> = inputs.iter().map(|&(input, node)| (input, self.graph.trails_from([node]))).collect();

        let cause_of = |trail: Trail| self.causes[trail.origin].1.clone();
        let dependence = |node: Node| Dependence {
            cause: from_causes.to(node).map(cause_of),
            inputs: from_inputs
                .iter()
                .filter(|(_, trails)| trails.to(node).is_some())
                .map(|(input, _)| *input)
                .collect(),
        };
        let is_pointer = |&index: &usize| {
            matches!(self.module.types[self.function.arguments[index].ty].inner, TypeInner::Pointer { .. })
        };
        let pointers = (0..self.function.arguments.len()).filter(is_pointer);
        let mut summary = Summary {
            demands: Vec::new(),
            result: dependence(self.result),
            pointees: pointers.map(|index| (index, dependence(self.final_pointees[index]))).collect(),
        };

        let mut unmet = Vec::new();
        for &(node, demand) in &self.demands {
            let behind = |condition: Option<Span>| Demand { condition: condition.or(demand.condition), ..demand };
            if let Some(trail) = from_causes.to(node) {
                unmet.push(Unmet { demand: behind(trail.condition), cause: cause_of(trail) });
                continue;
            }

            // One demand of each kind is enough to refuse a caller.
            for (input, trails) in &from_inputs {
                let is_known = summary.demands.iter().any(|(other, known)| other == input && known.rule == demand.rule);
                if !is_known && let Some(trail) = trails.to(node) {
                    summary.demands.push((*input, behind(trail.condition)));
                }
            }
        }
        (summary, unmet)
    }

    /// What cannot be reached is left out.
    fn block(&mut self, block: &Block, flow: Node) -> Ending {
        let mut ending = Ending { flow, behaviors: Behaviors::NEXT };
        for (statement, &span) in block.span_iter() {
            if !ending.behaviors.goes_on {
                break;
            }

            let next = self.statement(statement, span, ending.flow);
            ending = Ending {
                flow: next.flow,
                behaviors: Behaviors { goes_on: false, ..ending.behaviors }.or(next.behaviors),
            };
        }
        ending
    }

    fn statement(&mut self, statement: &Statement, span: Span, flow: Node) -> Ending {
        let behaviors = match *statement {
            Statement::Block(ref body) => return self.block(body, flow),
            Statement::If { condition, ref accept, ref reject } => {
                return self.if_statement(condition, [accept, reject], flow);
            }
            Statement::Switch { selector, ref cases } => return self.switch_statement(selector, cases, flow),
            Statement::Loop { ref body, ref continuing, break_if } => {
                return self.loop_statement(body, continuing, break_if, flow);
            }
            Statement::Break => {
                self.note_break();
                Behaviors { breaks: true, ..Behaviors::NONE }
            }
            Statement::Continue => {
                let of_loop = self.exits.iter_mut().rev().find_map(|exits| exits.at_continues.as_mut());
                if let Some(at_continues) = of_loop {
                    at_continues.push(self.variables.clone());
                }
                Behaviors { continues: true, ..Behaviors::NONE }
            }
            Statement::Return { value } => {
                self.graph.link(self.result, flow);
                if let Some(value) = value {
                    self.graph.link(self.result, self.values[value.index()]);
                }
                self.leave_function();
                Behaviors { returns: true, ..Behaviors::NONE }
            }
            _ => {
                self.simple_statement(statement, span, flow);
                Behaviors::NEXT
            }
        };
        Ending { flow, behaviors }
    }

    /// `discard` is among these, since a discarded pixel goes on helping its neighbours.
    fn simple_statement(&mut self, statement: &Statement, span: Span, flow: Node) {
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

    fn leave_function(&mut self) {
        let pointees = &self.variables[self.function.local_variables.len()..];
        for (&at_end, &now) in self.final_pointees.iter().zip(pointees) {
            self.graph.link(at_end, now);
        }
    }

    fn note_break(&mut self) {
        if let Some(exits) = self.exits.last_mut() {
            exits.at_breaks.push(self.variables.clone());
        }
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
        let mut all = Ending { flow: self.graph.add([]), behaviors: Behaviors::NONE };
        let mut arriving = Vec::new();

        for block in blocks {
            self.variables.clone_from(&before);
            let ending = self.block(block, flow);

            self.graph.link(all.flow, ending.flow);
            all.behaviors = all.behaviors.or(ending.behaviors);
            if ending.behaviors.goes_on {
                arriving.push(self.variables.clone());
            }
        }
        (all, arriving)
    }

    fn if_statement(&mut self, condition: Handle<Expression>, blocks: [&Block; 2], flow: Node) -> Ending {
        let inside = self.condition(condition, flow);
        let (ending, arriving) = self.alternatives(blocks, inside);
        self.merge(&arriving);
        reconverged(ending, flow)
    }

    fn switch_statement(&mut self, selector: Handle<Expression>, cases: &[SwitchCase], flow: Node) -> Ending {
        let inside = self.condition(selector, flow);
        self.exits.push(Exits { at_breaks: Vec::new(), at_continues: None });

        // naga gives a case with several values as empty cases that fall through.
        let bodies = cases.iter().filter(|case| !case.fall_through).map(|case| &case.body);
        let (Ending { flow: after, behaviors }, mut arriving) = self.alternatives(bodies, inside);
        arriving.extend(self.exits.pop().into_iter().flat_map(|exits| exits.at_breaks));
        self.merge(&arriving);

        let behaviors = Behaviors { goes_on: behaviors.goes_on || behaviors.breaks, breaks: false, ..behaviors };
        reconverged(Ending { flow: after, behaviors }, flow)
    }

    fn loop_statement(
        &mut self,
        body: &Block,
        continuing: &Block,
        break_if: Option<Handle<Expression>>,
        flow: Node,
    ) -> Ending {
        let head = self.graph.add([flow]);
        let at_head: Variables = self.variables.iter().map(|&before| self.graph.add([before])).collect();
        self.variables.clone_from(&at_head);
        self.exits.push(Exits { at_breaks: Vec::new(), at_continues: Some(Vec::new()) });

        let Ending { flow: mut last, mut behaviors } = self.block(body, head);
        let mut arriving = self.exits.last_mut().and_then(|exits| exits.at_continues.take()).unwrap_or_default();
        if behaviors.goes_on {
            arriving.push(self.variables.clone());
        }

        // The end of one round leads to the start of the next, if anything gets there.
        if !arriving.is_empty() {
            self.merge(&arriving);
            last = self.block(continuing, last).flow;
            if let Some(condition) = break_if {
                last = self.condition(condition, last);
                self.note_break();
                behaviors.breaks = true;
            }

            self.graph.link(head, last);
            for (&next, &now) in at_head.iter().zip(&self.variables) {
                self.graph.link(next, now);
            }
        }

        let at_breaks = self.exits.pop().map_or(Vec::new(), |exits| exits.at_breaks);
        self.merge(&at_breaks);
        let behaviors = Behaviors { goes_on: behaviors.breaks, returns: behaviors.returns, ..Behaviors::NONE };
        reconverged(Ending { flow: last, behaviors }, flow)
    }

    fn evaluate(&mut self, handle: Handle<Expression>, flow: Node) {
        let span = self.function.expressions.get_span(handle);
        let expression = &self.function.expressions[handle];
        let operands = ir::operands(expression).into_iter().map(|operand| self.values[operand.index()]);
        let mut needed: Vec<Node> = operands.chain([flow]).collect();

        let rule = match *expression {
            Expression::ImageSample { level: SampleLevel::Auto | SampleLevel::Bias(_), gather: None, .. } => {
                Some(Rule::Sample)
            }
            Expression::Derivative { .. } => Some(Rule::Derivative),
            _ => None,
        };
        if let Some(rule) = rule {
            self.demand(flow, rule, span);
        }

        match *expression {
            Expression::Load { pointer } => needed.push(self.pointee(pointer, span)),
            Expression::ImageLoad { image, .. } if self.is_writable_image(image) => {
                needed.push(self.varying(CauseKind::Result, "", span));
            }
            _ if rule.is_some() => needed.push(self.varying(CauseKind::Result, "", span)),
            _ => {}
        }
        self.values[handle.index()] = self.graph.add(needed);
    }

    fn store(&mut self, pointer: Handle<Expression>, value: Node, flow: Node) {
        let Some(Root::Variable(index)) = self.root(pointer) else { return };

        // Writing a part of a variable leaves the rest of it as it was.
        let is_part =
            matches!(self.function.expressions[pointer], Expression::Access { .. } | Expression::AccessIndex { .. });
        let kept = if is_part { self.variables[index] } else { Node::UNIFORM };
        self.variables[index] = self.graph.add([value, self.values[pointer.index()], kept, flow]);
    }

    fn call(
        &mut self,
        function: Handle<Function>,
        arguments: &[Handle<Expression>],
        result: Option<Handle<Expression>>,
        span: Span,
        flow: Node,
    ) {
        let summary = &self.summaries[function.index()];
        let mut pointees = vec![Node::UNIFORM; arguments.len()];
        for &(index, _) in &summary.pointees {
            let contents = self.pointee(arguments[index], span);
            pointees[index] = self.graph.add([contents, self.values[arguments[index].index()], flow]);
        }

        let values: Vec<Node> =
            arguments.iter().map(|argument| self.graph.add([self.values[argument.index()], flow])).collect();
        let given = |input: Input| match input {
            Input::Flow => flow,
            Input::Argument(index) => values[index],
            Input::Pointee(index) => pointees[index],
        };

        for &(input, demand) in &summary.demands {
            self.pass_on(given(input), Demand { through: Some(span), ..demand });
        }

        let mut node_for = |Dependence { cause, inputs }: &Dependence| {
            let own = cause.clone().map(|cause| self.varying_for(cause));
            self.graph.add(inputs.iter().copied().map(given).chain(own).chain([flow]))
        };
        let returned = node_for(&summary.result);
        let written: Vec<_> =
            summary.pointees.iter().map(|(index, after)| (arguments[*index], node_for(after))).collect();

        if let Some(result) = result {
            self.values[result.index()] = returned;
        }
        for (pointer, value) in written {
            self.store(pointer, value, flow);
        }
    }

    fn root(&self, pointer: Handle<Expression>) -> Option<Root> {
        match *ir::root(self.function, pointer) {
            Expression::LocalVariable(variable) => Some(Root::Variable(variable.index())),
            Expression::GlobalVariable(variable) => Some(Root::Global(variable)),
            Expression::FunctionArgument(index) => {
                Some(Root::Variable(self.function.local_variables.len() + index as usize))
            }
            _ => None,
        }
    }

    /// What a pointer leads to, as it is read at `span`.
    fn pointee(&mut self, pointer: Handle<Expression>, span: Span) -> Node {
        let variable = match self.root(pointer) {
            Some(Root::Variable(index)) => return self.variables[index],
            Some(Root::Global(variable)) => &self.module.global_variables[variable],
            None => return Node::UNIFORM,
        };

        if variable.space.access().contains(StorageAccess::STORE) && variable.space != AddressSpace::Handle {
            return self.varying(CauseKind::Variable, variable.name.as_deref().unwrap_or_default(), span);
        }
        Node::UNIFORM
    }

    fn is_writable_image(&self, image: Handle<Expression>) -> bool {
        let ty = match self.function.expressions[image] {
            Expression::GlobalVariable(variable) => self.module.global_variables[variable].ty,
            Expression::FunctionArgument(index) => self.function.arguments[index as usize].ty,
            _ => return false,
        };
        matches!(
            self.module.types[ty].inner,
            TypeInner::Image { class: ImageClass::Storage { access, .. }, .. } if access.contains(StorageAccess::STORE)
        )
    }
}

/// A struct counts as one value, so one member that varies spoils all of it.
fn is_uniform_input(module: &Module, argument: &FunctionArgument, stage: ShaderStage) -> bool {
    let is_uniform = |binding: &Option<Binding>| match binding {
        Some(Binding::BuiltIn(BuiltIn::WorkGroupId | BuiltIn::NumWorkGroups | BuiltIn::NumSubgroups)) => true,
        Some(Binding::BuiltIn(BuiltIn::SubgroupSize)) => stage == ShaderStage::Compute,
        _ => false,
    };

    match &module.types[argument.ty].inner {
        TypeInner::Struct { members, .. } => members.iter().all(|member| is_uniform(&member.binding)),
        _ => is_uniform(&argument.binding),
    }
}

/// If nothing can leave a statement by another way, all that went in come out together.
fn reconverged(ending: Ending, flow_before: Node) -> Ending {
    if ending.behaviors == Behaviors::NEXT { Ending { flow: flow_before, ..ending } } else { ending }
}
