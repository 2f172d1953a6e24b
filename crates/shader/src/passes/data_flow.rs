//! Where each value of a module can come from, through variables, calls and branches.
//!
//! It takes no account of the order of statements, and does not tell the members of a struct apart. So it may name a
//! source that a value never has, but it misses none.

use std::collections::{HashMap, HashSet};

use naga::{AddressSpace, Block, Expression, Function, GlobalVariable, Handle, LocalVariable, Module, Statement};

use super::builder::Value;
use crate::ir;

/// A function is given by its index in `ir::functions`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Value {
        function: usize,
        value: Value,
    },
    Local {
        function: usize,
        variable: Handle<LocalVariable>,
    },
    Argument {
        function: usize,
        index: u32,
    },
    Result {
        function: usize,
    },
    Global(Handle<GlobalVariable>),
    /// The constant that a global starts with.
    GlobalStart(Handle<GlobalVariable>),
    /// Whether, and how often, a block runs. Blocks are numbered as they are met.
    Block(usize),
}

#[derive(Default)]
pub struct Sources {
    /// The node is one of these, or is made of parts of them, unchanged.
    pub copies: Vec<Node>,
    /// It is worked out from all of these.
    pub operands: Vec<Node>,
    /// These choose among the copies.
    pub conditions: Vec<Node>,
}

#[derive(Default)]
pub struct DataFlow {
    sources: HashMap<Node, Sources>,
    /// The nodes that no compiler can know, since they come from a stage's inputs or resources whichever way they go.
    unknowable: HashSet<Node>,
    /// The pointer arguments that their functions store through.
    written_arguments: HashSet<Node>,
    block_count: usize,
}

/// The blocks that a statement stands in.
#[derive(Clone, Copy)]
struct Scope<'a> {
    function: usize,
    code: &'a Function,
    block: Node,
    innermost_loop: Option<Node>,
}

impl DataFlow {
    pub fn of(module: &Module) -> Self {
        let mut flow = Self::default();
        for (handle, variable) in module.global_variables.iter() {
            if variable.space != AddressSpace::Private {
                flow.unknowable.insert(Node::Global(handle));
            } else if variable.init.is_some() {
                flow.sources_mut(Node::Global(handle)).copies.push(Node::GlobalStart(handle));
            }
        }

        for (function, code) in ir::functions(module).enumerate() {
            if function >= module.functions.len() {
                flow.unknowable
                    .extend((0..code.arguments.len() as u32).map(|index| Node::Argument { function, index }));
            }
            for (variable, local) in code.local_variables.iter() {
                let start = local.init.map(|value| Node::Value { function, value });
                flow.sources_mut(Node::Local { function, variable }).copies.extend(start);
            }
            for (value, expression) in code.expressions.iter() {
                flow.add_expression(function, value, expression);
            }
            let block = flow.new_block(Vec::new());
            flow.add_block(&code.body, Scope { function, code, block, innermost_loop: None });
        }

        // What is assigned in one place has that value, whichever way leads there.
        for (node, sources) in &mut flow.sources {
            if sources.copies.len() == 1 && !matches!(node, Node::Value { .. }) {
                sources.conditions.clear();
            }
        }
        flow.spread_unknowable();
        flow
    }

    pub fn sources(&self, node: Node) -> Option<&Sources> {
        self.sources.get(&node)
    }

    pub fn is_unknowable(&self, node: Node) -> bool {
        self.unknowable.contains(&node)
    }

    fn sources_mut(&mut self, node: Node) -> &mut Sources {
        self.sources.entry(node).or_default()
    }

    fn new_block(&mut self, conditions: Vec<Node>) -> Node {
        let block = Node::Block(self.block_count);
        self.block_count += 1;
        self.sources_mut(block).conditions = conditions;
        block
    }

    fn add_expression(&mut self, function: usize, value: Value, expression: &Expression) {
        let node = |value: Value| Node::Value { function, value };
        let operands = || ir::operands(expression).into_iter().map(node).collect();
        let copy_of = |source: Node| Sources { copies: vec![source], ..Sources::default() };

        let sources = match *expression {
            Expression::Literal(_) | Expression::Constant(_) | Expression::ZeroValue(_) => return,
            Expression::GlobalVariable(variable) => copy_of(Node::Global(variable)),
            Expression::LocalVariable(variable) => copy_of(Node::Local { function, variable }),
            Expression::FunctionArgument(index) => copy_of(Node::Argument { function, index }),
            Expression::CallResult(callee) => copy_of(Node::Result { function: callee.index() }),
            Expression::Compose { .. }
            | Expression::Splat { .. }
            | Expression::Swizzle { .. }
            | Expression::AccessIndex { .. }
            | Expression::Load { .. } => Sources { copies: operands(), ..Sources::default() },
            Expression::Access { base, index } => Sources { conditions: vec![node(index)], ..copy_of(node(base)) },
            Expression::Select { condition, accept, reject } => Sources {
                copies: vec![node(accept), node(reject)],
                conditions: vec![node(condition)],
                ..Sources::default()
            },
            Expression::Unary { .. }
            | Expression::Binary { .. }
            | Expression::Math { .. }
            | Expression::Relational { .. }
            | Expression::As { .. } => Sources { operands: operands(), ..Sources::default() },
            _ => {
                self.unknowable.insert(node(value));
                return;
            }
        };
        self.sources.insert(node(value), sources);
    }

    fn add_block(&mut self, block: &Block, scope: Scope<'_>) {
        let function = scope.function;
        let node = |value: Value| Node::Value { function, value };

        for statement in block {
            let mut conditions = vec![scope.block];
            match *statement {
                Statement::If { condition: chooser, .. } | Statement::Switch { selector: chooser, .. } => {
                    conditions.push(node(chooser));
                }
                Statement::Loop { break_if, .. } => conditions.extend(break_if.map(node)),
                Statement::Store { pointer, value } => self.add_store(pointer, node(value), scope),
                Statement::Return { value: Some(value) } => {
                    let result = self.sources_mut(Node::Result { function });
                    result.copies.push(node(value));
                    result.conditions.push(scope.block);
                }
                Statement::Call { function: callee, ref arguments, .. } => {
                    for (index, &value) in (0..).zip(arguments) {
                        let argument = Node::Argument { function: callee.index(), index };
                        self.sources_mut(argument).copies.push(node(value));
                        if self.written_arguments.contains(&argument) {
                            self.add_store(value, argument, scope);
                        }
                    }
                }
                _ => {}
            }

            if let Some(innermost_loop) = scope.innermost_loop
                && matches!(statement, Statement::Break | Statement::Continue | Statement::Return { .. })
            {
                self.sources_mut(innermost_loop).conditions.push(scope.block);
            }

            let inner_blocks = ir::inner_blocks(statement);
            if !inner_blocks.is_empty() {
                let block = self.new_block(conditions);
                let is_loop = matches!(statement, Statement::Loop { .. });
                let innermost_loop = if is_loop { Some(block) } else { scope.innermost_loop };
                for inner in inner_blocks {
                    self.add_block(inner, Scope { block, innermost_loop, ..scope });
                }
            }
        }
    }

    fn add_store(&mut self, mut pointer: Value, stored: Node, scope: Scope<'_>) {
        let function = scope.function;
        let mut conditions = vec![scope.block];

        let variable = loop {
            match scope.code.expressions[pointer] {
                Expression::AccessIndex { base, .. } => pointer = base,
                Expression::Access { base, index } => {
                    conditions.push(Node::Value { function, value: index });
                    pointer = base;
                }
                Expression::LocalVariable(variable) => break Node::Local { function, variable },
                Expression::GlobalVariable(variable) => break Node::Global(variable),
                Expression::FunctionArgument(index) => {
                    self.written_arguments.insert(Node::Argument { function, index });
                    break Node::Argument { function, index };
                }
                _ => return,
            }
        };

        let sources = self.sources_mut(variable);
        sources.copies.push(stored);
        sources.conditions.extend(conditions);
    }

    /// A node cannot be known if one of its operands cannot, or if none of its copies can.
    fn spread_unknowable(&mut self) {
        let mut users: HashMap<Node, Vec<Node>> = HashMap::new();
        let mut sources_left: HashMap<Node, usize> = HashMap::new();
        for (&node, sources) in &self.sources {
            sources_left.insert(node, if sources.operands.is_empty() { sources.copies.len() } else { 1 });
            for &source in sources.copies.iter().chain(&sources.operands) {
                users.entry(source).or_default().push(node);
            }
        }

        let mut pending: Vec<Node> = self.unknowable.iter().copied().collect();
        while let Some(source) = pending.pop() {
            for user in users.remove(&source).unwrap_or_default() {
                let left = sources_left.entry(user).or_default();
                *left = left.saturating_sub(1);
                if *left == 0 && self.unknowable.insert(user) {
                    pending.push(user);
                }
            }
        }
    }
}
