//! What the value of an expression, a variable or a call depends on.

use naga::{
    AddressSpace, Expression, Function, GlobalVariable, Handle, ImageClass, SampleLevel, Span, StorageAccess, TypeInner,
};

use super::analysis::Analysis;
use super::graph::Node;
use super::summary::{CauseKind, Demand, Dependence, Input, Rule};
use crate::ir;

/// What a pointer leads into.
enum Root {
    /// Among `Analysis::variables`.
    Variable(usize),
    Global(Handle<GlobalVariable>),
}

impl Analysis<'_> {
    pub fn evaluate(&mut self, handle: Handle<Expression>, flow: Node) {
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
        rule.into_iter().for_each(|rule| self.demand(flow, rule, span));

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

    pub fn store(&mut self, pointer: Handle<Expression>, value: Node, flow: Node) {
        let Some(Root::Variable(index)) = self.root(pointer) else { return };

        // Writing a part of a variable leaves the rest of it as it was.
        let is_part =
            matches!(self.function.expressions[pointer], Expression::Access { .. } | Expression::AccessIndex { .. });
        let kept = if is_part { self.variables[index] } else { Node::UNIFORM };
        self.variables[index] = self.graph.add([value, self.values[pointer.index()], kept, flow]);
    }

    pub fn call(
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

        result.into_iter().for_each(|result| self.values[result.index()] = returned);
        written.into_iter().for_each(|(pointer, value)| self.store(pointer, value, flow));
    }

    fn root(&self, mut pointer: Handle<Expression>) -> Option<Root> {
        loop {
            pointer = match self.function.expressions[pointer] {
                Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => base,
                Expression::LocalVariable(variable) => return Some(Root::Variable(variable.index())),
                Expression::GlobalVariable(variable) => return Some(Root::Global(variable)),
                Expression::FunctionArgument(index) => {
                    return Some(Root::Variable(self.function.local_variables.len() + index as usize));
                }
                _ => return None,
            };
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
