//! The state while one function is written: its lines, its scopes, its names, and the values that wait to be used.
//!
//! SPIR-V names every result. Here a result stays an expression until something uses it, so that it can become part of
//! a larger one. It keeps a free line where it was worked out, and gets a `let` there if it is used twice or if
//! something changes what it reads.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Display;
use std::ops::Range;

use shaderkiln_base::Diagnostic;
use shaderkiln_shader::dialect::AddedToFunction;
use shaderkiln_shader::{Scalar, Shape};

use super::expression::Expression;
use super::lines::{Kind, Line, Lines};
use super::names;
use super::program::{Program, Stage};
use crate::spirv::{Effects, Function, Id, Type, Usage};

/// A longer expression gets a name, so that no limit on nesting is reached.
const LONGEST_EXPRESSION: usize = 1500;

/// The result of an instruction, while it waits to be used.
struct Value {
    expression: Expression,
    free_line: usize,
    uses_left: usize,
}

/// An expression, and the line that it stands on.
pub struct Placed {
    pub line: usize,
    pub expression: Expression,
}

/// A `var` with a first value.
#[derive(Clone, Copy)]
pub struct Declaration {
    pub line: usize,
    pub variable: Id,
}

/// The lines of an `if`, of its `else` and of its last brace. One with no `else` ends at `middle`.
#[derive(Clone, Copy, Default)]
pub struct IfLines {
    pub start: usize,
    pub middle: usize,
    pub end: usize,
}

/// A variable in a scope. A temporary one has no name here, since its name is never given out again.
struct Scoped {
    variable: Id,
    name: Option<String>,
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
    pub last_declaration: Option<Declaration>,
    /// The one that was closed last.
    pub last_if: IfLines,
    /// The conditions under which the innermost loop goes on.
    pub loop_tests: Vec<Placed>,
    /// By the variable that holds the result of a `? :`: the values that its two sides gave it.
    pub choices: HashMap<Id, Vec<Placed>>,
    /// Names at the top level that this function does not use, and so can hide.
    pub hideable: HashSet<String>,
    pub added: AddedToFunction,
    scopes: Vec<Vec<Scoped>>,
    names_in_scope: HashSet<String>,
    /// The names that the author's variables have had, in any scope.
    names_given: HashSet<String>,
    values: HashMap<Id, Value>,
    /// The waiting values that only read variables, and those that write some.
    readers: BTreeSet<Id>,
    writers: BTreeSet<Id>,
    temporary_count: usize,
    /// The tokens of the GLSL statement that is being written, its mark, and the comment at the end of its line.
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
            last_if: IfLines::default(),
            loop_tests: Vec::new(),
            choices: HashMap::new(),
            hideable: HashSet::new(),
            added: AddedToFunction::default(),
            scopes: vec![Vec::new()],
            names_in_scope: HashSet::new(),
            names_given: HashSet::new(),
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

    pub fn shape(&self, id: Id) -> Shape {
        self.ty(id).shape().unwrap_or(Shape { scalar: Scalar::F32, columns: 1, rows: 1 })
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
            let comments = self.program.sources.comments(lowered, self.statement.clone());
            self.lines.push(Line {
                above: comments.above,
                after: std::mem::take(&mut self.comment),
                ..Line::default()
            });
            self.comment = comments.after;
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
    pub fn add_statement(&mut self, kind: Kind, code: impl Into<String>, effects: &Effects) -> usize {
        self.settle(effects);
        let index = self.add_line(code);
        self.lines[index].kind = kind;
        self.lines[index].after = std::mem::take(&mut self.comment);
        index
    }

    pub fn open_scope(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn close_scope(&mut self) {
        for scoped in self.scopes.pop().unwrap_or_default() {
            self.forget(scoped);
        }
    }

    /// Ends the scope of the variable that was declared last.
    pub fn close_last_declaration(&mut self) {
        if let Some(scoped) = self.scopes.last_mut().and_then(Vec::pop) {
            self.forget(scoped);
        }
    }

    fn forget(&mut self, Scoped { variable, name }: Scoped) {
        self.locals.remove(&variable);
        if let Some(name) = name {
            self.names_in_scope.remove(&name);
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.names_in_scope.contains(name) || self.program.names.has(name) && !self.hideable.contains(name)
    }

    /// A name for `variable` that lasts to the end of the scope. It is a temporary one if none is wanted.
    pub fn claim(&mut self, variable: Id, wanted: &str) -> String {
        let mut scoped = Scoped { variable, name: None };
        let name = if wanted.is_empty() {
            self.temporary_name()
        } else {
            let name = names::unused(wanted, |name| self.is_taken(name));
            self.names_in_scope.insert(name.clone());
            self.names_given.insert(name.clone());
            scoped.name = Some(name.clone());
            name
        };

        if let Some(scope) = self.scopes.last_mut() {
            scope.push(scoped);
        }
        name
    }

    /// A name that nothing else in the function has had or will get.
    pub fn temporary_name(&mut self) -> String {
        loop {
            self.temporary_count += 1;
            let name = format!("tmp{}", self.temporary_count);
            if !self.is_taken(&name) && !self.names_given.contains(&name) {
                self.names_in_scope.insert(name.clone());
                self.added.temporaries.insert(name.clone());
                return name;
            }
        }
    }

    /// Keeps the result of an instruction until it is used.
    pub fn define(&mut self, id: Id, expression: Expression) {
        self.settle(&expression.effects);
        let is_long = expression.text.len() > LONGEST_EXPRESSION && !expression.is_constant;
        let (free_line, uses_left) = (self.add_line(""), self.usage.uses.get(&id).copied().unwrap_or(0));

        self.track(id, &expression.effects);
        self.values.insert(id, Value { expression, free_line, uses_left });
        if is_long {
            self.bind(id);
        }
    }

    fn track(&mut self, id: Id, effects: &Effects) {
        if !effects.writes.is_empty() {
            self.writers.insert(id);
        } else if !effects.reads.is_empty() {
            self.readers.insert(id);
        }
    }

    /// One use of a waiting value.
    pub fn use_value(&mut self, id: Id) -> Option<Expression> {
        if self.values.get(&id)?.uses_left > 1 {
            self.prepare_to_repeat(id);
        }
        self.use_value_as_it_is(id)
    }

    /// The same, but it gets no name even if it is wanted again.
    pub fn use_value_as_it_is(&mut self, id: Id) -> Option<Expression> {
        let value = self.values.get_mut(&id)?;
        value.uses_left = value.uses_left.saturating_sub(1);
        if value.uses_left == 0 {
            self.readers.remove(&id);
            self.writers.remove(&id);
        }
        Some(value.expression.clone())
    }

    /// Gives a waiting value a name, unless its text can just as well be repeated.
    pub fn prepare_to_repeat(&mut self, id: Id) {
        if self.values.get(&id).is_some_and(|value| !value.expression.is_cheap()) {
            self.bind(id);
        }
    }

    /// From here on, a value that is still wanted is read from the variable that it has just been stored in.
    pub fn alias(&mut self, id: Id, variable: Expression) {
        if self.values.get(&id).is_some_and(|value| value.uses_left > 0) {
            self.readers.remove(&id);
            self.writers.remove(&id);
            self.track(id, &variable.effects);

            let free_line = self.add_line("");
            self.values.entry(id).and_modify(|value| (value.expression, value.free_line) = (variable, free_line));
        }
    }

    /// Gives a waiting value a `let` on its free line.
    fn bind(&mut self, id: Id) {
        self.readers.remove(&id);
        self.writers.remove(&id);
        let name = self.temporary_name();

        if let Some(value) = self.values.get_mut(&id) {
            let textures = std::mem::take(&mut value.expression.textures);
            let old = std::mem::replace(&mut value.expression, Expression { textures, ..Expression::name(&name) });
            if self.stage.module.ty(id).holds_numbers() {
                self.lines[value.free_line].code = format!("let {name} = {};", old.text);
            }
        }
    }

    /// Puts any expression into a variable, here. naga then no longer takes it for a constant.
    pub fn in_variable(&mut self, expression: Expression) -> Expression {
        let name = self.temporary_name();
        self.settle(&expression.effects);
        self.add_line(format!("var {name} = {};", expression.text));
        Expression::name(name)
    }

    /// Binds the waiting values that must come before something with these effects.
    pub fn settle(&mut self, effects: &Effects) {
        let conflicts = |id: &&Id| self.values[id].expression.effects.conflicts_with(effects);
        let mut conflicting: Vec<Id> = self.writers.iter().filter(conflicts).copied().collect();
        if !effects.writes.is_empty() {
            conflicting.extend(self.readers.iter().filter(conflicts));
        }
        conflicting.into_iter().for_each(|id| self.bind(id));
    }

    /// What has side effects must happen whichever way a branch goes.
    pub fn settle_before_branch(&mut self) {
        self.writers.clone().into_iter().for_each(|id| self.bind(id));
    }

    /// A later round of a loop could change anything.
    pub fn settle_before_loop(&mut self) {
        (&self.writers | &self.readers).into_iter().for_each(|id| self.bind(id));
    }
}
