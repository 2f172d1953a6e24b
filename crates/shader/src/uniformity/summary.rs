//! What a caller has to know about a function.

use naga::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A directive can turn these two off.
    Sample,
    Derivative,
    Barrier,
}

/// A call that needs something to be uniform.
#[derive(Clone, Copy, PartialEq)]
pub struct Demand {
    pub rule: Rule,
    pub span: Span,
    /// A branch on the way to it, inside the functions that have passed the demand on.
    pub condition: Option<Span>,
    /// The call of the user's own function that leads there.
    pub through: Option<Span>,
}

/// A value that may differ between invocations, whatever it is made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause {
    pub kind: CauseKind,
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CauseKind {
    StageInput,
    /// One outside the function, which a shader can write.
    Variable,
    /// What a built-in function gives.
    Result,
}

/// What a function gets from its caller.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Flow,
    Argument(usize),
    /// What an argument points to.
    Pointee(usize),
}

#[derive(Clone, Default)]
pub struct Dependence {
    pub cause: Option<Cause>,
    pub inputs: Vec<Input>,
}

#[derive(Default)]
pub struct Summary {
    pub demands: Vec<(Input, Demand)>,
    pub result: Dependence,
    /// For each argument that is a pointer: its index, and what it points to afterwards.
    pub pointees: Vec<(usize, Dependence)>,
}
