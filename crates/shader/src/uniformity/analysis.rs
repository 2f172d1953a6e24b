//! The analysis of one function: its start and its end. `flow.rs` walks its statements, and `values.rs` its expressions.

use naga::diagnostic_filter::{FilterableTriggeringRule, Severity, StandardFilterableTriggeringRule};
use naga::{Binding, BuiltIn, Function, FunctionArgument, Module, ShaderStage, Span, TypeInner};

use super::graph::{Graph, Node};
use super::summary::{Cause, CauseKind, Demand, Dependence, Input, Rule, Summary};

pub type Variables = Vec<Node>;

/// The variables at each `break` of a loop or a switch, and at each `continue` of a loop.
pub struct Exits {
    pub at_breaks: Vec<Variables>,
    pub at_continues: Option<Vec<Variables>>,
}

pub struct Analysis<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
    /// Of the functions that this one may call.
    pub summaries: &'a [Summary],
    pub graph: Graph,

    /// For each expression. That of a pointer stands for the indices in it.
    pub values: Vec<Node>,
    pub arguments: Vec<Node>,
    /// What each local variable holds now, and then what each argument points to.
    pub variables: Variables,
    /// Of the loops and switches around the present statement.
    pub exits: Vec<Exits>,
    pub result: Node,
    /// For each argument, what it points to at any return.
    pub final_pointees: Vec<Node>,

    causes: Vec<(Node, Cause)>,
    demands: Vec<(Node, Demand)>,
}

/// Also returns the demands that no caller can meet, each with the reason. `stage` is that of an entry point.
pub fn analyse(
    module: &Module,
    function: &Function,
    stage: Option<ShaderStage>,
    summaries: &[Summary],
) -> (Summary, Vec<(Demand, Cause)>) {
    let mut graph = Graph::new();
    let mut for_each_argument = || function.arguments.iter().map(|_| graph.add([])).collect::<Vec<_>>();
    let [arguments, pointees, final_pointees] = [(); 3].map(|()| for_each_argument());
    let [start, result] = [(); 2].map(|()| graph.add([]));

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

    if analysis.block(&function.body, start).ways.goes_on {
        analysis.leave_function();
    }
    analysis.conclude(&inputs)
}

impl Analysis<'_> {
    pub fn varying(&mut self, kind: CauseKind, name: &str, span: Span) -> Node {
        self.varying_for(Cause { kind, name: name.to_owned(), span })
    }

    pub fn varying_for(&mut self, cause: Cause) -> Node {
        let node = self.graph.add([]);
        self.causes.push((node, cause));
        node
    }

    /// For a call of a built-in function.
    pub fn demand(&mut self, node: Node, rule: Rule, span: Span) {
        if rule == Rule::Barrier || self.enforces_derivatives() {
            self.pass_on(node, Demand { rule, span, condition: None, through: None });
        }
    }

    pub fn pass_on(&mut self, node: Node, demand: Demand) {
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
            let &naga::Expression::FunctionArgument(index) = expression else { continue };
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

    fn conclude(self, inputs: &[(Input, Node)]) -> (Summary, Vec<(Demand, Cause)>) {
        let from_causes = self.graph.trails_from(self.causes.iter().map(|(node, _)| *node));
        let from_inputs: Vec<_> = inputs.iter().map(|&(input, node)| (input, self.graph.trails_from([node]))).collect();

        let dependence = |node: Node| Dependence {
            cause: from_causes.to(node).map(|trail| self.causes[trail.origin].1.clone()),
            inputs: from_inputs.iter().filter_map(|(input, trails)| trails.to(node).map(|_| *input)).collect(),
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
                unmet.push((behind(trail.condition), self.causes[trail.origin].1.clone()));
                continue;
            }

            // One demand of each kind is enough to refuse a caller.
            for (input, trails) in &from_inputs {
                let is_known = summary.demands.iter().any(|(other, known)| other == input && known.rule == demand.rule);
                summary
                    .demands
                    .extend(trails.to(node).filter(|_| !is_known).map(|trail| (*input, behind(trail.condition))));
            }
        }
        (summary, unmet)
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
