//! The state while one function is written: its lines, its scopes and its names.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Display;
use std::ops::Range;

use shaderkiln_base::Diagnostic;

use super::expression::Expression;
use super::lines::{Line, Lines};
use super::names;
use super::program::Program;
use super::stage::Stage;
use crate::dialect::glsl::spirv::{Effects, Function, Id, Type, Usage};

pub type Written<T = ()> = Result<T, Diagnostic>;

/// The result of an instruction, while it waits to be used.
pub struct Value {
    pub expression: Expression,
    pub free_line: usize,
    pub uses_left: usize,
}

/// Where `break` and `continue` lead.
#[derive(Clone, Copy, Default)]
pub struct Jumps {
    pub break_to: Id,
    pub continue_to: Id,
    /// The first block of the innermost loop.
    pub header: Id,
}

pub struct Body<'a, 'b> {
    pub program: &'b mut Program,
    pub stage: &'b mut Stage<'a>,
    pub function: &'a Function,
    pub usage: &'b Usage<'a>,
    pub block_indices: HashMap<Id, usize>,
    pub lines: Lines,
    pub jumps: Jumps,
    /// The line of the GLSL that is being written.
    pub line: usize,
    /// The parameters and variables that are in scope.
    pub locals: HashMap<Id, Expression>,
    /// Variables that are used outside the block that first sets them, and so are declared at the top.
    pub hoisted: HashSet<Id>,
    pub ever_declared: HashSet<Id>,
    /// The line and the variable of the last `var` that has a value.
    pub last_declaration: Option<(usize, Id)>,
    /// The first and last line of the `if` that was closed last.
    pub last_if: (usize, usize),
    /// The line and the condition of each test that leaves the innermost loop.
    pub loop_tests: Vec<(usize, Expression)>,
    /// By the variable that holds the result of a `? :`: the values that its two sides gave it.
    pub choices: HashMap<Id, Vec<Expression>>,
    /// Names at the top level that this function does not use, and so can hide.
    pub hideable: HashSet<String>,
    scopes: Vec<Vec<(Id, String)>>,
    names_in_scope: HashSet<String>,
    pub values: HashMap<Id, Value>,
    /// The waiting values that only read variables, and those that write some.
    pub readers: BTreeSet<Id>,
    pub writers: BTreeSet<Id>,
    temporary_count: usize,
    statement: Range<usize>,
    mark: String,
    comment: String,
}

impl<'a, 'b> Body<'a, 'b> {
    pub fn new(
        program: &'b mut Program,
        stage: &'b mut Stage<'a>,
        function: &'a Function,
        usage: &'b Usage<'a>,
    ) -> Self {
        Self {
            program,
            stage,
            function,
            usage,
            block_indices: function.blocks.iter().enumerate().map(|(index, block)| (block.label, index)).collect(),
            lines: Lines::default(),
            jumps: Jumps::default(),
            line: 0,
            locals: HashMap::new(),
            hoisted: HashSet::new(),
            ever_declared: HashSet::new(),
            last_declaration: None,
            last_if: (0, 0),
            loop_tests: Vec::new(),
            choices: HashMap::new(),
            hideable: HashSet::new(),
            scopes: vec![Vec::new()],
            names_in_scope: HashSet::new(),
            values: HashMap::new(),
            readers: BTreeSet::new(),
            writers: BTreeSet::new(),
            temporary_count: 0,
            statement: 0..0,
            mark: String::new(),
            comment: String::new(),
        }
    }

    pub fn ty(&self, id: Id) -> Type {
        self.stage.module.ty(id)
    }

    pub fn type_name(&self, id: Id) -> String {
        self.program.types.name(&self.ty(id))
    }

    pub fn error(&self, message: impl Display) -> Diagnostic {
        self.stage.lowered.error_on(self.line, message)
    }

    /// Moves on to a line of the GLSL, and brings along the comments above its statement.
    pub fn reach(&mut self, line: usize) {
        let lowered = self.stage.lowered;
        let token = lowered.token_on(line);
        self.line = line;
        if self.statement.contains(&token) {
            return;
        }

        self.statement = lowered.statement_at(token);
        self.mark = self.program.sources.mark(lowered, self.statement.clone());
        if self.is_in_function()
            && lowered.declaration_at(token).is_some_and(|found| found.tokens.start < self.statement.start)
        {
            let remarks = self.program.sources.remarks(lowered, self.statement.clone());
            self.lines.push(Line { above: remarks.above, after: std::mem::take(&mut self.comment), ..Line::default() });
            self.comment = remarks.after;
        }
    }

    /// False for the first value of a global, which glslang sets at the start of `main`.
    pub fn is_in_function(&self) -> bool {
        self.stage.lowered.declaration_at(self.statement.start).is_some_and(|found| found.body.is_some())
    }

    /// Adds a line, which may be empty for now, and returns its index.
    pub fn add_line(&mut self, code: impl Into<String>) -> usize {
        self.lines.push(Line { mark: self.mark.clone(), code: code.into(), ..Line::default() })
    }

    /// Adds a line that does what the GLSL statement is there for, with the comment at the end of that.
    pub fn add_statement(&mut self, code: impl Into<String>, effects: &Effects) -> usize {
        self.settle(effects);
        let index = self.add_line(code);
        self.lines[index].after = std::mem::take(&mut self.comment);
        index
    }

    pub fn open_scope(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn close_scope(&mut self) {
        let declared = self.scopes.pop().unwrap_or_default();
        declared.iter().for_each(|(variable, name)| self.forget(*variable, name));
    }

    /// Ends the scope of the variable that was declared last.
    pub fn close_last_declaration(&mut self) {
        if let Some((variable, name)) = self.scopes.last_mut().and_then(Vec::pop) {
            self.forget(variable, &name);
        }
    }

    fn forget(&mut self, variable: Id, name: &str) {
        self.locals.remove(&variable);
        self.names_in_scope.remove(name);
    }

    fn is_taken(&self, name: &str) -> bool {
        self.names_in_scope.contains(name) || self.program.names.has(name) && !self.hideable.contains(name)
    }

    /// A name for `variable` that lasts to the end of the scope.
    pub fn claim(&mut self, variable: Id, wanted: &str) -> String {
        if wanted.is_empty() {
            let name = self.temporary_name();
            self.scopes.last_mut().into_iter().for_each(|scope| scope.push((variable, String::new())));
            return name;
        }

        let name = names::unused(wanted, |name| self.is_taken(name));
        self.names_in_scope.insert(name.clone());
        self.scopes.last_mut().into_iter().for_each(|scope| scope.push((variable, name.clone())));
        name
    }

    /// A name that nothing else in the function has or will get.
    pub fn temporary_name(&mut self) -> String {
        loop {
            self.temporary_count += 1;
            let name = format!("tmp{}", self.temporary_count);
            if !self.is_taken(&name) && self.names_in_scope.insert(name.clone()) {
                return name;
            }
        }
    }
}
